"""The part of the emitter that deals with classes, methods and invocations.

Modules are compiled apart, so a named class may yet be extended. `runtime.calls` explains the
ways in which an invocation is made.
"""

from __future__ import annotations

from peripaton.frontend.modules import (
    BUILT_IN,
    CONS,
    INT,
    PRIMITIVE,
    REAL,
    SEALED,
    STRING,
    VISITOR,
    AnonymousClass,
    Class,
)
from peripaton.frontend.syntax import Expr, Method
from translators.python.emitter import Emitter, EvaluatedCall, string_text, tuple_text
from translators.python.functions import Operand
from translators.python.names import Names, attribute
from translators.python.statements import Branch, Line
from visicalc.classes import ClassTable

HOSTED = frozenset({INT, REAL, STRING})
"""Classes whose values are Python's own, and so have none of our attributes."""

_MOST_EXTRAS_KEPT = 3
"""A longer tuple is worth freeing once it is unpacked, in case the method recurs deeply."""

_MOST_INLINED_CALLS = 5000
"""In one function. Python's compiler takes 17 KB for each, so the rest go through `finish`."""


def before_dot(operand: Operand) -> str:
    return f"({operand.text})" if operand.text[0].isdigit() else operand.text


def captured_slot(name: str) -> str:
    return f"_outer_{attribute(name)}"


class MethodEmitter(Emitter[Expr, Method]):
    def __init__(self, classes: ClassTable[Method], names: Names, *, metered: bool) -> None:
        super().__init__(classes, names, metered=metered)
        self._accepted = VISITOR
        self._parameters: list[str] = []
        """The variables that hold the current method's acceptor and extras."""
        self._uses_accept = False
        self._walks_objects: dict[Class, bool] = {}
        self._calls_so_far = (self.function, 0)

    # Classes and methods

    def is_function(self, cls: Class) -> bool:
        takes_all_alike = len(cls.methods) == 1 and VISITOR in cls.methods
        return cls is PRIMITIVE or (isinstance(cls, AnonymousClass) and takes_all_alike)

    def class_name(self, cls: Class) -> str:
        return BUILT_IN[cls].__name__ if cls in BUILT_IN else super().class_name(cls)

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

    def declare_parameters(self, cls: Class, accepted: Class, method: Method) -> None:
        super().declare_parameters(cls, accepted, method)
        function, variables = self.function, self.function.variables
        name = self.local(method.alias.text) if method.alias else "acceptor"
        function.parameters[function.parameters.index("acceptor")] = name
        acceptor = Operand(name, None if accepted is VISITOR else accepted, accepted in SEALED)
        variables |= {"acceptor": acceptor, "this": Operand("this", cls)}
        if isinstance(cls, AnonymousClass):
            variables |= {each: Operand(f"this.{captured_slot(each)}") for each in cls.captures}
        if method.alias:
            variables[method.alias.text] = acceptor
        extras = [self.local(extra.text) for extra in method.extras]
        if extras:
            function.parameters.append("extras")
            function.prologue.append(Line("extras", target=f"[{', '.join(extras)}]"))
            if len(extras) > _MOST_EXTRAS_KEPT:
                function.prologue.append(Line("del extras"))
            variables.update(
                zip([e.text for e in method.extras], map(Operand, extras), strict=True)
            )
        self._accepted, self._parameters, self._uses_accept = accepted, [name, *extras], False

    def local(self, name: str) -> str:
        return self.function.local("unused" if name == "_" else name)

    def decorators(self, cls: Class, accepted: Class, *notes: str) -> list[str]:
        if extras := cls.methods[accepted].extras:
            notes += (f"_extras={len(extras)}",)
        if self.function.makes_tail_calls:
            notes += ("tail_calls=True",)
        return super().decorators(cls, accepted, *notes) + ["@visits_with_this"] * self._uses_accept

    # Invocations

    def unmetered_call(self, call: EvaluatedCall, result: Operand, site: int) -> None:
        function, visitor, acceptor = self.function, call.visitor, call.acceptor
        name, more = result.text, call.more_arguments
        if self._count_call() > _MOST_INLINED_CALLS:
            delayed = f"{visitor.text}, {acceptor.text}, {call.extras_text}, None"
            function.assign(result, f"finish(({delayed}))", site)
            return
        if visitor.text == "this" and acceptor.cls not in HOSTED and self._prefers_accept():
            self._uses_accept = True
            fallback = f"finish(meet(this, {acceptor.text}{more}))"
            function.add(Line(f"try: {name} = {acceptor.text}.accept(this{more})", site))
            function.add(Line(f"except AttributeError: {name} = {fallback}", site))
            return
        if visitor.cls is None or visitor.cls in HOSTED:
            step = f"{before_dot(visitor)}.visit({acceptor.text}{more})"
            step += f" if isinstance({visitor.text}, visitor) else {acceptor.text}"
        else:
            step = self.first_step(call)
        function.assign(result, step, site)
        if visitor.cls is not PRIMITIVE:
            function.add(Line(f"if type({name}) is tuple: {name} = finish({name})", site))

    def tail_call(self, call: EvaluatedCall) -> None:
        function, owner = self.function, self.function.owner
        if self.metered:
            super().tail_call(call)
        elif call.visitor.cls is PRIMITIVE:
            function.give_back(self.call(call, None))
        elif owner is None or len(call.extras) != len(self._parameters) - 1:
            super().tail_call(call)
        elif call.visitor.cls is owner and self.is_function(owner):
            self._start_again(call)
            function.release(call.visitor, call.acceptor, *call.extras)
        else:
            if call.visitor.text == "this" and (test := self._same_method_test(call.acceptor)):
                same_method = Branch(test, exits=True)
                function.add(same_method)
                with function.inside(same_method.then):
                    self._start_again(call)
            super().tail_call(call)

    def _count_call(self) -> int:
        function, count = self._calls_so_far
        self._calls_so_far = (self.function, count + 1 if function is self.function else 1)
        return self._calls_so_far[1]

    def _same_method_test(self, acceptor: Operand) -> str | None:
        """A test that dispatch would choose the current method again, where that may well be."""
        if acceptor.exact and acceptor.cls is not self._accepted:
            return None
        if self._accepted in SEALED or self._accepted is CONS:
            return f"type({acceptor.text}) is {self.class_name(self._accepted)}"
        return f"type({acceptor.text}) is type({self._parameters[0]})"

    def _start_again(self, call: EvaluatedCall) -> None:
        """A tail call of the current method is a loop."""
        owner = self.function.owner
        given = dict(zip(self._parameters, (call.acceptor, *call.extras), strict=True))
        if isinstance(owner, AnonymousClass) and owner.captures:
            given["this"] = call.visitor
        if changed := {name: new.text for name, new in given.items() if new.text != name}:
            self.function.add(Line(", ".join(changed.values()), target=", ".join(changed)))
        self.function.add(Line("continue"))
        self.function.loops = True

    def _prefers_accept(self) -> bool:
        """`accept` is fast on objects but slow on numbers and strings. Either way is right."""
        owner = self.function.owner
        assert owner
        if owner not in self._walks_objects:
            accepted = {*owner.methods, *(owner.parent.methods if owner.parent else ())} - {VISITOR}
            self._walks_objects[owner] = bool(accepted) and accepted.isdisjoint(HOSTED)
        return self._walks_objects[owner]
