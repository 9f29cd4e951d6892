"""What compiled conditions call where a value is not of the usual kind that they handle inline."""

from __future__ import annotations

import operator
import re
from collections import UserString
from collections.abc import Callable, Collection, Iterable, Iterator, Mapping
from enum import Enum
from numbers import Complex, Number, Real
from typing import Any

from peripaton.adaptive.attributes import is_one_shot
from peripaton.adaptive.binding import ClassBinding, origin_of

_OPERATORS: dict[str, Callable[[Any, Any], Any]] = {
    "=": operator.eq,
    "<": operator.lt,
    "<=": operator.le,
    ">": operator.gt,
    ">=": operator.ge,
}
_KINDS = {str: str, bool: bool, int: Real, float: Real}
_UNSPLIT = (str, bytes, bytearray, memoryview, UserString, Enum)


def comparable(value: Any) -> str | int | float | bool | None:
    """What a value stands for in a comparison, or `None` if it compares with nothing."""
    while isinstance(value, Enum):
        value = value.value
    if type(value) in _KINDS:
        plain: str | int | float | bool = value
        return plain
    if isinstance(value, str):
        return str.__str__(value)
    # `Decimal` is a `Number`, and neither `Real` nor `Complex`.
    if isinstance(value, Real) or (isinstance(value, Number) and not isinstance(value, Complex)):
        number: Any = value
        try:
            return int(number) if int(number) == number else float(number)
        except OverflowError:
            return float("inf") if number > 0 else float("-inf")
        except ValueError:
            return None  # Not a number.
    return None


class Containers(dict[type, bool]):
    """Says of a class whether its values merely hold others. An object of the graph never does."""

    def __init__(self, binding: ClassBinding) -> None:
        self._binding = binding

    def __missing__(self, cls: type) -> bool:
        is_collection = issubclass(cls, Collection) and not issubclass(cls, _UNSPLIT)
        self[cls] = is_collection and not is_one_shot(cls) and not self._binding.name_of(cls)
        return self[cls]


class Among(dict[type, bool]):
    """Says of a class whether it is one of some classes of the graph."""

    def __init__(self, binding: ClassBinding, names: Collection[str]) -> None:
        self._binding, self._names = binding, names

    def __missing__(self, cls: type) -> bool:
        self[cls] = class_in_condition(self._binding, cls) in self._names
        return self[cls]


def class_in_condition(binding: ClassBinding, cls: type) -> str:
    """A class's name in the graph, or "" for data. An unknown subclass could hide a match."""
    name = binding.name_of(cls)
    if name is None and (ancestor := binding.known_ancestor(cls)):
        raise binding.error(
            f"a condition meets an object of the class `{origin_of(cls)}`, "
            f"a subclass of `{ancestor}` which the class graph lacks",
            "pass the class to `ClassGraph.of`, or make the graph after it is defined",
        )
    return name or ""


class Values:
    """The values in a field: collections are flattened, and `None` gives nothing."""

    def __init__(self, binding: ClassBinding) -> None:
        self._binding = binding
        self._containers = Containers(binding)
        # Classes that have turned out to be single values.
        self._single: set[type] = {*_KINDS, bytes}

    def among(self, names: Collection[str]) -> Among:
        return Among(self._binding, frozenset(names))

    def searcher(self, regex: str) -> Callable[[str], object]:
        return re.compile(regex).search

    def each(self, held: Any) -> Iterable[Any]:
        """The values in what a field holds."""
        if type(held) is list and self._single.issuperset(map(type, held)):
            return held
        if held is None:
            return ()
        return (held,) if type(held) in self._single else self._flattened(held)

    def exist(self, held: Any) -> bool:
        if type(held) is list and not held:
            return False
        for _ in self.each(held):
            return True
        return False

    def some(self, held: Any, test: Callable[[Any], bool]) -> bool:
        if type(held) is list and not held:
            return False
        return any(map(test, self.each(held)))

    def compare(self, held: Any, sign: str, literal: Any) -> bool:
        kind = _KINDS[type(literal)]
        if held is None or _KINDS.get(type(held), kind) is not kind:
            return False
        for value in map(comparable, self.each(held)):
            if _KINDS.get(type(value)) is kind and _OPERATORS[sign](value, literal):
                return True
        return False

    def search(self, held: Any, searcher: Callable[[str], object]) -> bool:
        for value in map(comparable, self.each(held)):
            if type(value) is str and searcher(value) is not None:
                return True
        return False

    def _flattened(self, held: Any) -> Iterator[Any]:
        waiting, opened = [iter((held,))], {}
        while waiting:
            for item in waiting[-1]:
                if item is None or id(item) in opened:
                    continue
                if self._containers[type(item)]:
                    opened[id(item)] = item
                    waiting.append(self._inside(item))
                    break
                if is_one_shot(type(item)) and not self._binding.name_of(type(item)):
                    self._binding.pass_by(
                        "a condition may be wrong, since a field that it reads holds an iterator",
                        "looking into it would use it up, so store a list or a tuple there",
                    )
                else:
                    self._single.add(type(item))
                    yield item
            else:
                waiting.pop()

    def _inside(self, container: Any) -> Iterator[Any]:
        if isinstance(container, Mapping):
            yield from (key for key in container if self._binding.name_of(type(key)))
            container = container.values()
        yield from container
