"""A Peripaton program and all that it imports as one Python file."""

from __future__ import annotations

from peripaton.compiler.linking import RUNTIME, RUNTIME_GLOBALS
from peripaton.compiler.visitors import FastEmitter
from peripaton.frontend.imports import with_dependencies
from peripaton.frontend.modules import PRIMITIVES, CheckedModule
from translators.python.emitter import Site, string_text, tuple_text
from translators.python.names import Names
from translators.python.standalone import embed
from translators.python.statements import Listing

_HEADER = '''"""A Peripaton program, translated to Python. It needs only Python 3.11 or later.

Run it to print what `peripaton run` prints. The program itself follows the code that it runs on;
search for "The program."
"""
'''


def to_python(program: CheckedModule) -> str:
    listing, names = Listing(), Names(RUNTIME_GLOBALS)
    listing.lines += (_HEADER + embed(RUNTIME)).rstrip().split("\n")
    sites: list[Site] = []
    stages = []
    for module in with_dependencies(program):
        if module is not PRIMITIVES:
            emitter = FastEmitter(module, names)
            emitter.sites = sites
            stages.append(names.fresh_global("define"))
            listing.separate()
            listing.add(f"# Module {string_text(module.source.name)}")
            listing.extend(emitter.emit_module(stages[-1], "main" if module is program else None))
    listing.separate()
    listing.add("_world = World(sys.argv[1:])")
    for constant in PRIMITIVES.constants:
        if constant in names.of:
            listing.add(f"{names.of[constant]} = _world.primitives[{string_text(constant.name)}]")
    _add_sites(listing, sites)
    listing.add("")
    listing.add('if __name__ == "__main__":')
    listing.add(f"run_program({', '.join(stages)}, main)", 1)
    return listing.text()


def _add_sites(listing: Listing, sites: list[Site]) -> None:
    listing.add("")
    listing.add("# For messages: what can fail in the source, and which lines above stand for it.")
    listing.add("_sites = [")
    for span, kind, operands, within in sites:
        values = tuple_text([string_text(operand) for operand in operands])
        listing.add(f"({string_text(str(span))}, {string_text(kind)}, {values}, {within}),", 1)
    listing.add("]")
    listing.add("_lines = {")
    entries = [f"{line}: {site}," for line, site in listing.sites.items()]
    for start in range(0, len(entries), 8):
        listing.add(" ".join(entries[start : start + 8]), 1)
    listing.add("}")
