r"""Church arithmetic by value: the translation on the compiled engine, against Python's closures.

The peer is the same text with `lambda x: ...` for `\x. ...`, and a global for each definition.
It keeps a frame for every tail call, which we may not. Both sides are compiled beforehand, and
only the run is timed. Each term gives a Church Boolean, and the two must agree. Steps are counted
in a separate run of the peer. The cycle collector is off for both: there are no cycles, and it
would cost the peer, with three objects to a closure, far more than it costs us.

The terms differ in what a step does. In the tower, calls go to closures that already exist.
Flipping a Boolean and taking predecessors make a closure at most steps. The recursion is on Scott
numerals through Z, where most calls are tail calls, and no call site sees only one class for long.
The last two take the peer's stack deep, so it gets the engine's large chunk for its frames too.
"""

from __future__ import annotations

import gc
from collections.abc import Callable, Iterator
from typing import Any

from benchmarks.harness import Figure, best_times, tenfold_times
from translators.lambda_calculus.parser import parse
from translators.lambda_calculus.syntax import Abstraction, Application, Definition, Term, Variable
from translators.lambda_calculus.translation import translate_source
from translators.python.calculus import compile_program
from translators.python.engine import RUNTIME, CodeRunner, runtime_namespace
from translators.python.runtime import with_frame_room
from visicalc.checker import check
from visicalc.limits.recursion import deep_recursion
from visicalc.source import Source

DEFINITIONS = r"""
true = \a b.a; false = \a b.b; flip = \b.b false true; same = \x.x
two = \f x.f (f x); three = \f x.f (f (f x)); five = \f x.f (f (f (f (f x))))
plus = \m n f x.m f (n f x); times = \m n f.m (n f); power = \m n.n m
ten = \f x.f (f (f (f (f (f (f (f (f (f x)))))))))
previous = \n f x.n (\g h.h (g f)) (\u.x) (\u.u); minus = \m n.n previous m
is_zero = \n.n (\u.false) true
Z = \f.(\x.f \v.x x v) \x.f \v.x x v
zero = \z s.z same; next = \n z s.s n
add = \m n.Z (\go m.m (\u.n) \p.next (go p)) m
fibonacci = \n.Z (\go n.n (\u.zero) \p.p (\u.n) \q.add (go p) (go q)) n
even = \n.Z (\go n.n (\u.true) \p.p (\u.false) go) n
"""

TERMS = {
    "a tower of powers": "power ten (plus two five) same true",
    "flipping a Boolean": "times three (power ten (times two three)) flip true",
    "subtraction by predecessors": "(\\n.is_zero (minus n n)) (times three (power ten three))",
    "Fibonacci through Z": "even (fibonacci (plus (times two ten) five next zero))",
}
TENTH_OF_THE_TOWER = "power ten (times two three) same true"


def on_the_engine(term: str) -> Callable[[], bool]:
    source = Source(DEFINITIONS + term)
    compiled = runtime_namespace(RUNTIME)
    compile_program(check(translate_source(source))).load(source, compiled)
    return lambda: CodeRunner().run(compiled["main"]).visit(True).visit(False)


def in_python(term: str, call: str = "{}({})", **variables: Any) -> Callable[[], bool]:
    def text(term: Term) -> str:
        match term:
            case Variable(name):
                return name
            case Abstraction(parameter, body):
                return f"(lambda {parameter}: {text(body)})"
            case Application(function, argument):
                return call.format(text(function), text(argument))

    for item in parse(DEFINITIONS + term):
        if isinstance(item, Definition):
            variables[item.name] = eval(text(item.term), variables)
        else:
            main = eval(f"lambda: {text(item)}", variables)

    def run() -> bool:
        with deep_recursion():
            return with_frame_room(main)(True)(False)

    return run


def count_steps(term: str) -> int:
    steps = 0

    def step(function: Any, argument: Any) -> Any:
        nonlocal steps
        steps += 1
        return function(argument)

    in_python(term, "step({}, {})", step=step)()
    return steps


def figures() -> Iterator[Figure]:
    gc.disable()
    for name, term in TERMS.items():
        rivals = {"ours": on_the_engine(term), "peer": in_python(term)}
        assert rivals["ours"]() is rivals["peer"]()
        workload = f"{name}, {count_steps(term) / 1e6:.1f} million steps"
        best = best_times(rivals, rounds=3)
        yield Figure(workload, "Python's closures", best["ours"], best["peer"], target=3, goal=1)
    tower = TERMS["a tower of powers"]
    whole, tenth = tenfold_times(on_the_engine(tower), on_the_engine(TENTH_OF_THE_TOWER), rounds=7)
    yield Figure("ten times the steps", "a tenth of the tower", whole, tenth, target=12)
