"""The formatter for Peripaton and VisiCalc. It changes the space between tokens and nothing else.

formatting  the entry point, which also checks the result
cursor      reads the tokens, and the gaps and comments between them
layout      builds a document for each construct
documents   text with the places where its lines may break
rendering   chooses the breaks, and gives the text
"""
