"""Checked programs to Python source.

    Twice : visitor { f; (visitor -> (f (f acceptor))) }

becomes

    class Twice(visitor):
        __slots__ = ("f",)

        def visit(this, acceptor):
            _1 = this.f.visit(acceptor)
            while type(_1) is tuple: _1 = _1[0].visit(_1[1])
            return this.f, _1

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


class EvaluatedCall(NamedTuple):
    """An invocation whose parts have been evaluated."""

    span: Span
    visitor: Operand
    acceptor: Operand
    extras: Sequence[Operand] = ()

    @property
    def extras_text(self) -> str:
        return tuple_text([extra.text for extra in self.extras]) if self.extras else "None"

    @property
    def more_arguments(self) -> str:
        return f", {self.extras_text}" if self.extras else ""


def string_text(text: str) -> str:
    """A Python literal that can only ever be text, on one line."""
    return json.dumps(text, ensure_ascii=False) if text.isprintable() else ascii(text)


def tuple_text(items: Sequence[str]) -> str:
    return f"({items[0]},)" if len(items) == 1 else f"({', '.join(items)})"


class Emitter(ABC, Generic[E, M]):
    """Emits classes and the calculus's four forms. A language adds cases in `value` and `tail`.

    With `metered`, every invocation goes through `meter.Meter`, which counts it.
    """

    def __init__(self, classes: ClassTable[M], names: Names, *, metered: bool) -> None:
        self.classes = classes
        self.names = names
        self.metered = metered
        self.sites: list[Site] = []
        self.function = PythonFunction(names)
        self._class_listing = Listing()
        self._method_listing = Listing()

    @abstractmethod
    def value(self, expr: E, into: str | None = None) -> Operand:
        """Emits what computes `expr`. If that needs a variable, it is `into` where given."""

    @abstractmethod
    def tail(self, expr: E) -> None:
        """Emits what ends a method with `expr`."""

    @abstractmethod
    def is_function(self, cls: ClassInfo[M]) -> bool:
        """Whether `cls` can have no subclass, and takes every acceptor to its one method."""

    @abstractmethod
    def unmetered_call(self, call: EvaluatedCall, result: Operand, site: int) -> None:
        """Emits an invocation, and the tail calls that it returns."""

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
        empty = f"{self.class_name(cls)}()"
        if not fields:
            return Operand(empty, cls, exact=True)
        # The target is taken before the fields are released, so it overwrites none of them.
        target = self.function.target(into, cls)
        stores = [
            f"{target.text}.{slot} = {field.text}"
            for slot, field in zip(self.slots(cls), fields, strict=True)
        ]
        self.function.add(Line("; ".join([f"{target.text} = {empty}", *stores])))
        self.function.release(*fields)
        return target

    def call(self, call: EvaluatedCall, into: str | None) -> Operand:
        self.function.release(call.visitor, call.acceptor, *call.extras)
        result, site = self.function.target(into), self.call_site(call)
        if self.metered:
            self.function.assign(result, f"_meter.invoke(({self.delayed(call, site)}))", site)
        else:
            self.unmetered_call(call, result, site)
        return result

    def tail_call(self, call: EvaluatedCall) -> None:
        self.function.makes_tail_calls = True
        self.function.add(Line(f"return {self.delayed(call, self.call_site(call))}"))
        self.function.release(call.visitor, call.acceptor, *call.extras)

    def delayed(self, call: EvaluatedCall, site: int) -> str:
        """The items of the tuple that stands for an invocation yet to be made."""
        return f"{call.visitor.text}, {call.acceptor.text}, {call.extras_text}, _sites[{site}]"

    def first_step(self, call: EvaluatedCall) -> str:
        """An expression that runs the chosen method, and may give a tail call."""
        visitor, acceptor, cls = call.visitor.text, call.acceptor.text, call.visitor.cls
        if cls is None or cls.parent is None or self.is_function(cls):
            return f"{visitor}.visit({acceptor}{call.more_arguments})"
        holder = self.class_name(cls) if call.visitor.exact else visitor
        chosen = f"{holder}._methods[{self.type_of(call.acceptor)}]"
        return f"{chosen}({acceptor}, {visitor}{call.more_arguments})"

    def type_of(self, operand: Operand) -> str:
        if operand.cls and operand.exact:
            return self.class_name(operand.cls)
        return f"type({operand.text})"

    def call_site(self, call: EvaluatedCall) -> int:
        return self.site(call.span, "call", call.visitor.text, call.acceptor.text, call.extras_text)

    def site(self, span: Span, kind: str, *operands: str) -> int:
        self.sites.append(Site(span, kind, operands))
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
        listing = self._class_listing
        listing.separate()
        listing.add(f"class {self.class_name(cls)}(visitor):")
        for name, text in self.class_attributes(cls).items():
            listing.add(f"{name} = {text}", 1)
        for accepted, method in cls.methods.items():
            self.function = PythonFunction(self.names, cls)
            self.declare_parameters(cls, accepted, method)
            self.tail(method.body)
            if self.is_function(cls):
                listing.add("")
                self.function.write(listing, "visit", 1)
                continue
            self._method_listing.separate()
            for decorator in self.decorators(cls, accepted):
                self._method_listing.add(decorator)
            name = f"{self.class_name(cls)}_{self.class_name(accepted)}"
            self.function.write(self._method_listing, self.names.fresh_global(name))

    def declare_parameters(self, cls: ClassInfo[M], accepted: ClassInfo[M], method: M) -> None:
        order = ["this", "acceptor"] if self.is_function(cls) else ["acceptor", "this"]
        self.function.parameters = order
        self.function.variables["acceptor"] = Operand("acceptor")

    def decorators(self, cls: ClassInfo[M], accepted: ClassInfo[M], *notes: str) -> list[str]:
        return [f"@method({', '.join([self.class_name(cls), self.class_name(accepted), *notes])})"]

    def listing(self) -> Listing:
        """The classes so far, then their methods, which may name any of them."""
        whole = Listing()
        whole.extend(self._class_listing)
        whole.extend(self._method_listing)
        return whole
