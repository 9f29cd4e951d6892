r"""The result of a reduction in nameless form, and how it gets its names or is decoded.

A result lists the parts of a term in prefix order. A bound variable is the position of its
binder, so nothing can be captured until names are chosen. `\x.\y.x z` is

    ["x", "y", None, 0, Variable("z")]
"""

from __future__ import annotations

from collections import defaultdict
from typing import Literal, NamedTuple, TypeAlias

from translators.lambda_calculus.printer import print_term
from translators.lambda_calculus.syntax import Abstraction, Application, Term, Variable
from visicalc.diagnostics import Diagnostic, LimitError, RunError
from visicalc.diagnostics.wording import quoted
from visicalc.source import Span

Decoding: TypeAlias = Literal["number", "boolean"]

Result: TypeAlias = list[str | int | Variable | None]
"""A string is an abstraction with that parameter, and None is an application. An integer is a
bound variable, and a `Variable` is a free one."""

MOST_PARTS = 10_000_000


class TooLarge(LimitError):
    """A term has too many parts to print. Without a limit, the result of Y would fill memory."""


def too_large() -> TooLarge:
    return TooLarge(Diagnostic(f"the result is past the limit of {MOST_PARTS:,} parts"))


def print_result(result: Result, decoding: Decoding | None, term: Span) -> str:
    """The result of `term` as text, decoded if that is asked for."""
    if decoding is None:
        return print_term(as_term(result))
    if decoding == "number":
        decoded, hint = as_number(result), "a Church numeral is `\\f.\\x.f (f ... x)`"
    else:
        decoded, hint = as_boolean(result), "true is `\\a.\\b.a`, and false is `\\a.\\b.b`"
    if decoded is None:
        message = f"the result is not a {decoding}: {quoted(print_term(as_term(result)))}"
        raise RunError(Diagnostic(message, term, hint))
    return str(decoded).lower()


def as_number(result: Result) -> int | None:
    r"""The n of `\f.\x.f (f ... x)`. `\f.f` is 1 too: exponentiation gives it for a power of 0."""
    if result[1:] == [0]:
        return 1
    number = (len(result) - 3) // 2
    return number if _has_two_binders(result) and result[2:] == [None, 0] * number + [1] else None


def as_boolean(result: Result) -> bool | None:
    r"""True for `\a.\b.a`, and False for `\a.\b.b`."""
    return result[2] == 0 if _has_two_binders(result) and result[2:] in ([0], [1]) else None


def _has_two_binders(result: Result) -> bool:
    return isinstance(result[0], str) and isinstance(result[1], str)


def as_term(result: Result) -> Term:
    """Each binder keeps its name, unless it would capture a variable."""
    names = _choose_names(result)
    terms: list[Term] = []
    for position in range(len(result) - 1, -1, -1):
        part = result[position]
        if part is None:
            terms.append(Application(terms.pop(), terms.pop()))
        elif isinstance(part, str):
            terms.append(Abstraction(names[position].name, terms.pop()))
        else:
            terms.append(names[part] if isinstance(part, int) else part)
    return terms[0]


class _Binding(NamedTuple):
    """A binder that is in scope, or a free variable."""

    name: str
    end: int
    """The position after its scope."""
    uses: list[int]
    """The positions of its variables, last first."""

    def is_used_between(self, start: int, end: int) -> bool:
        """`start` must not decrease from one call to the next, since earlier uses are dropped."""
        while self.uses and self.uses[-1] < start:
            self.uses.pop()
        return bool(self.uses) and self.uses[-1] < end


def _choose_names(result: Result) -> dict[int, Variable]:
    """The variable of the binder at each position."""
    binders, free = _find_scopes(result)
    # A binder can capture only the innermost binding of its name, as that hides the others.
    holders = defaultdict(list, {binding.name: [binding] for binding in free})
    in_scope: list[tuple[_Binding, str, int]] = []
    last_number: dict[str, int] = {}
    names = {}
    for position, binder in binders:
        while in_scope and in_scope[-1][0].end <= position:
            left, stem, last_number[stem] = in_scope.pop()
            holders[left.name].pop()
        name, stem = binder.name, binder.name.rstrip("0123456789") or "x"
        number = before = last_number.get(stem, 0)
        while holders[name] and holders[name][-1].is_used_between(position, binder.end):
            number += 1
            name = f"{stem}{number}"
        last_number[stem] = number
        renamed = binder._replace(name=name)
        holders[name].append(renamed)
        in_scope.append((renamed, stem, before))
        names[position] = Variable(name)
    return names


def _find_scopes(result: Result) -> tuple[list[tuple[int, _Binding]], list[_Binding]]:
    """The binders with their positions, outermost and leftmost first, and the free variables."""
    uses: defaultdict[int, list[int]] = defaultdict(list)
    free_uses: defaultdict[str, list[int]] = defaultdict(list)
    binders = []
    ends: list[int] = []
    for position in range(len(result) - 1, -1, -1):
        part = result[position]
        if part is None:
            ends.pop()  # An application ends where its argument does.
        elif isinstance(part, str):
            binders.append((position, _Binding(part, ends[-1], uses.pop(position, []))))
        else:
            (uses[part] if isinstance(part, int) else free_uses[part.name]).append(position)
            ends.append(position + 1)
    return binders[::-1], [_Binding(name, len(result), at) for name, at in free_uses.items()]
