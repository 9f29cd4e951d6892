"""The `peripaton` command. `main` picks the subcommand, and each has a module of its own.

Such a module has `EXAMPLES`, `configure(parser)` and `execute(options)`, which returns the exit
status. It imports what is slow to load inside `execute`, so that start-up stays quick.
"""
