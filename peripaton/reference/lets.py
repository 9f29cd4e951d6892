"""The machine's rules for `let`. Variables live in the environment of their invocation.

A binding swaps its value with the one that it hides, which waits on the stack of values until the
body is done. A body in tail position never gives them back, since its environment ends with it.
"""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

from peripaton.frontend.syntax import Let, Pattern, PatternLet
from peripaton.reference.frames import Frame
from peripaton.reference.heap import Heap
from peripaton.runtime.operations import select_field
from peripaton.runtime.patterns import list_items, wrong_class


def advance_let(frame: Frame, let: Let, values: list[Any]) -> Any:
    environment, done = frame.environment, frame.done
    if done > len(let.bindings):
        for binding, hidden in zip(let.bindings[::-1], values[-done:-1][::-1], strict=True):
            environment.exchange(binding.name.text, hidden)
        return values[-1]
    if done:
        values[-1] = environment.exchange(let.bindings[done - 1].name.text, values[-1])
    if done < len(let.bindings):
        return frame.part(let.bindings[done].value)
    return frame.become(let.body) if frame.ends_its_method else frame.part(let.body)


def advance_pattern_let(frame: Frame, let: PatternLet, values: list[Any], heap: Heap) -> Any:
    environment, names = frame.environment, [name.text for name in let.pattern.names]
    if frame.done == 0:
        return frame.part(let.value)
    if frame.done == 1:
        parts = _parts(frame, let.pattern, values[-1], heap)
        values[-1] = list(map(environment.exchange, names, parts))
        return frame.become(let.body) if frame.ends_its_method else frame.part(let.body)
    for name, hidden in zip(names[::-1], values[-2][::-1], strict=True):
        environment.exchange(name, hidden)
    return values[-1]


def _parts(frame: Frame, pattern: Pattern, value: Any, heap: Heap) -> Sequence[Any]:
    if pattern.class_name is None:
        return list_items(value, len(pattern.names), heap.is_instance)
    cls = frame.environment.layout.module.scope.classes[pattern.class_name.text]
    if cls not in heap.class_of(value).lineage():
        raise wrong_class(value, cls.name)
    return [select_field(value, field) for field in cls.fields]
