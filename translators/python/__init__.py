"""The Python back end: both `translate --to python` and the compiled engine.

emitter     checked program -> statements         calculus    the emitter for VisiCalc
functions   one function in the making            names       user's names -> Python's
statements  statements -> flat source text        standalone  runtime + source -> one file
units       source text -> code for the cache     runtime     what generated code runs on
engine      runs generated code                   meter       exact limits, when asked for
stack       a Python error -> source places
"""
