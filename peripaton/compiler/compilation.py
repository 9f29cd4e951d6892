"""A checked module to code that the engine can link."""

from __future__ import annotations

from peripaton.compiler.linking import RUNTIME_GLOBALS, ModuleCode
from peripaton.compiler.module_emitter import ModuleEmitter
from peripaton.compiler.visitors import FastEmitter
from peripaton.frontend.imports import nearest_first
from peripaton.frontend.modules import AnonymousClass, CheckedModule, Class, Constant
from peripaton.frontend.symbols import SymbolKey, class_key, constant_key
from translators.python.names import Names
from translators.python.units import compile_listing
from visicalc.classes import ClassInfo
from visicalc.source import Source


def export_key(entity: Class | Constant) -> SymbolKey:
    if isinstance(entity, AnonymousClass):
        return SymbolKey("anonymous", str(entity.span.start))
    return constant_key(entity.name) if isinstance(entity, Constant) else class_key(entity.name)


def compile_module(module: CheckedModule, *, metered: bool) -> ModuleCode:
    names = Names(RUNTIME_GLOBALS)
    emitter = (ModuleEmitter if metered else FastEmitter)(module, names)
    listing = emitter.emit_module("define", "main")
    foreign = {
        name: entity
        for entity, name in names.of.items()
        if isinstance(entity, ClassInfo | Constant) and entity.span.source is not module.source
    }
    places = _places(module, {entity.span.source for entity in foreign.values()})
    unit = compile_listing(listing, emitter.sites, places)
    links = [(name, places[each.span.source], *export_key(each)) for name, each in foreign.items()]
    own: list[Class | Constant] = [*module.classes, *module.constants]
    # The REPL's `:step` runs the reference machine on compiled values, and must know them all.
    own += [cls for cls in module.literals.values() if cls in names.of]
    exports = [(names.of[each], *export_key(each)) for each in own]
    return ModuleCode(tuple(unit), links, exports, emitter.keeps_callers)


def _places(module: CheckedModule, sources: set[Source]) -> dict[Source, int]:
    """Looks no further than it must, since an entry in the REPL may rest on all earlier ones."""
    places: dict[Source, int] = {}
    for index, each in enumerate(nearest_first(module)):
        if each.source in sources:
            places[each.source] = index
        if len(places) == len(sources):
            break
    return places
