"""The LALR parser that all our languages share. A language gives it a grammar and a tree builder.

driver     `Parser`, which a language extends     scanner   text to tokens
automaton  runs the tables that lark builds       mistakes  puts a syntax error into words
attempt    one parse, with its open brackets      recovery  goes on after an error
"""
