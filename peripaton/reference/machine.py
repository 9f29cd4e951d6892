"""The reference engine: an abstract machine with its own stack, written to be read.

A frame is an expression and the frame that waits for it. The values of the parts that it has
evaluated so far are on top of a stack of values.

`_advance` looks at the top frame and does one of three things:

    frame.part(e)       asks for the value of a part, and is looked at again when it has it
    frame.become(e)     leaves the rest of the work to e, which is why tail calls take no space
    a value             is the frame's result, and goes to the frame that waits
"""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any, Protocol

from peripaton.frontend.imports import with_dependencies
from peripaton.frontend.loader import Loader
from peripaton.frontend.modules import PRIMITIVES, AnonymousClass, CheckedModule, Class, Constant
from peripaton.frontend.syntax import (
    AnonymousVisitor,
    Binary,
    Expr,
    ExtraInvocation,
    Function,
    Gensym,
    If,
    Let,
    ListLiteral,
    Literal,
    Logical,
    Method,
    Negative,
    Not,
    PatternLet,
    Select,
    This,
)
from peripaton.halting import Halted, blaming_input, run_error
from peripaton.reference.catching import catching_frame, is_catch, unwind
from peripaton.reference.frames import Environment, Frame, VariableSlots
from peripaton.reference.heap import Heap, held_names
from peripaton.reference.lets import advance_let, advance_pattern_let
from peripaton.runtime.operations import (
    apply_operator,
    negate,
    select_field,
    truth_of,
    unset_constant,
    wrong_extras,
)
from peripaton.runtime.primitives import World
from peripaton.runtime.streams import STANDARD_STREAMS, Streams
from peripaton.runtime.values import (
    Fault,
    Halt,
    Unit,
    list_of,
    literal_value,
    name_in_errors,
    note_holder,
)
from visicalc.classes import Choice
from visicalc.limits import DEFAULT_LIMITS, Limits
from visicalc.limits.budget import Budget, Call, waiting_calls
from visicalc.source import Source, Span
from visicalc.syntax import Acceptor, Creation, Invocation, Variable


class Observer(Protocol):
    """Watches a run. A tail call reuses its caller's `Call`, so the two return only once."""

    def invoked(
        self, call: Call, span: Span, values: Sequence[Any], choice: Choice[Method] | None
    ) -> None:
        """`values` are the visitor, the acceptor and the extras. A primitive has no `choice`."""

    def returned(self, call: Call, value: Any) -> None: ...

    def abandoned(self, call: Call, fault: Fault) -> None:
        """A fault that is caught has ended `call`, and all the calls within it."""


class Machine:
    def __init__(
        self,
        limits: Limits = DEFAULT_LIMITS,
        arguments: Sequence[str] = (),
        observer: Observer | None = None,
        *,
        streams: Streams = STANDARD_STREAMS,
    ) -> None:
        self.limits = limits
        self.observer = observer
        self.heap = Heap()
        self._world = World(arguments, streams)
        self._budget = Budget(limits)
        self._constants = {each: self._world.primitives[each.name] for each in PRIMITIVES.constants}
        self._modules = {PRIMITIVES.source: PRIMITIVES}
        self._defined = {PRIMITIVES}
        self._layouts: dict[tuple[Class, Class, Class], VariableSlots] = {}

    def run_source(self, source: Source) -> Any:
        return self.run_module(Loader().load(source))

    def run_module(self, module: CheckedModule) -> Any:
        self._budget = Budget(self.limits)
        with blaming_input():
            for needed in with_dependencies(module, skip=lambda each: each in self._defined):
                self._define(needed)
            return self._evaluate(module.syntax.main, module) if module.syntax.main else Unit()

    def value_of(self, constant: Constant) -> Any:
        if constant not in self._constants:
            raise unset_constant(constant.name)
        return self._constants[constant]

    def _define(self, module: CheckedModule) -> None:
        self._modules[module.source] = module
        for constant, definition in zip(module.constants, module.syntax.definitions, strict=True):
            self._constants[constant] = self._evaluate(definition.value, module)
            note_holder(self._constants[constant], constant.name)
        self._defined.add(module)

    def _evaluate(self, expr: Expr, module: CheckedModule) -> Any:
        frame = Frame(expr, Environment(VariableSlots(module), [], None), None)
        values: list[Any] = []
        while True:
            try:
                outcome = self._advance(frame, values)
            except Fault as fault:
                frame = self._recover(fault, frame, values)
                continue
            except Halt as halt:
                raise Halted(halt.message, halt.status) from None
            if frame.done and not (type(outcome) is Frame and outcome.waiting is frame):
                del values[-frame.done :]
            if type(outcome) is Frame:
                frame = outcome
                continue
            call = frame.environment.call
            if self.observer and call and call is not frame.awaiting_call:
                self.observer.returned(call, outcome)
            if frame.waiting is None:
                return outcome
            frame = frame.waiting
            frame.done += 1
            values.append(outcome)

    def _recover(self, fault: Fault, frame: Frame, values: list[Any]) -> Frame:
        """Goes on from the `catch` that takes a fault, or else ends the run."""
        if not (caught := unwind(fault, frame, values, self.heap)):
            calls = waiting_calls(frame.environment.call)
            raise run_error(fault, _place_of_fault(frame), calls) from None
        if self.observer:
            self.observer.abandoned(caught[1], fault)
        return caught[0]

    def _advance(self, frame: Frame, values: list[Any]) -> Any:
        expr, environment, done = frame.expr, frame.environment, frame.done
        module = environment.layout.module
        if constant := module.constant_at(expr):
            return self.value_of(constant)
        match expr:
            case Variable():
                return environment.look_up(expr.name)
            case Invocation() | ExtraInvocation():
                if done < 2:
                    return frame.part(expr.acceptor if done else expr.visitor)
                if isinstance(expr, ExtraInvocation) and done - 2 < len(expr.extras):
                    return frame.part(expr.extras[done - 2])
                return self._invoke(frame, values[-done:])
            case Binary():
                if done < 2:
                    return frame.part(expr.right if done else expr.left)
                return apply_operator(expr.operator, values[-2], values[-1])
            case Literal():
                return literal_value(expr.value)
            case Select():
                if not done:
                    return frame.part(expr.target)
                return select_field(values[-1], expr.field.text)
            case This():
                return environment.look_up("this")
            case Acceptor():
                return environment.look_up("acceptor")
            case If():
                if not done:
                    return frame.part(expr.condition)
                return frame.become(expr.consequent if truth_of(values[-1]) else expr.alternative)
            case Creation():
                if done < len(expr.arguments):
                    return frame.part(expr.arguments[done])
                fields = values[len(values) - done :]
                return self.heap.create(module.scope.classes[expr.class_name.text], fields)
            case Let():
                return advance_let(frame, expr, values)
            case PatternLet():
                return advance_pattern_let(frame, expr, values, self.heap)
            case AnonymousVisitor() | Function():
                cls = module.class_of(expr)
                return self.heap.create(cls, [environment.look_up(name) for name in cls.captures])
            case ListLiteral():
                if done < len(expr.items):
                    return frame.part(expr.items[done])
                return list_of(*values[len(values) - done :])
            case Logical():
                if not done:
                    return frame.part(expr.left)
                is_settled = truth_of(values[-1]) == (expr.operator == "or") or done == 2
                return values[-1] if is_settled else frame.part(expr.right)
            case Not():
                return literal_value(not truth_of(values[-1])) if done else frame.part(expr.operand)
            case Negative():
                return negate(values[-1]) if done else frame.part(expr.operand)
            case Gensym():
                return self._world.gensym()

    def _invoke(self, frame: Frame, parts: list[Any]) -> Any:
        this, acceptor, *extras = parts
        cls, acceptor_class = self.heap.class_of(this), self.heap.class_of(acceptor)
        span, current = frame.expr.span, frame.environment.call
        call = self._budget.spend(span, current, frame.awaiting_call)
        choice = None if self.heap.is_primitive(this) else cls.dispatch(acceptor_class)
        if choice and choice.falls_through:
            self._budget.allow_fall_through(
                name_in_errors(this), acceptor_class.name, span, current
            )
        if self.observer:
            self.observer.invoked(call, span, parts, choice)
        if choice is None and is_catch(parts):
            return catching_frame(frame, call, parts)
        if choice is None or choice.falls_through:
            result = acceptor if choice else this.visit(acceptor, tuple(extras) or None)
            if self.observer and call is not current:
                self.observer.returned(call, result)
            return result
        method = choice.method
        if len(extras) != len(method.extras):
            raise wrong_extras(this, acceptor, len(method.extras), len(extras))
        layout = self._layout(cls, choice)
        variables = [
            *self.heap.held_by(this),
            *(() if _is_fn(cls) else (this, acceptor)),
            *((acceptor,) if method.alias else ()),
            *extras,
        ]
        return frame.become(method.body, Environment(layout, variables, call))

    def _layout(self, cls: Class, choice: Choice[Method]) -> VariableSlots:
        if (key := (cls, choice.owner, choice.accepted)) not in self._layouts:
            method = choice.method
            names = [
                *held_names(cls),
                *(() if _is_fn(cls) else ("this", "acceptor")),
                *((method.alias.text,) if method.alias else ()),
                *(extra.text for extra in method.extras),
            ]
            self._layouts[key] = VariableSlots(self._modules[choice.owner.span.source], names)
        return self._layouts[key]


def _is_fn(cls: Class) -> bool:
    return isinstance(cls, AnonymousClass) and cls.is_fn


def _place_of_fault(frame: Frame) -> Span:
    """The operand that is not a `Bool`, the pattern that does not fit, or else the whole form."""
    match frame.expr:
        case If(condition) | Not(condition):
            return condition.span
        case PatternLet(pattern):
            return pattern.span
        case Logical(_, left, right):
            return (left, right)[frame.done - 1].span
        case _:
            return frame.expr.span
