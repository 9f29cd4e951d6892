r"""Normalising with visitors, against normalisers written by hand with Python's closures.

The peers work by evaluation. Each compiles the term once to closures over a linked environment,
runs it, and reads the normal form back as tuples with de Bruijn levels. The lazy one delays
arguments and remembers their values, so it does our job: it finds every normal form that there
is. The strict one does less, since it loops on some terms that have one, such as any that recurse
with Y. Both recurse as deep as the normal form, where we keep a stack in a list.

Our time runs from the source text, so it includes parsing, translating and compiling; the peers
get a parsed term. All stop at the nameless normal form, and must agree on it. Choosing names and
printing are in nobody's time. The cycle collector is off for all: there are no cycles, and it
would cost the peers more than it costs us.
"""

from __future__ import annotations

import gc
from collections.abc import Callable, Iterator
from typing import Any

from benchmarks.harness import Figure, best_times
from translators.lambda_calculus.definitions import read_file
from translators.lambda_calculus.parser import parse
from translators.lambda_calculus.results import Result
from translators.lambda_calculus.running import CompiledTerms
from translators.lambda_calculus.syntax import Abstraction, Application, Term, Variable
from visicalc.limits.recursion import deep_recursion
from visicalc.source import Source

LET = r"""
let two = \f x.f (f x); three = \f x.f (f (f x)); five = \f x.f (f (f (f (f x))));
    times = \m n f x.m (n f) x; ten = times two five; thousand = times ten (times ten ten);
    leaf = \l n.l; node = \a b l n.n (a l n) (b l n)
in """
TERMS = {
    "a Church numeral of a million": LET + "times thousand thousand",
    "a full binary tree of depth 18": LET + r"times two (two three) (\t.node t t) leaf",
}

# A value is a Python function, a level, or a pair of a neutral value and its argument.
# An environment is a pair of a value and the rest. A thunk is a list: [code, environment],
# and then [None, value].
Code = Callable[[Any], Any]


def look_up(index: int) -> Code:
    if index == 0:
        return lambda env: env[0]
    if index == 1:
        return lambda env: env[1][0]

    def far(env: Any) -> Any:
        for _ in range(index):
            env = env[1]
        return env[0]

    return far


def compile_strict(term: Term, scope: tuple[str, ...] = ()) -> Code:
    match term:
        case Variable(name):
            return look_up(scope.index(name))
        case Abstraction(parameter, body):
            run = compile_strict(body, (parameter, *scope))
            return lambda env: lambda argument: run((argument, env))
        case Application(function, argument):
            left, right = compile_strict(function, scope), compile_strict(argument, scope)

            def apply(env: Any) -> Any:
                head = left(env)
                return head(right(env)) if callable(head) else (head, right(env))

            return apply


def force(thunk: list[Any]) -> Any:
    if thunk[0] is not None:
        thunk[0], thunk[1] = None, thunk[0](thunk[1])
    return thunk[1]


def compile_lazy(term: Term, scope: tuple[str, ...] = ()) -> Code:
    """The code gives a value or a thunk, and no thunk's value is a thunk."""
    match term:
        case Variable(name):
            return look_up(scope.index(name))
        case Abstraction(parameter, body):
            run = compile_lazy(body, (parameter, *scope))
            return lambda env: lambda argument: run((argument, env))
        case Application(function, argument):
            left, right = compile_lazy(function, scope), compile_lazy(argument, scope)
            delays = isinstance(argument, Application)

            def apply(env: Any) -> Any:
                head = left(env)
                if type(head) is list:
                    head = force(head)
                given = [right, env] if delays else right(env)
                if not callable(head):
                    return head, given
                result = head(given)
                return force(result) if type(result) is list else result

            return apply


def read_back(value: Any, level: int) -> Any:
    """A level, `(body,)` or `(function, argument)`."""
    if type(value) is list:
        value = force(value)
    if type(value) is tuple:
        return read_back(value[0], level), read_back(value[1], level)
    return value if type(value) is int else (read_back(value(level), level + 1),)


def by_closures(term: Term, compiler: Callable[[Term], Code]) -> Any:
    with deep_recursion():
        return read_back(compiler(term)(None), 0)


def by_visitors(text: str) -> Result:
    return CompiledTerms(read_file(Source(text)), by_value=False).normal_form(0)


def prefix_order(form: Any) -> list[Any]:
    """As in a `Result`. In these normal forms every binder is at the top, at its level."""
    parts, pending = [], [form]
    while pending:
        part = pending.pop()
        parts.append(part if type(part) is int else None if len(part) == 2 else "\\")
        pending += () if type(part) is int else reversed(part)
    return parts


def compare(workload: str, text: str) -> Iterator[Figure]:
    [term] = parse(text)
    rivals = {
        "ours": lambda: by_visitors(text),
        "lazy": lambda: by_closures(term, compile_lazy),
        "strict": lambda: by_closures(term, compile_strict),
    }
    ours = ["\\" if isinstance(part, str) else part for part in rivals["ours"]()]
    assert ours == prefix_order(rivals["lazy"]()) == prefix_order(rivals["strict"]())
    best = best_times(rivals, rounds=3)
    for peer in ("lazy", "strict"):
        yield Figure(workload, f"a {peer} closure normaliser", best["ours"], best[peer], target=4)


def figures() -> Iterator[Figure]:
    gc.disable()
    for workload, text in TERMS.items():
        yield from compare(workload, text)
