"""Shows what a program does, and why. `step`, `dispatch` and the REPL are made of these.

reduction  VisiCalc, one use of rule 6 at a time    choices    the search, and symmetric rivals
trace      Peripaton, as a tree of invocations      table      the method for each pair of classes
values     values, wrapped and elided               search     one pair, in full
outline    as much of a tree as there is room for   hierarchy  classes as a tree, or for Graphviz
naming     what to call classes and methods         page       where it is all written
programs   any of these for a whole source
"""
