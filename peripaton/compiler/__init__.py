"""Compiles Peripaton to Python, and runs it. docs/internals/compiler.md describes the design.

The emitter is a chain of classes. Each extends the one above, starting from `translators.python`:

    methods         classes, parameters and scopes
    expressions     a case for each expression
    module_emitter  a whole module; with this, the emitter of metered code is complete
    invocations     direct invocations, through entries and selectors
    inlining        methods in place of their invocation
    tail_calls      jumps, loops and the trampoline
    visitors        the functions that hold the methods; with this, the fast emitter is complete

It is guided by `forms`, `tail_graph` and `intrinsics`. Around it:

    compilation     a checked module to code
    interface       what an importer needs to know of a module
    build, cache    compile a program and its imports, or find them in the cache
    linking         joins a module's code to the modules that it uses
    engine          runs linked modules, and explains failures
    standalone      a program as one Python file
"""
