"""The part of the fast emitter that puts a visitor's methods in place of its invocation.

    (visitor { (Some s -> s.value) (None -> 0) } found) + 1

becomes

    _1 = type(found)
    if _1 is not Some and _1 is not None_: _1 = cases[_1]
    if _1 is Some: _2 = found.value
    elif _1 is None_: _2 = 0
    else: _2 = fall_through("<visitor>", found)

Each site in an inlined method records the invocation, so it still appears in call stacks.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from contextlib import ExitStack, contextmanager
from functools import partial

from peripaton.compiler.expressions import AnyInvocation, extras_of
from peripaton.compiler.forms import last_calls, tested_classes
from peripaton.compiler.invocations import InvocationEmitter, entry_call
from peripaton.compiler.methods import LocalScope, takes_all_alike
from peripaton.frontend.modules import SEALED, VISITOR, AnonymousClass, Class
from peripaton.frontend.syntax import (
    COMPARISONS,
    Binary,
    Expr,
    ExtraInvocation,
    Literal,
    Logical,
    Method,
    Not,
)
from translators.python.emitter import EvaluatedCall, string_text
from translators.python.functions import Operand
from translators.python.statements import Branch, Line
from visicalc.syntax import Invocation, Variable


class InliningEmitter(InvocationEmitter):
    def invocation(self, expr: AnyInvocation, into: str | None) -> Operand:
        cls = self.inlined(expr)
        if cls is None:
            return super().invocation(expr, into)
        with LocalScope(self.function) as scope:
            call, site = self._begin(scope, expr, cls)
            result = self.function.target(into)

            def emit_body(body: Expr) -> None:
                with self._within(cls, site):
                    self.assign(body, result.text)

            self._inline(call, cls, emit_body, partial(self.function.assign, result, site=site))
        return result

    def condition(self, expr: Expr) -> Branch:
        """An inlined method that ends in a test need not make a `Bool` of it."""
        if not (isinstance(expr, Invocation | ExtraInvocation) and (cls := self.inlined(expr))):
            return super().condition(expr)
        function = self.function
        with LocalScope(function) as scope:
            call, site = self._begin(scope, expr, cls)
            # The call and the condition have the same place, so one site serves for both.
            rare = f"truth_of({entry_call(call, '_visit')})" if call.visitor.cls else None
            if test := self._class_test(cls, [call.acceptor, *call.extras], rare):
                return Branch(test, site)
            if takes_all_alike(cls) and _is_test(body := cls.methods[VISITOR].body):
                self.enter_method(scope, cls, VISITOR, [call.acceptor, *call.extras])
                with self._within(cls, site):
                    return self.test(body)
            flag = scope.hold(function.target(None))
            truth_site = self.site(expr.span, "condition", flag.text)

            def take_truth(text: str) -> None:
                function.assign(flag, text, site)
                function.assign(flag, f"{flag.text}._truth", truth_site)

            def emit_body(body: Expr) -> None:
                with self._within(cls, site):
                    if _is_test(body):
                        self.assign_test(flag, self.test(body))
                        return
                    self.assign(body, flag.text)
                function.assign(flag, f"{flag.text}._truth", truth_site)

            self._inline(call, cls, emit_body, take_truth)
        return Branch(flag.text)

    def inline_tail_call(self, expr: AnyInvocation, cls: AnonymousClass) -> None:
        with LocalScope(self.function) as scope:
            call, site = self._begin(scope, expr, cls)

            def emit_body(body: Expr) -> None:
                with self._within(cls, site):
                    self.tail(body)

            def give_back(text: str) -> None:
                self.function.add(Line(f"return {text}", site))

            self._inline(call, cls, emit_body, give_back, exits=True)

    def inlined(self, expr: AnyInvocation) -> AnonymousClass | None:
        """Code outside any method runs only once, so nothing is inlined there."""
        if self.function.owner is None:
            return None
        cls = self.forms.inlined(expr, self.module)
        return cls if cls or id(expr) in self.replacing else self.forms.peeled(expr, self.module)

    def cases_for(self, tested: Sequence[Class]) -> str | None:
        """The global `Cases` for these classes. None if none of them can have a subclass."""
        if SEALED.issuperset(tested):
            return None
        names = ", ".join([self.class_name(accepted) for accepted in tested])
        return self.global_holding(f"Cases({names})", "cases")

    def others_in(self, cases: str) -> str:
        return self.global_holding(f"{cases}.others", "others")

    def falling_through(self, cls: Class, acceptor: str) -> str:
        name = cls.held_by if isinstance(cls, AnonymousClass) and cls.held_by else cls.name
        return f"fall_through({string_text(name)}, {acceptor})"

    def _is_other(self, found: str, table: str) -> str:
        """A test that the class `found` extends none of the classes in a `Cases`."""
        return f"{found} in {self.others_in(table)} or {table}[{found}] is visitor"

    def _class_test(
        self, cls: Class, arguments: Sequence[Operand], rare: str | None = None
    ) -> str | None:
        """One Python expression, for a visitor that only tells classes apart, as `isSome` does.

        `rare` is an expression for subclasses, and for the method that takes any acceptor.
        """
        tested, home = tested_classes(cls), self.forms.home(cls.span.source)
        if not tested:
            return None

        def answer(accepted: Class) -> str | None:
            method = cls.methods[accepted]
            given = zip([method.alias, *method.extras], arguments, strict=True)
            known = {name.text: operand for name, operand in given if name}
            match method.body:
                case Literal(bool(truth)):
                    return str(truth)
                case Invocation(callee, Variable(name)) as call if name in known:
                    inner = self.forms.inlined(call, home)
                    if inner and self.is_set(home.constant_at(callee)):
                        return self._class_test(inner, [known[name]])
                case _:
                    pass
            return None

        text = rare
        if VISITOR in cls.methods and (default := answer(VISITOR)):
            if not (table := self.cases_for(tested)):
                text = default
            elif rare:
                is_other = self._is_other(f"type({arguments[0].text})", table)
                text = f"({default} if {is_other} else {rare})"
        for accepted in reversed(tested):
            if not (text and (then := answer(accepted))):
                return None
            text = _either(f"type({arguments[0].text}) is {self.class_name(accepted)}", then, text)
        return text

    def _begin(
        self, scope: LocalScope, expr: AnyInvocation, cls: AnonymousClass
    ) -> tuple[EvaluatedCall, int]:
        """Evaluates the invocation's parts. A visitor that is written there is never made."""
        for method in cls.methods.values():
            self.replacing.update(map(id, last_calls(method.body)))
        visitor = Operand("None")
        if self.module.constant_at(expr.visitor):
            visitor = scope.hold(self.value(expr.visitor))
        acceptor, *extras = [scope.hold(self.value(e)) for e in (expr.acceptor, *extras_of(expr))]
        if visitor.cls and not cls.is_fn:
            scope.bind("this", visitor)
        call = EvaluatedCall(expr.span, visitor, acceptor, extras)
        return call, self.call_site(call, self.kind_of(expr))

    @contextmanager
    def _within(self, cls: Class, site: int) -> Iterator[None]:
        """Context manager: emits code of the module that `cls` is from, called from `site`."""
        outer = self.module, self.classes, self.within
        self.module = self.forms.home(cls.span.source)
        self.classes = self.module.scope.classes
        if self.sites[site].kind == "call":
            self.within = site
        yield
        self.module, self.classes, self.within = outer

    def _inline(
        self,
        call: EvaluatedCall,
        cls: Class,
        emit_body: Callable[[Expr], None],
        emit_result: Callable[[str], object],
        *,
        exits: bool = False,
    ) -> None:
        """`emit_result` takes an expression for the result, in the cases that are not inlined."""
        function, acceptor = self.function, call.acceptor

        def emit_method(accepted: Class) -> None:
            if accepted not in cls.methods:
                emit_result(self.falling_through(cls, acceptor.text))
                return
            with LocalScope(function) as scope:
                self.enter_method(scope, cls, accepted, [acceptor, *call.extras])
                emit_body(cls.methods[accepted].body)

        tested = tested_classes(cls)
        if (acceptor.cls and acceptor.exact) or not tested:
            emit_method(cls.dispatch(acceptor.cls or VISITOR).accepted)
            return
        found = function.assign(function.target(None), f"type({acceptor.text})")
        function.release(found)  # Each test comes before any code that could use it again.
        cases = [(f"{found.text} is {self.class_name(each)}", each) for each in tested]
        # A constant exists, so it can be called for a subclass. Any other visitor must look it up.
        may_call = call.visitor.cls is not None and not SEALED.issuperset(tested)
        table = self.cases_for(tested)
        if table and not may_call:
            tests = [f"{found.text} is not {self.class_name(each)}" for each in tested]
            tests += [f"{found.text} not in {self.others_in(table)}"] * (VISITOR in cls.methods)
            function.add(Line(f"if {' and '.join(tests)}: {found.text} = {table}[{found.text}]"))
        elif table and VISITOR in cls.methods and not _is_an_error(cls.methods[VISITOR]):
            cases.append((self._is_other(found.text, table), VISITOR))
        with ExitStack() as otherwise:
            for test, accepted in cases:
                function.add(branch := Branch(test, exits=exits))
                with function.inside(branch.then):
                    emit_method(accepted)
                otherwise.enter_context(function.inside(branch.otherwise))
            if may_call:
                emit_result(entry_call(call, "_visit"))
            else:
                emit_method(VISITOR)


def _either(test: str, then: str, otherwise: str) -> str:
    """A conditional expression on truth values, with no more jumps than it needs."""
    if otherwise == "False":
        return f"({test})" if then == "True" else f"({test} and {then})"
    return f"({test} or {otherwise})" if then == "True" else f"({then} if {test} else {otherwise})"


def _is_an_error(catch_all: Method) -> bool:
    """A guess: such a method usually just calls a helper, and is too rare to be worth inlining."""
    return isinstance(catch_all.body, Invocation | ExtraInvocation)


def _is_test(expr: Expr) -> bool:
    """Whether an expression can only give a `Bool`."""
    if isinstance(expr, Literal):
        return isinstance(expr.value, bool)
    is_comparison = isinstance(expr, Binary) and expr.operator in COMPARISONS
    return is_comparison or isinstance(expr, Logical | Not)
