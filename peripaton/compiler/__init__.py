"""Peripaton to Python: the back end of `translators.python`, with cases for the new nodes.

methods, expressions  the emitter      build, cache  compiles a module, or finds it in the cache
module_emitter        a whole module   interface     what an importer needs to know of a module
compilation           a module's code  linking       joins that code to the modules that it uses
standalone            one Python file  engine        runs linked modules, and explains failures
"""
