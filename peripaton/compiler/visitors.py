"""The fast emitter, for runs without exact limits: writes the functions that hold the methods.

A visitor in the form of a switch gets one entry with all its methods. Any other gets a function
for each method. A named class always gets those too, since another module may extend it.
"""

from __future__ import annotations

from collections.abc import Sequence

from peripaton.compiler.forms import Form, tested_classes
from peripaton.compiler.invocations import Routine
from peripaton.compiler.methods import LocalScope
from peripaton.compiler.tail_calls import TailCallEmitter
from peripaton.compiler.tail_graph import TailGroup
from peripaton.frontend.modules import VISITOR, AnonymousClass, CheckedModule, Class
from peripaton.runtime.calls import MOST_PASSED
from translators.python.functions import Operand, PythonFunction
from translators.python.names import Names
from translators.python.statements import Branch, Line


class FastEmitter(TailCallEmitter):
    def __init__(self, module: CheckedModule, names: Names) -> None:
        super().__init__(module, names)
        self._captured: dict[Class, dict[str, Operand]] = {}
        """What was known about the class of each captured variable, where it was captured."""
        self._written_loops: set[TailGroup] = set()

    def is_function(self, cls: Class) -> bool:
        """No class here has the `visit` of metered code."""
        return False

    def create(self, cls: Class, fields: Sequence[Operand], into: str | None) -> Operand:
        if isinstance(cls, AnonymousClass):
            # Only what holds in every copy of the code: a named `this` is exact in just some.
            self._captured[cls] = {
                name: Operand("", each.cls, isinstance(each.cls, AnonymousClass))
                for name, each in zip(cls.captures, fields, strict=True)
            }
        return super().create(cls, fields, into)

    def emit_class(self, cls: Class) -> None:
        self.write_class_statement(cls)
        is_switch = self.forms.form(cls) is Form.SWITCH
        if is_switch:
            self._emit_entry(cls)
        if not (is_switch and isinstance(cls, AnonymousClass)):
            for accepted in cls.methods:
                self._emit_method(cls, accepted)
        group = self.graph.group(cls)
        if group and group.has_shared_loop and group not in self._written_loops:
            self._written_loops.add(group)
            self._emit_loop(group)

    def write_function(self, name: str) -> None:
        if self.routine.selects_this and self.function.owner:
            self.function.decorators.append(f"selects_this({self.class_name(self.function.owner)})")
        if selectors := self.routine.selectors:
            pairs = [f"{placeholder}={cls}" for cls, placeholder in selectors.items()]
            self.function.decorators.append(f"selects({', '.join(pairs)})")
        super().write_function(name)

    def _emit_method(self, cls: Class, accepted: Class) -> None:
        self.function = PythonFunction(self.names, cls)
        acceptor, *extras = arguments = self.parameter_names(cls.methods[accepted])
        self.routine = Routine(arguments)
        self._take_parameters([acceptor, "this"], extras)
        this = Operand("this", cls, exact=isinstance(cls, AnonymousClass))
        self.enter_visitor(this, self._captured.get(cls))
        self._emit_body(cls, accepted)
        self.write_method(cls, accepted)

    def _emit_entry(self, cls: Class) -> None:
        self.function = PythonFunction(self.names, cls)
        first, *others = cls.methods.values()
        arguments = _numbered(len(first.extras)) if others else self.parameter_names(first)
        self.routine = Routine(arguments, {cls: 0})
        self._take_parameters(["this", arguments[0]], arguments[1:])
        self._find_class([cls])
        self._emit_switch(cls, Operand("this", cls, exact=True))
        notes = [self.class_name(cls), str(len(first.extras))]
        if isinstance(cls, AnonymousClass):
            notes += [self.class_name(accepted) for accepted in cls.methods]
        self.function.decorators.append(f"entry({', '.join(notes)})")
        self.write_function(self.names.fresh_global(f"{self.class_name(cls)}_visit"))

    def _emit_loop(self, group: TailGroup) -> None:
        members = list(group.states)
        self.expect_any_caller()
        for cls in members:
            if isinstance(cls, AnonymousClass):
                self.require_class(cls)
        self.function = PythonFunction(self.names)
        self.routine = Routine(_numbered(group.most_extras), group.states, is_shared_loop=True)
        state = ["_state"] * (len(members) > 1)
        self.function.parameters = [*state, "this", *self.routine.arguments]
        self._find_class(members)
        self._emit_states(members, 0, len(members))
        self.write_function(self.loop_name(group))

    def _emit_states(self, members: Sequence[Class], start: int, stop: int) -> None:
        """A binary search for the member that `_state` numbers."""
        if stop - start == 1:
            cls = self.function.owner = members[start]
            this = Operand("this", cls, exact=True) if self.slots(cls) else self.only_value(cls)
            self._emit_switch(cls, this)
            return
        middle = (start + stop) // 2
        branch = Branch(f"_state < {middle}" if middle > 1 else "not _state", exits=True)
        self.function.add(branch)
        with self.function.inside(branch.then):
            self._emit_states(members, start, middle)
        self._emit_states(members, middle, stop)

    def _emit_switch(self, cls: Class, this: Operand) -> None:
        """Tests for each accepted class. Any other is replaced by its nearest accepted ancestor."""
        function, tested = self.function, tested_classes(cls)
        self.enter_visitor(this, self._captured.get(cls))
        for accepted in tested:
            branch = Branch(f"_class is {self.class_name(accepted)}", exits=True)
            function.add(branch)
            with function.inside(branch.then):
                self._emit_body(cls, accepted)
        if cases := self.cases_for(tested):
            is_subclass = f"_class not in {self.others_in(cases)}"
            is_subclass += f" and (_class := {cases}[_class]) is not visitor"
            function.add(Line(f"if {is_subclass}: continue"))
            function.loops = True
        if VISITOR in cls.methods:
            self._emit_body(cls, VISITOR)
        else:
            # After a jump, `_from` is the site of the tail call that has fallen through.
            site = self.site(cls.span, "indirect", "_sites[_from]")
            root_method = f"return_acceptor({self.routine.arguments[0]}, {this.text})"
            function.add(Line(f"return {root_method}", site))

    def _emit_body(self, cls: Class, accepted: Class) -> None:
        method = cls.methods[accepted]
        arguments = [Operand(name) for name in self.routine.arguments[: 1 + len(method.extras)]]
        with LocalScope(self.function) as scope:
            self.enter_method(scope, cls, accepted, arguments)
            self.tail(method.body)

    def _take_parameters(self, leading: Sequence[str], extras: Sequence[str]) -> None:
        self.function.parameters = [*leading, *extras[:MOST_PASSED]]
        if len(extras) > MOST_PASSED:
            self.function.parameters.append("extras")
            self.unpack("extras", extras[MOST_PASSED:])

    def _find_class(self, switches: Sequence[Class]) -> None:
        if any(tested_classes(cls) for cls in switches):
            self.function.prologue.append(
                Line(f"type({self.routine.arguments[0]})", None, "_class")
            )


def _numbered(extras: int) -> list[str]:
    """Parameters for methods that share a function, and may each have their own names for them."""
    return ["acceptor", *[f"_extra{number + 1}" for number in range(extras)]]
