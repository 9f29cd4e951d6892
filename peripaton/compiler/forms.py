"""Decides the form in which each visitor is compiled, and which invocations are inlined.

switch    All its methods are in one function, which tests the acceptor's class.
selector  Each method is a function, found through a selector on the acceptor's class.
table     The same, but found in the visitor's table, since a number or a string has no selectors.
"""

from __future__ import annotations

from collections.abc import Collection
from enum import Enum, auto
from typing import NamedTuple

from peripaton.compiler.expressions import AnyInvocation, extras_of
from peripaton.compiler.methods import HOSTED
from peripaton.frontend.imports import nearest_first
from peripaton.frontend.modules import PRIMITIVE, VISITOR, AnonymousClass, CheckedModule, Class
from peripaton.frontend.syntax import (
    AnonymousVisitor,
    Expr,
    ExtraInvocation,
    Function,
    If,
    Let,
    Method,
    PatternLet,
    Select,
    This,
)
from peripaton.frontend.walk import parts, walk
from peripaton.runtime.calls import MOST_PASSED
from visicalc.source import Source
from visicalc.syntax import Acceptor, Invocation, Variable

_MOST_TESTS = 3
"""With more classes to test for, a selector is faster."""

_MOST_TESTS_WITHOUT_SELECTOR = 16
"""With more, a table is faster."""

_TOO_LARGE = 33
"""A constant with this many nodes, counting those of what it invokes, is not inlined."""

_INVOCATIONS = (Invocation, ExtraInvocation)
_LITERALS = (AnonymousVisitor, Function)


class Form(Enum):
    SWITCH = auto()
    SELECTOR = auto()
    TABLE = auto()


class Leaf(NamedTuple):
    """A method that only gives its acceptor, or a field of it. Half a tree's nodes are leaves."""

    accepted: Class
    field: str | None


def _as_leaf(accepted: Class, method: Method) -> Leaf | None:
    meanings: dict[str, Leaf | None] = {}
    if method.alias:
        meanings[method.alias.text] = Leaf(accepted, None)
    meanings |= {extra.text: None for extra in method.extras}
    body = method.body
    if let := method.head_pattern:
        body, fields = let.body, zip(let.pattern.names, accepted.fields, strict=True)
        meanings |= {name.text: Leaf(accepted, field) for name, field in fields}

    def meaning(expr: Expr) -> Leaf | None:
        if isinstance(expr, Variable):
            return meanings.get(expr.name)
        return Leaf(accepted, None) if isinstance(expr, Acceptor) else None

    if isinstance(body, Select) and meaning(body.target) == Leaf(accepted, None):
        return Leaf(accepted, body.field.text) if body.field.text in accepted.layout else None
    return meaning(body)


def last_calls(body: Expr) -> list[AnyInvocation]:
    """The invocations in tail position."""
    calls: list[AnyInvocation] = []
    pending = [body]
    while pending:
        match expr := pending.pop():
            case Invocation() | ExtraInvocation():
                calls.append(expr)
            case If():
                pending += (expr.alternative, expr.consequent)
            case Let() | PatternLet():
                pending.append(expr.body)
            case _:
                pass
    return calls


def is_primitive(expr: Expr, module: CheckedModule) -> bool:
    constant = module.constant_at(expr)
    return constant is not None and constant.cls is PRIMITIVE


def tested_classes(cls: Class) -> list[Class]:
    """The classes that a switch tests for. Those without fields are usually the rarer cases."""
    specific = [accepted for accepted in cls.methods if accepted is not VISITOR]
    return sorted(specific, key=lambda accepted: not (accepted.layout or accepted in HOSTED))


class Forms:
    """Of another module it reads only what `interface` keeps: heads, and small constants."""

    def __init__(self, module: CheckedModule) -> None:
        self._module = module
        self._homes: dict[Source, CheckedModule] = {}
        self._unseen = nearest_first(module)
        self._accepted_kinds: dict[Class, frozenset[str]] = {VISITOR: frozenset()}
        self._extras: dict[Class, int | None] = {}
        self._forms: dict[Class, Form] = {}
        self._sizes: dict[Class, int] = {}
        self._is_small_loop: dict[Class, bool] = {}
        self._uses_this: dict[Class, bool] = {}

    def is_own(self, cls: Class) -> bool:
        return cls.span.source is self._module.source

    def extras(self, cls: Class) -> int | None:
        """How many extras its methods take, if they agree and none of them is inherited."""
        if cls not in self._extras:
            counts = {len(method.extras) for method in cls.methods.values()}
            is_whole = cls.parent is not None and not self._kinds(cls.parent)
            self._extras[cls] = counts.pop() if is_whole and len(counts) == 1 else None
        return self._extras[cls]

    def form(self, cls: Class) -> Form:
        """For a visitor of exactly this class."""
        if cls not in self._forms:
            form, extras = self.open_form(cls), self.extras(cls)
            most = _MOST_TESTS if form is Form.SELECTOR else _MOST_TESTS_WITHOUT_SELECTOR
            has_catch_all = VISITOR in cls.methods
            # Counts above MOST_PASSED share one entry, which could not let them all fall through.
            has_entry = extras is not None and (extras <= MOST_PASSED or has_catch_all)
            is_small = len(cls.methods) - has_catch_all <= most
            self._forms[cls] = Form.SWITCH if has_entry and is_small else form
        return self._forms[cls]

    def open_form(self, cls: Class) -> Form:
        """For a visitor that may belong to a subclass."""
        kinds = self._kinds(cls)
        return Form.SELECTOR if "object" in kinds and "hosted" not in kinds else Form.TABLE

    def has_catch_all(self, cls: Class) -> bool:
        """Whether it has a method for any acceptor, other than the root's."""
        return "any" in self._kinds(cls)

    def inlined(self, call: AnyInvocation, module: CheckedModule) -> AnonymousClass | None:
        """The class whose methods are emitted in place of this invocation in `module`, if any.

        That is an anonymous visitor that is invoked where it is written, or a small constant.
        """
        if isinstance(call.visitor, AnonymousVisitor | Function):
            cls = module.class_of(call.visitor)
            fits = self.extras(cls) == len(extras_of(call))
            fits &= len(cls.methods) <= _MOST_TESTS_WITHOUT_SELECTOR
            return cls if fits and (cls.is_fn or not self._names_itself(cls)) else None
        held = self._held(call, module)
        return held if held and self.is_small(held) else None

    def is_small(self, cls: Class) -> bool:
        """Whether it is short, makes no visitor, and invokes only primitives and small ones."""
        return self._size(cls) < _TOO_LARGE

    def peeled(self, call: AnyInvocation, module: CheckedModule) -> AnonymousClass | None:
        """A constant that is a small loop. A call that waits for it inlines the first turn."""
        held = self._held(call, module)
        return held if held and self.is_small_loop(held) else None

    def is_small_loop(self, cls: Class) -> bool:
        """Whether it would be small but for tail calls of itself."""
        if cls not in self._is_small_loop:
            home = self.home(cls.span.source)
            turns = {
                id(call)
                for method in cls.methods.values()
                for call in last_calls(method.body)
                if isinstance(call.visitor, This) or self._held(call, home) is cls
            }
            self._is_small_loop[cls] = bool(turns) and self._measure(cls, turns) < _TOO_LARGE
        return self._is_small_loop[cls]

    def home(self, source: Source) -> CheckedModule:
        """This module, or one that it rests on. In the REPL there may be very many of those."""
        while source not in self._homes:
            module = next(self._unseen)
            self._homes[module.source] = module
        return self._homes[source]

    def leaf(self, cls: Class) -> Leaf | None:
        """Its method for the leaves of a tree, if there is just one and it is trivial."""
        leaves = [
            accepted
            for accepted, method in cls.methods.items()
            if accepted is not VISITOR
            and not any(isinstance(e, _INVOCATIONS) for e in walk(method.body))
        ]
        return _as_leaf(leaves[0], cls.methods[leaves[0]]) if len(leaves) == 1 else None

    def _kinds(self, cls: Class) -> frozenset[str]:
        """What its methods accept, inherited ones too: some of "any", "hosted" and "object"."""
        if cls not in self._accepted_kinds:
            assert cls.parent
            self._accepted_kinds[cls] = self._kinds(cls.parent) | {
                "any" if accepted is VISITOR else "hosted" if accepted in HOSTED else "object"
                for accepted in cls.methods
            }
        return self._accepted_kinds[cls]

    def _names_itself(self, cls: Class) -> bool:
        if cls not in self._uses_this:
            pending = [method.body for method in cls.methods.values()]
            while pending and not isinstance(pending[-1], This):
                expr = pending.pop()
                if not isinstance(expr, AnonymousVisitor):
                    pending += parts(expr)
            self._uses_this[cls] = bool(pending)
        return self._uses_this[cls]

    def _held(self, call: AnyInvocation, module: CheckedModule) -> AnonymousClass | None:
        """The anonymous class of the constant that is invoked, if it takes these extras."""
        constant = module.constant_at(call.visitor)
        if constant and isinstance(cls := constant.cls, AnonymousClass):
            return cls if self.extras(cls) == len(extras_of(call)) else None
        return None

    def _size(self, cls: Class) -> int:
        if cls not in self._sizes:
            self._sizes[cls] = _TOO_LARGE  # As it is, if it leads back to itself.
            self._sizes[cls] = self._measure(cls)
        return self._sizes[cls]

    def _measure(self, cls: Class, kept: Collection[int] = ()) -> int:
        """The nodes that inlining `cls` takes, or at least `_TOO_LARGE` if it cannot be inlined.

        `kept` has the ids of invocations that would stay as calls.
        """
        home, pending = self.home(cls.span.source), [each.body for each in cls.methods.values()]
        size = 0
        while pending and size < _TOO_LARGE:
            expr = pending.pop()
            size += 1
            if isinstance(expr, _LITERALS):
                return _TOO_LARGE
            is_kept = id(expr) in kept
            if isinstance(expr, _INVOCATIONS) and not (is_kept or is_primitive(expr.visitor, home)):
                inner = self._held(expr, home)
                size += self._size(inner) if inner else _TOO_LARGE
            pending += parts(expr)
        return size
