"""`:step`, for an expression that may use all that the session has defined.

An expression that uses only VisiCalc is reduced by the small-step relation. Any other is traced by
the reference machine, working on the compiled engine's own values. So no constant is evaluated a
second time, and later entries can use the values that the trace makes.
"""

from __future__ import annotations

from typing import Any, cast

from peripaton.compiler.compilation import export_key
from peripaton.explain.page import Page
from peripaton.explain.reduction import show_reduction
from peripaton.explain.trace import Tracer
from peripaton.frontend.modules import VISITOR, AnonymousClass, CheckedModule, Class, Constant
from peripaton.frontend.syntax import Expr
from peripaton.reference.heap import Heap
from peripaton.reference.machine import Machine
from peripaton.repl.session import Session
from peripaton.runtime.values import class_name
from visicalc import syntax as calculus
from visicalc.checker import CheckedProgram
from visicalc.limits import Limits, deep_syntax
from visicalc.syntax import Acceptor, Creation, Invocation, Name, Variable

_MOST_PARTS = 100_000
"""Limits the size of constants' values as terms. With shared parts, it can be exponential."""


class SessionHeap(Heap):
    """Represents values by the same Python classes as the session's compiled engine does."""

    def __init__(self, session: Session) -> None:
        super().__init__()
        for source, module in session.modules.items():
            exports = session.engine.exports[source]
            for cls in (*module.classes, *module.literals.values()):
                if layout := exports.get(export_key(cls)):
                    self._layouts[cls], self._classes[layout] = layout, cls

    def is_primitive(self, value: Any) -> bool:
        return class_name(value).startswith("<primitive")


class _SessionMachine(Machine):
    def __init__(self, session: Session, limits: Limits) -> None:
        super().__init__(limits)
        self.heap = SessionHeap(session)
        self._engine = session.engine
        self._world = session.engine.world
        self._modules = session.modules
        self._defined = set(session.modules.values())

    def value_of(self, constant: Constant) -> Any:
        return self._engine.value_of(constant)


def step(
    page: Page, session: Session, module: CheckedModule, limits: Limits, *, library: bool
) -> Any:
    """Shows the steps of a prepared module's main expression, and gives its value."""
    machine = _SessionMachine(session, limits)
    if program := _Calculus(session, machine.heap).program(module):
        show_reduction(page, program, limits)
        return session.evaluate(module)  # The calculus has no effects.
    tracer = Tracer(page, machine, session.classes().naming, library=library)
    return tracer.show(lambda: machine.run_module(module))


class _BeyondTheCalculus(Exception):
    pass


class _Calculus:
    """Gathers the VisiCalc program that an expression amounts to, if there is one."""

    def __init__(self, session: Session, heap: Heap) -> None:
        self._session = session
        self._heap = heap
        self._classes: dict[str, Class] = {VISITOR.name: VISITOR}
        self._unread: list[Class] = []
        self._room = _MOST_PARTS

    def program(self, module: CheckedModule) -> CheckedProgram | None:
        assert module.syntax.main
        try:
            with deep_syntax(module.syntax.span):
                main = self._expression(module.syntax.main, module, in_method=False)
                while self._unread:
                    self._read_methods(self._unread.pop())
        except _BeyondTheCalculus:
            return None
        # Its methods are Peripaton's nodes, but hold only the calculus's forms.
        classes = cast(Any, self._classes)
        return CheckedProgram(calculus.Program((), main, span=module.syntax.span), classes)

    def _read_methods(self, cls: Class) -> None:
        for method in cls.methods.values():
            if method.alias or method.extras:
                raise _BeyondTheCalculus
            self._expression(method.body, self._session.modules[cls.span.source], in_method=True)

    def _expression(self, expr: Expr, module: CheckedModule, *, in_method: bool) -> calculus.Expr:
        """`expr`, with the values of its constants in their places."""
        constant = module.constant_at(expr)
        match expr:
            case _ if constant and not in_method:
                return self._value(self._session.engine.value_of(constant))
            case Variable() | Acceptor() if not constant:
                return expr
            case Invocation(visitor, acceptor):
                parts = [
                    self._expression(e, module, in_method=in_method) for e in (visitor, acceptor)
                ]
                return Invocation(parts[0], parts[1], span=expr.span)
            case Creation(name, arguments) if "." not in name.text:
                self._use(module.scope.classes[name.text])
                parts = [self._expression(e, module, in_method=in_method) for e in arguments]
                return Creation(name, tuple(parts))
            case _:
                raise _BeyondTheCalculus

    def _value(self, value: Any) -> calculus.Expr:
        cls = self._heap.class_of(value)
        self._use(cls)
        self._room -= 1
        if self._room < 0:
            raise _BeyondTheCalculus
        fields = [self._value(getattr(value, slot)) for slot in value.__slots__]
        return Creation(Name(cls.name), tuple(fields))

    def _use(self, used: Class) -> None:
        """Adds a class and its ancestors. VisiCalc needs each to be declared and uniquely named."""
        for cls in used.lineage():
            if self._classes.get(cls.name) is cls:
                return
            is_declared = cls.span.source in self._session.modules
            if cls.name in self._classes or not is_declared or isinstance(cls, AnonymousClass):
                raise _BeyondTheCalculus
            self._classes[cls.name] = cls
            self._unread.append(cls)
