"""Whole programs in ordinary style, each beside the same algorithm in plain Python.

The programs are in programs/. The Python ones have methods on their nodes, which are dataclasses
with slots. They keep a frame for each tail call, except the state machine, which uses a loop. Both
sides are loaded beforehand, and get the same input in their own classes. The last figure is
the worst, over the programs, of `--strict` against the same run without it. The cycle collector is
set as the `peripaton` command sets it, for both sides. Both get the engine's large chunk
for their frames, without which the Python programs would be slower.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator
from functools import partial
from importlib import import_module
from pathlib import Path
from typing import Any

from benchmarks.harness import Figure, best_times
from benchmarks.programs import inputs
from peripaton.compiler.engine import CompiledEngine
from peripaton.frontend.symbols import class_key, constant_key
from peripaton.garbage import collect_garbage_rarely
from peripaton.runtime.calls import invoke
from translators.python.runtime import new, with_frame_room
from visicalc.limits import Limits
from visicalc.limits.recursion import deep_recursion
from visicalc.source.files import read_source

PROGRAMS: dict[str, tuple[str, Callable[[], Any]]] = {
    "An interpreter with environments": ("interpreter", inputs.ml_program),
    "A normaliser by substitution": ("normaliser", inputs.lambda_term),
    "A type inferencer": ("inferencer", inputs.typed_program),
    "A combinator parser": ("combinators", inputs.arithmetic),
    "A state machine of tail calls": ("scanner", inputs.source_text),
    "An interpreter that raises at every call": ("returning", lambda: 18),
}


def built(tree: Any, make: Callable[[str, list[Any]], Any]) -> Any:
    if not isinstance(tree, tuple):
        return tree
    return make(tree[0], [built(field, make) for field in tree[1:]])


def in_peripaton(name: str, given: Any, limits: Limits) -> Callable[[], Any]:
    source = read_source(str(Path(__file__).parent / "programs" / f"{name}.per"))
    engine = CompiledEngine(limits)
    engine.run_source(source, main=False)
    exports = engine.exports[source]
    argument = built(given, lambda cls, fields: new(exports[class_key(cls)], *fields))
    return lambda: engine.run(partial(invoke, exports[constant_key("run")], argument))


def in_python(name: str, given: Any) -> Callable[[], Any]:
    module = import_module(f"benchmarks.programs.{name}")
    argument = built(given, lambda cls, fields: getattr(module, cls)(*fields))
    return partial(with_frame_room, partial(module.run, argument))


def figures() -> Iterator[Figure]:
    collect_garbage_rarely()
    strictness = []
    for title, (name, make_input) in PROGRAMS.items():
        given = make_input()
        rivals = {
            "ours": in_peripaton(name, given, Limits()),
            "strict": in_peripaton(name, given, Limits(strict=True)),
            "peer": in_python(name, given),
        }
        with deep_recursion():
            assert len({rival() for rival in rivals.values()}) == 1
            best = best_times(rivals, rounds=20)
        yield Figure(title, "plain Python", best["ours"], best["peer"], target=1.5, goal=1)
        workload = f"`--strict` ({name})"
        strictness.append(Figure(workload, "the same without", best["strict"], best["ours"], 1.2))
    yield max(strictness, key=lambda figure: figure.ratio)
