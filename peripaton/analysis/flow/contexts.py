"""The contexts in which methods are analysed, and what is recorded there for the warnings."""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

from peripaton.analysis.flow.catalogue import Body
from peripaton.analysis.flow.graph import UNKNOWN, Atom, Slot
from peripaton.frontend.modules import CheckedModule, Class
from peripaton.frontend.syntax import Expr, ExtraInvocation
from visicalc.syntax import Invocation

_MOST_COPIED_NAMES = 64


class Clone:
    """One copy of a visitor's methods. Invocations that share a copy mix their arguments."""

    __slots__ = (
        "activations",
        "enclosing",
        "gateways",
        "in_object",
        "is_direct",
        "is_inlined",
        "is_shared",
        "visitor",
    )

    def __init__(self, visitor: Atom, enclosing: dict[Atom, Clone], in_object: bool) -> None:
        self.visitor = visitor
        self.enclosing = enclosing
        """The copies that this one was made for. A recursive invocation goes back to them."""
        self.in_object = in_object
        """Whether it was made, in the end, for a method of a value that has fields."""
        self.is_inlined = False
        """If so, its parameters are the very slots of its caller, and no other caller may add."""
        self.is_direct = False
        """Whether it is the top level, or was copied for an invocation that is direct."""
        self.is_shared = False
        """Whether it serves every invocation of a constant that is too large to copy."""
        self.activations: dict[Body, Activation] = {}
        self.gateways: dict[tuple[Atom, int], FlowSite] = {}
        """For a top and a number of extras, one invocation that stands for all the like ones."""


class Activation:
    """One copy of a method, or else the top level of a module."""

    __slots__ = ("body", "callers", "clone", "missing", "module", "parameters", "result")

    def __init__(
        self,
        module: CheckedModule,
        clone: Clone,
        body: Body | None = None,
        parameters: Sequence[Slot] = (),
    ) -> None:
        self.module, self.clone, self.body = module, clone, body
        self.parameters = parameters
        """The acceptor, and then the extras."""
        self.result: Slot | None = None
        self.callers: list[FlowSite] = []
        self.missing = UNKNOWN.alone
        """The value of a variable that has no binding."""


class Guard(NamedTuple):
    """A condition that must have been tested for some code to run."""

    condition: Expr
    slot: Slot
    is_understood: bool
    """Whether narrowing has taken account of all that it proves."""
    outer: Guard | None


class Bindings:
    """The variables at one place in an activation. They never change."""

    __slots__ = ("activation", "guard", "outer", "slots")

    def __init__(
        self,
        activation: Activation,
        slots: dict[str, Slot],
        guard: Guard | None = None,
        outer: Bindings | None = None,
    ) -> None:
        self.activation, self.slots, self.guard, self.outer = activation, slots, guard, outer

    def look_up(self, name: str) -> Slot:
        bindings: Bindings | None = self
        while bindings:
            if slot := bindings.slots.get(name):
                self.slots[name] = slot  # Inner bindings copy this, and need not search again.
                return slot
            bindings = bindings.outer
        return self.activation.missing

    def extended(self, added: dict[str, Slot], guard: Guard | None) -> Bindings:
        """Copies a small table and links to a large one, so that many bindings take linear time."""
        if len(self.slots) > _MOST_COPIED_NAMES and added:
            return Bindings(self.activation, added, guard, self)
        slots = self.slots | added if added else self.slots
        return Bindings(self.activation, slots, guard, self.outer)


class FlowSite:
    """An operation that can go wrong, in one context."""

    __slots__ = ("bindings", "expr", "operands", "result")

    def __init__(
        self, expr: Expr, bindings: Bindings, operands: Sequence[Slot], result: Slot
    ) -> None:
        self.expr, self.bindings, self.result = expr, bindings, result
        self.operands = operands
        """For an invocation: the visitor, the acceptor, and then the extras."""


class Callback(FlowSite):
    """An invocation that a primitive or a summary makes, on behalf of the one that invoked it."""

    __slots__ = ("outer",)

    def __init__(self, outer: FlowSite, operands: Sequence[Slot], result: Slot) -> None:
        super().__init__(outer.expr, outer.bindings, operands, result)
        self.outer = outer


class Demand(Callback):
    """A library function's need for a value of one family, such as `map`'s for a list.

    The value is its acceptor, or else the `answer` that its first extra gives when invoked.
    """

    __slots__ = ("family", "is_of_an_answer")

    def __init__(self, outer: FlowSite, family: Class, answer: Slot | None = None) -> None:
        super().__init__(outer, [answer or outer.operands[1]], outer.result)
        self.family, self.is_of_an_answer = family, answer is not None


def by_expression(sites: Sequence[FlowSite]) -> dict[int, list[FlowSite]]:
    groups: dict[int, list[FlowSite]] = {}
    for site in sites:
        groups.setdefault(id(site.expr), []).append(site)
    return groups


def arguments_of(site: FlowSite) -> Sequence[Expr]:
    expr = site.expr
    assert isinstance(expr, Invocation | ExtraInvocation)
    return (expr.acceptor, *expr.extras) if isinstance(expr, ExtraInvocation) else (expr.acceptor,)
