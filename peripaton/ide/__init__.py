"""What an editor asks about a program. Places are spans and offsets; no protocol is known here.

workspace       the open texts, and the files round them
open_files      the source provider, which notices what has changed
loading         modules that are kept between edits
snapshot        one text, checked and analysed
mending         parses half-typed text
occurrences     the names in a module, and their scopes
navigation      definitions, references and implementations
hover           describes a name
comments        the comment of a declaration or a module
completion      what may be typed
importable      the modules within reach
signatures      the extras of an invocation
structure       a file's declarations
renaming        a rename that keeps the program's meaning
field_reads     which `e.x` are renamed with a field
observed_names  when a running program can tell that a name has changed
fixes           quick fixes
edits           changes to texts
"""
