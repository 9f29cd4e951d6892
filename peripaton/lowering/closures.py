"""Closure conversion: turns anonymous visitors into classes, as rule 4 does with abstractions.

    def adder = fn n -> fn m -> n + m

becomes

    Adder : visitor { (visitor -> new AdderFn[acceptor]) }
    AdderFn : visitor { n; (visitor -> n + acceptor) }
    def adder = new Adder[]

A value of such a class would print as `new Adder[]`, not as `<fn>`. So wherever the value could be
printed, it is wrapped in an `fn` that forwards each acceptor to it.
"""

from __future__ import annotations

from collections.abc import Sequence

from peripaton.frontend.syntax import AnonymousVisitor, Expr, ExtraInvocation, Function, Let, Method
from peripaton.frontend.walk import parts, with_body, with_parts
from peripaton.lowering.program import Kind, Program, capitalised, this_of
from peripaton.lowering.trees import invoke, mentioned
from visicalc.syntax import ROOT, Creation, Invocation, Name, Variable

Closure = Function | AnonymousVisitor


def remove_closures(program: Program, *, disguise: bool) -> None:
    """With `disguise`, closures that could be printed get the wrapper described above."""
    _ClosureConverter(program, disguise).convert()


class _ClosureConverter:
    def __init__(self, program: Program, disguise: bool) -> None:
        self._program = program
        self._disguise = disguise
        catch = program.primitive("catch").name
        self._can_catch = catch in mentioned(*program.bodies())
        self._bare: dict[str, Closure] = {}
        """The variables that hold a closure without its wrapper."""

    def convert(self) -> None:
        constants = self._program.constants
        self._bare |= {name: e for name, e in constants.items() if isinstance(e, Closure)}
        self._program.transform(self._body)

    def _body(self, body: Expr) -> Expr:
        program = self._program
        if program.current not in self._bare:
            return self._value(body)
        creation = self._creation(self._bare[program.current], capitalised(program.current))
        if program.current in program.wanted:
            program.wanted.add(creation.class_name.text)
        return creation

    def _value(self, expr: Expr) -> Expr:
        """Converts an expression whose value could end up printed."""
        match expr:
            case Variable(name):
                return self._wrapped(expr, self._bare[name]) if name in self._bare else expr
            case Function() | AnonymousVisitor():
                return self._wrapped(self._visitor(expr), expr)
            case Invocation() | ExtraInvocation():
                visitor = self._visitor(expr.visitor)
                return with_parts(expr, [visitor, *[self._value(e) for e in parts(expr)[1:]]])
            case Let(bindings, body):
                values: list[Expr] = []
                for binding in bindings:
                    if isinstance(binding.value, Closure):
                        self._bare[binding.name.text] = binding.value
                        values.append(self._creation(binding.value, capitalised(binding.name.text)))
                    else:
                        values.append(self._value(binding.value))
                return with_parts(expr, [*values, self._value(body)])
            case _:
                return with_parts(expr, [self._value(part) for part in parts(expr)])

    def _visitor(self, expr: Expr) -> Expr:
        """Converts an expression whose value is only invoked."""
        if isinstance(expr, Closure):
            context = self._program.current and capitalised(self._program.current)
            return self._creation(expr, context + _kind_of(expr))
        return expr if isinstance(expr, Variable) else self._value(expr)

    def _creation(self, closure: Closure, name: str) -> Creation[Expr]:
        program = self._program
        methods: Sequence[Method]
        if isinstance(closure, Function):
            methods = [Method(Name(ROOT), closure.body, closure.parameter, closure.extras)]
        else:
            methods = closure.methods
            self._bare.update((this_of(method), closure) for method in methods)
        methods = [with_body(method, self._value(method.body)) for method in methods]
        captured, origin = program.captured(methods), program.classes.get(program.current)
        cls = program.add_class(name, captured, kind=Kind.CLOSURE, after=origin)
        cls.span, cls.methods = closure.span, {method.accepts.text: method for method in methods}
        cls.notation = f"<{_kind_of(closure).lower()}>"
        return program.own_value(cls)

    def _wrapped(self, value: Expr, closure: Closure) -> Expr:
        """Closures of one kind share a wrapper, so that `=` compares what it wraps."""
        if not self._disguise:
            return value
        accepted = self._forwarded(closure)

        def wrapper(_: object, inner: Variable) -> Expr:
            names = [Name(self._program.fresh("x")) for _ in accepted]
            forwards = [invoke(inner, Variable(x.text)) for x in names]
            if isinstance(closure, Function):
                return Function(names[0], (), forwards[0])
            return AnonymousVisitor(tuple(map(Method, map(Name, accepted), forwards, names)))

        # A name's spelling ends at its `#`, so what follows only tells the wrappers apart.
        name = f"As{_kind_of(closure)}#{' '.join(accepted)}"
        return invoke(self._program.helper(name, wrapper), value)

    def _forwarded(self, closure: Closure) -> list[str]:
        """The classes that a wrapper has methods for. Only `catch` can tell these from the root."""
        if isinstance(closure, Function) or not self._can_catch:
            return [ROOT]
        own = [method.accepts.text for method in closure.methods]
        return [*own, self._program.base_of_messages().name]


def _kind_of(closure: Closure) -> str:
    return "Fn" if isinstance(closure, Function) else "Visitor"
