"""The class-flow analysis: which classes can reach each expression. It reports nothing itself.

graph      sets of abstract values, and how they spread   catalogue  the modules and their classes
values     the abstract values                            cloning    which visitors are copied
contexts   copies of methods, and their variables         narrowing  what a condition proves
operators  the classes that an operator gives

The rules are one class, built up in layers. Each of these modules extends the one before:

calls        dispatch
escapes      code that we cannot see
natives      the primitives
summaries    the library's commonest loops
expressions  each kind of expression
solving      where the flow starts
"""
