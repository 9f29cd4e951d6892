"""Translators: lambda terms to VisiCalc, and VisiCalc to Featherweight Java, Java and Python."""
