"""The reference machine's values.

They have the same Python layout as compiled code's, so the engines share the primitives, equality
and printing. They carry no methods: the machine asks the class table.
"""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

from peripaton.frontend.modules import BUILT_IN, VISITOR, AnonymousClass, Class
from peripaton.runtime.values import class_name
from translators.python.runtime import new, visitor


def held_names(cls: Class) -> Sequence[str]:
    """What a value of `cls` holds: its fields, or the variables that it captured."""
    return tuple(cls.captures) if isinstance(cls, AnonymousClass) else cls.fields


class Heap:
    def __init__(self) -> None:
        self._layouts = dict(BUILT_IN)
        self._classes = {layout: cls for cls, layout in BUILT_IN.items()}

    def create(self, cls: Class, held: Sequence[Any]) -> Any:
        if cls not in self._layouts:
            slots = tuple(f"_{index}" for index in range(len(held)))
            members = {"__slots__": slots, "_name": cls.name, "_fields": cls.fields}
            if isinstance(cls, AnonymousClass) and cls.held_by:
                members["_held_by"] = cls.held_by
            self._layouts[cls] = type("Value", (visitor,), members)
            self._classes[self._layouts[cls]] = cls
        return new(self._layouts[cls], *held)

    def class_of(self, value: Any) -> Class:
        if type(value) not in self._classes:
            # A box or a primitive: no program can name its class.
            self._classes[type(value)] = Class(class_name(value), VISITOR)
        return self._classes[type(value)]

    def is_instance(self, value: Any, built_in: type) -> bool:
        return self._classes[built_in] in self.class_of(value).lineage()

    def is_primitive(self, value: Any) -> bool:
        return isinstance(value, visitor) and value._methods is None

    def held_by(self, value: visitor) -> list[Any]:
        """In the order of `held_names`."""
        return [getattr(value, slot) for slot in value.__slots__]
