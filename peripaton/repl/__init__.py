"""The REPL. Each entry is a small module that sees what the earlier ones declared.

loop        reads, from a terminal or a pipe     session     what is defined, and its values
editor      the prompt, on prompt_toolkit        waiting     declarations that name later ones
completion  what Tab offers                      files       `:load` and `:reload`
entries     lines to complete entries            lambdas     the definitions of `:lambda`
shell       does what an entry asks              stepping    `:step`, on the session's values
commands    the commands and their options       describing  `:info`
actions     what each command does               help        `:help`
"""
