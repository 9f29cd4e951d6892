"""The Python back end, for both `translate --to python` and the compiled engine.

To emit code:

    emitter     turns a checked program into statements; each language extends it
    calculus    the emitter for VisiCalc
    functions   a Python function that is being emitted
    names       Python's spellings of the user's names
    statements  lays statements out as source text
    units       compiles that text to code that the cache can hold
    standalone  copies the runtime into a generated module

To run it:

    runtime     the root class, dispatch, equality and printing
    engine      runs generated code within limits
    meter       counts steps and depth, when exact limits are asked for
    stack       finds the source places behind a Python error
"""
