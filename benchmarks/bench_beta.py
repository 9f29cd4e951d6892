"""Counting beta steps in normal order, against the reducer that textbooks give.

The peer keeps terms as tuples with de Bruijn indices. It finds the weak head normal form and then
goes inside, so it never searches from the root, and each step substitutes into the whole body. It
is given a parsed, nameless term. Our time runs from the source text. The two counts must agree.
"""

from __future__ import annotations

from collections.abc import Iterator
from typing import Any

from benchmarks.harness import Figure, best_times
from translators.lambda_calculus.beta.watching import step_counts
from translators.lambda_calculus.parser import parse
from translators.lambda_calculus.syntax import Abstraction, Application, Term, Variable
from visicalc.limits.recursion import deep_recursion
from visicalc.source import Source

LET = r"""
let two = \f x.f (f x); three = \f x.f (f (f x)); five = \f x.f (f (f (f (f x))));
    times = \m n f.m (n f); previous = \n f x.n (\g h.h (g f)) (\u.x) \u.u;
    fix = \g.(\x.g (x x)) \x.g (x x)
in """
TERMS = {
    "the factorial of 5": LET + r"fix (\f n.n (\u.times n (f (previous n))) \g.g) five",
    "the identity, applied 6,561 times": LET + r"three two three (\x.x) two",
}


def nameless(term: Term, scope: tuple[str, ...] = ()) -> Any:
    """An index, `(body,)` or `(function, argument)`."""
    match term:
        case Variable(name):
            return scope.index(name)
        case Abstraction(parameter, body):
            return (nameless(body, (parameter, *scope)),)
        case Application(function, argument):
            return nameless(function, scope), nameless(argument, scope)


def shifted(term: Any, by: int, depth: int) -> Any:
    if type(term) is int:
        return term + by if term >= depth else term
    if len(term) == 1:
        return (shifted(term[0], by, depth + 1),)
    return shifted(term[0], by, depth), shifted(term[1], by, depth)


def substituted(term: Any, value: Any, depth: int) -> Any:
    if type(term) is int:
        if term == depth:
            return shifted(value, depth, 0) if depth else value
        return term - 1 if term > depth else term
    if len(term) == 1:
        return (substituted(term[0], value, depth + 1),)
    return substituted(term[0], value, depth), substituted(term[1], value, depth)


def textbook_count(term: Any) -> int:
    steps, pending = 0, [term]
    with deep_recursion():
        while pending:
            head, arguments = pending.pop(), []
            while type(head) is not int:
                if len(head) == 2:
                    arguments.append(head[1])
                    head = head[0]
                elif arguments:
                    head = substituted(head[0], arguments.pop(), 0)
                    steps += 1
                else:
                    head = head[0]
            pending += arguments
    return steps


def compare(workload: str, text: str) -> Figure:
    [term] = parse(text)
    assert isinstance(term, Application)
    given = nameless(term)
    rivals = {
        "ours": lambda: next(step_counts(Source(text))),
        "textbook": lambda: textbook_count(given),
    }
    assert rivals["ours"]() == rivals["textbook"]()
    best = best_times(rivals, rounds=3)
    return Figure(workload, "a de Bruijn reducer", best["ours"], best["textbook"])


def figures() -> Iterator[Figure]:
    for workload, text in TERMS.items():
        yield compare(workload, text)
