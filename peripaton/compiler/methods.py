"""The part of the emitter that deals with classes, methods and the variables in scope.

What it emits suits metered code, where the extras of an invocation travel as one tuple.
"""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from types import TracebackType
from typing import Self

from peripaton.frontend.modules import (
    BUILT_IN,
    INT,
    REAL,
    SEALED,
    STRING,
    VISITOR,
    AnonymousClass,
    Class,
)
from peripaton.frontend.syntax import Expr, Method
from translators.python.emitter import Emitter, string_text, tuple_text
from translators.python.functions import Operand, PythonFunction
from translators.python.names import attribute
from translators.python.statements import Line

HOSTED = frozenset({INT, REAL, STRING})
"""Classes whose values are Python's own, and so have none of our attributes."""


def before_dot(operand: Operand) -> str:
    return f"({operand.text})" if operand.text[0].isdigit() else operand.text


def readable(name: str) -> str:
    """A private name without its underscore, which would have it escaped in Python."""
    return name[1:] if name.startswith("_") and name[1:2].isalpha() else name


def takes_all_alike(cls: Class) -> bool:
    """Whether its only own method is for any acceptor."""
    return len(cls.methods) == 1 and VISITOR in cls.methods


def is_fn(cls: Class | None) -> bool:
    return isinstance(cls, AnonymousClass) and cls.is_fn


def captured_slot(name: str) -> str:
    return f"_outer_{attribute(name)}"


class LocalScope:
    """Context manager: variables that hide outer ones, and the temporaries that hold them.

    Variables live in temporaries so that they share slots, since each slot slows every call.
    """

    def __init__(self, function: PythonFunction) -> None:
        self._function = function
        self._hidden: dict[str, Operand | None] = {}
        self._held: dict[str, Operand] = {}

    def __enter__(self) -> Self:
        return self

    def __exit__(
        self, kind: type | None, error: BaseException | None, trace: TracebackType | None
    ) -> None:
        self._function.release(*self._held.values())
        for name, outer in self._hidden.items():
            if outer:
                self._function.variables[name] = outer
            else:
                del self._function.variables[name]

    def hold(self, operand: Operand) -> Operand:
        """An operand that is cheap to use any number of times, until the scope ends."""
        if "." in operand.text and operand.root.isidentifier():
            self._function.release(operand)
            copy = self._function.target(None)._replace(cls=operand.cls, exact=operand.exact)
            operand = self._function.assign(copy, operand.text)
        if operand.temporary:
            self._held[operand.text] = operand
        return operand._replace(temporary=None)

    def bind(self, name: str, operand: Operand) -> None:
        """`operand` must own no temporary, as after `hold`."""
        self._hidden.setdefault(name, self._function.variables.get(name))
        self._function.variables[name] = operand

    def let_out(self, result: Operand) -> Operand:
        """Lets `result` outlive the scope, even if it reads one of the scope's temporaries."""
        held = self._held.pop(result.root, None)
        return result._replace(temporary=held.temporary) if held else result


class MethodEmitter(Emitter[Expr, Method]):
    def is_function(self, cls: Class) -> bool:
        return isinstance(cls, AnonymousClass) and takes_all_alike(cls)

    def class_name(self, cls: Class) -> str:
        if cls in BUILT_IN:
            return BUILT_IN[cls].__name__
        return self.names.of.get(cls) or self.names.global_for(cls, readable(cls.name))

    def slots(self, cls: Class) -> list[str]:
        if isinstance(cls, AnonymousClass):
            return [captured_slot(name) for name in cls.captures]
        return super().slots(cls)

    def class_attributes(self, cls: Class) -> dict[str, str]:
        attributes = super().class_attributes(cls)
        if "__slots__" in attributes and cls.fields and [*cls.fields] != self.slots(cls):
            attributes["_fields"] = tuple_text([string_text(field) for field in cls.fields])
        if self.is_function(cls) and (extras := cls.methods[VISITOR].extras):
            attributes["_extras"] = str(len(extras))
        if isinstance(cls, AnonymousClass) and cls.held_by:
            attributes["_held_by"] = string_text(cls.held_by)
        return attributes

    def write_method(self, cls: Class, accepted: Class, *notes: str) -> None:
        if extras := cls.methods[accepted].extras:
            notes += (f"_extras={len(extras)}",)
        super().write_method(cls, accepted, *notes)

    def declare_parameters(self, cls: Class, accepted: Class, method: Method) -> None:
        function = self.function
        acceptor, *extras = self.parameter_names(method)
        function.parameters = ["this", acceptor] if self.is_function(cls) else [acceptor, "this"]
        if extras:
            function.parameters.append("extras")
            self.unpack("extras", extras)
        self.enter_visitor(Operand("this", cls))
        operands = [Operand(name) for name in (acceptor, *extras)]
        self.enter_method(LocalScope(function), cls, accepted, operands)

    def parameter_names(self, method: Method) -> list[str]:
        """Python's names for a method's acceptor and extras."""
        acceptor = self._local(method.alias.text) if method.alias else "acceptor"
        return [acceptor, *[self._local(extra.text) for extra in method.extras]]

    def unpack(self, parameter: str, names: Sequence[str]) -> None:
        """The tuple is freed at once, in case the method recurs deeply."""
        self.function.prologue += [
            Line(parameter, target=f"[{', '.join(names)}]"),
            Line(f"del {parameter}"),
        ]

    def enter_visitor(self, this: Operand, known: Mapping[str, Operand] | None = None) -> None:
        """Starts afresh, with `this` and its captures. `known` tells the classes of some."""
        variables = self.function.variables = {"this": this}
        if isinstance(this.cls, AnonymousClass):
            for name in this.cls.captures:
                text = f"this.{captured_slot(name)}"
                variables[name] = (known or {}).get(name, Operand(""))._replace(text=text)

    def enter_method(
        self, scope: LocalScope, cls: Class, accepted: Class, arguments: Sequence[Operand]
    ) -> None:
        """Binds a method's parameters to `arguments`: the acceptor, and then the extras."""
        method, (acceptor, *extras) = cls.methods[accepted], arguments
        if accepted is not VISITOR:
            acceptor = Operand(acceptor.text, accepted, accepted in SEALED)
        if not is_fn(cls):
            scope.bind("acceptor", acceptor)
        if method.alias:
            scope.bind(method.alias.text, acceptor)
        for name, extra in zip(method.extras, extras, strict=True):
            scope.bind(name.text, extra)

    def _local(self, name: str) -> str:
        return self.function.local("unused" if name == "_" else name)
