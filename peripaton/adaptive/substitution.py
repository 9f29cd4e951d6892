"""Puts the results of a rewrite into a field whose value is no flat list, however it nests."""

from __future__ import annotations

from collections import deque
from collections.abc import Mapping
from typing import Any, NamedTuple

from peripaton.adaptive.conditions import Containers
from peripaton.adaptive.copying import CannotRebuild, refilled


class Splice(NamedTuple):
    """Stands for the items that take one object's place. With `None`, the object is removed."""

    items: list[Any] | None


def alone(new: Any, where: str) -> Any:
    """What takes the place of an object that stands in no sequence."""
    if type(new) is not Splice:
        return new
    if new.items is not None:
        raise CannotRebuild(
            f"the function for `rewrite` returned a list for {where}, where one object stands",
            "return one object, or select the object above and rebuild that",
        )
    return None


class Substitution:
    """`results` has, by the `id` of an object, what takes its place each time that it is met."""

    def __init__(self, results: dict[int, deque[Any]], containers: Containers, where: str) -> None:
        self._results, self._containers, self._where = results, containers, where

    def applied_to(self, value: Any) -> Any:
        """A mapping's keys are tried only for the results that its values leave over."""
        for in_keys in (False, True):
            if any(self._results.values()):
                value = alone(self._through(value, in_keys), self._where)
        if any(id(new) != key for key, left in self._results.items() for new in left):
            raise CannotRebuild(
                f"cannot rebuild what {self._where} holds, since it is no collection and no "
                "object of the class graph",
                "pass its class to `ClassGraph.of`, and declare the field's type",
            )
        return value

    def _through(self, value: Any, in_keys: bool) -> Any:
        # For each open collection: itself, its parts, and the new parts so far.
        path: list[tuple[Any, list[Any], list[Any]]] = [(None, [value], [])]
        inside: set[int] = set()
        while True:
            collection, parts, done = path[-1]
            if len(done) < len(parts):
                part = parts[len(done)]
                if self._results.get(id(part)):
                    done.append(self._results[id(part)].popleft())
                elif self._containers[type(part)] and id(part) not in inside:
                    inside.add(id(part))
                    is_by_values = isinstance(part, Mapping) and not in_keys
                    path.append((part, list(part.values() if is_by_values else part), []))
                else:
                    done.append(part)
                continue
            path.pop()
            if not path:
                return done[0]
            inside.remove(id(collection))
            is_same = all(new is old for new, old in zip(done, parts, strict=True))
            path[-1][2].append(collection if is_same else self._refill(collection, done, in_keys))

    def _refill(self, collection: Any, parts: list[Any], in_keys: bool) -> Any:
        if not isinstance(collection, Mapping):
            spliced = [(part.items or ()) if type(part) is Splice else (part,) for part in parts]
            return refilled(collection, [item for items in spliced for item in items])
        entries: dict[Any, Any] = {}
        for part, (key, value) in zip(parts, collection.items(), strict=True):
            if type(part) is Splice:
                alone(part, f"an entry of a mapping in {self._where}")
            elif in_keys and part in entries:
                raise CannotRebuild(
                    f"`rewrite` would give a mapping in {self._where} two equal keys",
                    "return `REMOVE` for the key whose entry is to go",
                )
            else:
                entries.update([(part, value) if in_keys else (key, part)])
        return refilled(collection, entries)
