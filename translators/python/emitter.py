"""The base of the emitters, which turn a checked program into Python source.

Each line holds at most one thing that can fail, so the line of a Python error identifies a
*site* in the user's program, and a program that does not fail pays nothing for its messages.
"""

from __future__ import annotations

import json
from abc import ABC, abstractmethod
from collections.abc import Sequence
from typing import Any, Generic, NamedTuple, TypeVar

from translators.python.functions import Operand, PythonFunction
from translators.python.names import Names, attribute
from translators.python.statements import Line, Listing
from visicalc.classes import ClassInfo, ClassTable
from visicalc.source import Span
from visicalc.syntax import Acceptor, Core, Creation, Invocation, Method, Variable

E = TypeVar("E")
M = TypeVar("M", bound=Method[Any])

_MOST_REPEATED_FIELDS = 64
"""A class that inherits more lists only its own, or a deep hierarchy would take quadratic space."""


class Site(NamedTuple):
    """A construct that can fail, with the Python expressions for the values that it works on."""

    span: Span
    kind: str
    operands: tuple[str, ...]
    within: int | None = None
    """The site of the invocation whose method is inlined around this one."""


class EvaluatedCall(NamedTuple):
    """An invocation whose parts have been evaluated."""

    span: Span
    visitor: Operand
    acceptor: Operand
    extras: Sequence[Operand] = ()


def string_text(text: str) -> str:
    """A Python string literal on one line, so that no user's text can become code."""
    return json.dumps(text, ensure_ascii=False) if text.isprintable() else ascii(text)


def tuple_text(items: Sequence[str]) -> str:
    return f"({items[0]},)" if len(items) == 1 else f"({', '.join(items)})"


class Emitter(ABC, Generic[E, M]):
    """Emits classes and the calculus's four forms. A language adds cases in `value` and `tail`.

    Here every invocation goes through `meter.Meter`, which counts it. For a run without exact
    limits, each language has a subclass that makes its invocations directly.
    """

    def __init__(self, classes: ClassTable[M], names: Names) -> None:
        self.classes = classes
        self.names = names
        self.sites: list[Site] = []
        self.function = PythonFunction(names)
        self.within: int | None = None
        """What `Site.within` is for the code being emitted."""
        self.class_listing = Listing()
        self.method_listing = Listing()
        self._only_values: dict[ClassInfo[M], str] = {}

    @abstractmethod
    def value(self, expr: E, into: str | None = None) -> Operand:
        """Emits code for `expr`. A result that needs a variable goes in `into`, if given."""

    @abstractmethod
    def tail(self, expr: E) -> None:
        """Emits code for `expr` in tail position, which returns from the method."""

    @abstractmethod
    def is_function(self, cls: ClassInfo[M]) -> bool:
        """Whether `cls` can have no subclass, and takes every acceptor to its one method."""

    # Expressions

    def core_value(self, expr: Core[E], into: str | None) -> Operand:
        match expr:
            case Variable():
                return self.variable(expr, into)
            case Acceptor():
                return self.function.variables["acceptor"]
            case Invocation(visitor, acceptor):
                return self.call(
                    EvaluatedCall(expr.span, self.value(visitor), self.value(acceptor)), into
                )
            case Creation(name, arguments):
                fields = [self.value(argument) for argument in arguments]
                return self.create(self.classes[name.text], fields, into)

    def core_tail(self, expr: Core[E]) -> None:
        if isinstance(expr, Invocation):
            self.tail_call(
                EvaluatedCall(expr.span, self.value(expr.visitor), self.value(expr.acceptor))
            )
        else:
            self.function.give_back(self.core_value(expr, None))

    def variable(self, variable: Variable, into: str | None) -> Operand:
        return Operand(f"this.{attribute(variable.name)}")

    def create(self, cls: ClassInfo[M], fields: Sequence[Operand], into: str | None) -> Operand:
        if not fields:
            return self.only_value(cls)
        empty = f"{self.class_name(cls)}()"
        # The target is taken before the fields are released, so it overwrites none of them.
        target = self.function.target(into, cls)
        stores = [
            f"{target.text}.{slot} = {field.text}"
            for slot, field in zip(self.slots(cls), fields, strict=True)
        ]
        self.function.add(Line("; ".join([f"{target.text} = {empty}", *stores])))
        self.function.release(*fields)
        return target

    def only_value(self, cls: ClassInfo[M]) -> Operand:
        """No program can tell equal values apart, so a class without fields needs only one."""
        if cls not in self._only_values:
            self._only_values[cls] = self.names.fresh_global(f"the_{self.class_name(cls)}")
        return Operand(self._only_values[cls], cls, exact=True)

    def call(self, call: EvaluatedCall, into: str | None) -> Operand:
        self.function.release(call.visitor, call.acceptor, *call.extras)
        result, site = self.function.target(into), self.call_site(call)
        return self.function.assign(result, f"_meter.invoke(({self.delayed(call, site)}))", site)

    def tail_call(self, call: EvaluatedCall) -> None:
        site = self.call_site(call, "tail call")
        self.function.add(Line(f"return {self.delayed(call, site)}"))
        self.function.release(call.visitor, call.acceptor, *call.extras)

    def delayed(self, call: EvaluatedCall, site: int) -> str:
        """The items of the tuple that stands for an invocation yet to be made."""
        extras = tuple_text([extra.text for extra in call.extras]) if call.extras else "None"
        return f"{call.visitor.text}, {call.acceptor.text}, {extras}, _sites[{site}]"

    def type_of(self, operand: Operand) -> str:
        if operand.cls and operand.exact:
            return self.class_name(operand.cls)
        return f"type({operand.text})"

    def call_site(self, call: EvaluatedCall, kind: str = "call") -> int:
        count = str(len(call.extras))
        return self.site(call.span, kind, call.visitor.text, call.acceptor.text, count)

    def site(self, span: Span, kind: str, *operands: str) -> int:
        self.sites.append(Site(span, kind, operands, self.within))
        return len(self.sites) - 1

    # Classes

    def class_name(self, cls: ClassInfo[M]) -> str:
        return self.names.global_for(cls, cls.name) if cls.parent else "visitor"

    def slots(self, cls: ClassInfo[M]) -> list[str]:
        return [attribute(field) for field in cls.fields]

    def has_field(self, cls: ClassInfo[M], name: str) -> bool:
        return name in cls.layout

    def class_attributes(self, cls: ClassInfo[M]) -> dict[str, str]:
        if len(cls.layout) - len(cls.own_fields) > _MOST_REPEATED_FIELDS:
            own = [f"{string_text(f)}: {string_text(attribute(f))}" for f in cls.own_fields]
            attributes = {"_own_slots": f"{{{', '.join(own)}}}"}
        else:
            attributes = {"__slots__": tuple_text([string_text(slot) for slot in self.slots(cls)])}
        if self.class_name(cls) != cls.name:
            attributes["_name"] = string_text(cls.name)
        if cls.parent and cls.parent.parent:
            attributes["_parent"] = self.class_name(cls.parent)
        return attributes

    def emit_class(self, cls: ClassInfo[M]) -> None:
        self.write_class_statement(cls)
        for accepted, method in cls.methods.items():
            self.function = PythonFunction(self.names, cls)
            self.declare_parameters(cls, accepted, method)
            self.tail(method.body)
            if self.is_function(cls):
                self.class_listing.add("")
                self.function.write(self.class_listing, "visit", 1)
            else:
                self.write_method(cls, accepted)

    def write_class_statement(self, cls: ClassInfo[M]) -> None:
        self.class_listing.separate()
        self.class_listing.add(f"class {self.class_name(cls)}(visitor):")
        for name, text in self.class_attributes(cls).items():
            self.class_listing.add(f"{name} = {text}", 1)

    def write_method(self, cls: ClassInfo[M], accepted: ClassInfo[M], *notes: str) -> None:
        """Writes the current function as a method. `notes` are keyword arguments of `method`."""
        classes = [self.class_name(cls), self.class_name(accepted)]
        self.function.decorators.insert(0, f"method({', '.join([*classes, *notes])})")
        self.write_function(self.names.fresh_global("_".join(classes)))

    def write_function(self, name: str) -> None:
        self.method_listing.separate()
        self.function.write(self.method_listing, name)

    def declare_parameters(self, cls: ClassInfo[M], accepted: ClassInfo[M], method: M) -> None:
        order = ["this", "acceptor"] if self.is_function(cls) else ["acceptor", "this"]
        self.function.parameters = order
        self.function.variables["acceptor"] = Operand("acceptor")

    def listing(self) -> Listing:
        """The classes so far, then their methods and shared values, which may name any class."""
        whole = Listing()
        whole.extend(self.class_listing)
        whole.extend(self.method_listing)
        if self._only_values:
            whole.separate()
        for cls, name in self._only_values.items():
            whole.add(f"{name} = {self.class_name(cls)}()")
        return whole
