"""Peripaton to Python: the back end of `translators.python`, with cases for the new nodes.

methods, expressions   the emitter       build    compiles a module, or finds it in the cache
modules                a whole module    outline  what an importer needs to know of a module
standalone             one Python file   engine   links compiled modules and runs them
"""
