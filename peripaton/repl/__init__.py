"""The REPL. Each entry is a small module that sees what the earlier ones declared.

loop        reads from a terminal or a pipe       session       what is defined, and its values
editor      the prompt, on prompt_toolkit         waiting       declarations that name later ones
completion  what Tab offers                       undeclared    recognises such declarations
entries     groups lines into entries             declarations  their text, and the names they use
commands    parses commands and their options     files         `:load` and `:reload`
ghci        messages for habits from ghci         lambdas       the session's lambda definitions
actions     what each command does                terms         reduces and traces lambda terms
shell       defines, evaluates and reports        stepping      `:step`, on the session's values
help        `:help`                               editing       `:edit`
describing  `:info`                               saving        `:save`
exporting   the session as one program            text_editor   starts the editor for `:edit`
attempts    turns any failure into an error       continuation  whether Enter starts another line
"""
