"""The class-flow analysis: which classes can reach each expression. It reports nothing itself.

graph        sets of abstract values, and how they spread     catalogue      the modules and classes
values       the abstract values                              cloning    which visitors are copied
contexts     copies of methods, and their variables           narrowing  what a condition proves
expressions  the rule for each kind of expression             operators  the classes of results
calls        dispatch, and code that we cannot see            natives    the primitives
solving      where the flow starts
"""
