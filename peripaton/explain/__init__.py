"""Shows what a program does, and why. `step`, `dispatch` and the REPL are made of these.

programs   the entry points, which explain a whole source
reduction  a VisiCalc run, one use of rule 6 at a time
trace      a Peripaton run, as a tree of invocations
table      the method that each pair of classes gets
search     the search for one pair's method, step by step
choices    where symmetric dispatch would be ambiguous
hierarchy  classes drawn as a tree, in text or for Graphviz
values     prints values, wrapped and elided
outline    chooses the parts of a large tree to show
naming     what to call classes and methods
shown      steps and table rows as data
page       writes that data as text
recording  keeps that data, for a browser or a notebook
"""
