"""Featherweight Java without casts, and VisiCalc's translation to it and to real Java.

syntax     the tree (Figure 2)               translation  VisiCalc -> FJ (rules 40-47)
parser     text -> tree                      names        user's names -> Java's
printer    tree -> text                      java         VisiCalc -> Main.java
classes    lookup, subtyping (21-26, 30-32)  splitting    expressions that the JVM can hold
checker    typing (27, 33-39)
semantics  reduction (28, 29)
"""
