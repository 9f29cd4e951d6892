"""The reference engine: an abstract machine with its own stack, written to be read.

A frame is an expression and the frame that waits for it. The values of its finished parts are the
last on a stack of values. `_advance` looks at the top frame and does one of three things:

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
    Select,
    This,
)
from peripaton.halting import Halted, blaming_input
from peripaton.reference.frames import Environment, Frame, VariableSlots
from peripaton.reference.heap import Heap, held_names
from peripaton.runtime.operations import (
    apply_operator,
    negate,
    select_field,
    truth_of,
    unset_constant,
    wrong_extras,
)
from peripaton.runtime.primitives import Halt, World
from peripaton.runtime.streams import STANDARD_STREAMS, Streams
from peripaton.runtime.values import Fault, Unit, list_of, literal_value
from visicalc.classes import Choice
from visicalc.diagnostics import Diagnostic, RunError
from visicalc.limits import DEFAULT_LIMITS, Limits
from visicalc.limits.budget import Budget, Call, waiting_calls
from visicalc.source import Source, Span
from visicalc.syntax import Acceptor, Creation, Invocation, Variable


class Observer(Protocol):
    """Watches a run. A tail call has its caller's `Call`, and they return as one."""

    def invoked(
        self, call: Call, span: Span, values: Sequence[Any], choice: Choice[Method] | None
    ) -> None:
        """`values` are the visitor, the acceptor and the extras. A primitive has no `choice`."""

    def returned(self, call: Call, value: Any) -> None: ...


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
        self._defined.add(module)

    def _evaluate(self, expr: Expr, module: CheckedModule) -> Any:
        frame = Frame(expr, Environment(VariableSlots(module), [], None), None)
        values: list[Any] = []
        try:
            while True:
                outcome = self._advance(frame, values)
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
        except Fault as fault:
            span, calls = _place_of_fault(frame), waiting_calls(frame.environment.call)
            raise RunError(Diagnostic(fault.message, span, fault.hint, calls)) from None
        except Halt as halt:
            raise Halted(halt.message, halt.status) from None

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
                return _advance_let(frame, expr, values)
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
            self._budget.allow_fall_through(cls, acceptor_class, span, current)
        if self.observer:
            self.observer.invoked(call, span, parts, choice)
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


def _advance_let(frame: Frame, let: Let, values: list[Any]) -> Any:
    """Each value changes places with the one that it hides, until the body is done."""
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


def _place_of_fault(frame: Frame) -> Span:
    """A value that is no `Bool` is blamed itself; otherwise the whole construct is."""
    match frame.expr:
        case If(condition) | Not(condition):
            return condition.span
        case Logical(_, left, right):
            return (left, right)[frame.done - 1].span
        case _:
            return frame.expr.span
