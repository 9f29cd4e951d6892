"""Searching Python files with adaptive traversals, for `peripaton traverse` and `peripaton scan`.

Both commands use one pipeline. These are its modules, in the order in which a file meets them:

configuration    the rules of a project, from its pyproject.toml
projects         compiles them, and says which hold for a file
exclusions       which files to leave out: `exclude`, .gitignore files, virtual environments
workers          shares the files among processes
searcher         takes one file through the steps below
python_files     decodes a file as Python would
notebooks        finds the code cells of a notebook, and masks IPython's magics
prefilter        rules out code that lacks a word which every match needs
python_trees     parses the code, and reports a syntax error at its place
findings         gives each selected node its lines and columns
ignore_comments  drops what a `# peripaton: ignore` comment silences
formats          writes the findings as text, as JSON or for GitHub

`python_text` finds comments, strings and definitions for several of them without parsing, and
`toml_places` finds the place of a mistake in a configuration.
"""
