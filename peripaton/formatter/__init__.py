"""The formatter for Peripaton and VisiCalc. It changes the space between tokens and nothing else.

cursor   tokens, gaps and comments      documents   text with places to break it
layout   a document for each construct  rendering   chooses the breaks
"""
