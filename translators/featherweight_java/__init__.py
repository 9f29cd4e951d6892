"""Featherweight Java (FJ), and the translation of VisiCalc to FJ and to real Java.

The language is from Igarashi, Pierce and Wadler, "Featherweight Java: A Minimal Core Calculus for
Java and GJ". Rule numbers are those of VanDrunen and Palsberg, who restate it without casts. The
rules for casts go by the names that the first paper gives them, such as R-Cast.

syntax         the syntax tree (Figure 2)             translation  VisiCalc to FJ (rules 40-47)
parser         text to tree                           names        respells names for Java
syntax_errors  explains errors, and recovers          java         VisiCalc to Main.java
printer        tree to text                           splitting    keeps to the JVM's size limits
classes        lookup and subtyping (21-26, 30-32)
checker        typing (27, 33-39)
portability    warns of FJ that javac would refuse
semantics      reduction (28, 29)
"""
