"""A checked module to code that the engine can link."""

from __future__ import annotations

from peripaton.compiler.linking import RUNTIME, ModuleCode
from peripaton.compiler.modules import ModuleEmitter
from peripaton.imports import with_dependencies
from peripaton.modules import AnonymousClass, Class, Constant, Module
from translators.python.engine import runtime_namespace
from translators.python.names import Names
from translators.python.units import compile_listing
from visicalc.classes import ClassInfo


def export_key(entity: Class | Constant) -> str:
    if isinstance(entity, AnonymousClass):
        return f"literal {entity.span.start}"
    return f"{'def' if isinstance(entity, Constant) else 'class'} {entity.name}"


def compile_module(module: Module, *, metered: bool) -> ModuleCode:
    names = Names(runtime_namespace(RUNTIME))
    emitter = ModuleEmitter(module, names, metered=metered)
    unit = compile_listing(emitter.emit_module("define", "main"), emitter.sites)
    places = {each.source: index for index, each in enumerate(with_dependencies(module))}
    links = [
        (name, places[entity.span.source], export_key(entity))
        for entity, name in names.of.items()
        if isinstance(entity, ClassInfo | Constant) and entity.span.source is not module.source
    ]
    own: list[Class | Constant] = [*module.classes, *module.constants]
    # The REPL's `:step` runs the reference machine on compiled values, and must know them all.
    own += [cls for cls in module.literals.values() if cls in names.of]
    return ModuleCode(tuple(unit), links, {export_key(entity): names.of[entity] for entity in own})
