"""Peripaton's front end: from a text to a checked module, with all that it imports.

syntax, walk   the tree, and generic walks over it     loader    the entry point
parser         text to tree, by grammar.lark           imports   finds the text of an import
syntax_errors  messages for syntax errors              checker   resolves names, finds errors
syntax_hints   hints for habits from other languages   scopes    which names a place can see
printer        tree to text                            modules   the result: a checked module
"""
