"""The Python back end: both `translate --to python` and the compiled engine.

emitter     checked program -> statements         names       user's names -> Python's
statements  statements -> flat source text        standalone  runtime + source -> one file
runtime     what generated code runs on           engine      loads and runs generated code
meter       exact limits, when asked for          stack       a Python error -> source places
"""
