"""The `peripaton` command. `main` picks the subcommand, and each has a module of its own.

Such a module has `EXAMPLES`, `configure(parser)` and `execute(options)`, which returns the exit
status. Only the module of the subcommand in use is imported, so that start-up stays quick.

inputs   the source and the limits    output   `-o`    language_hint   when to suggest `--from`
"""
