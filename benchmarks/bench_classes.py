"""Ten times the classes must cost at most twelve times the time, from text to value.

Each program has a chain of classes, and makes one tail call on each. In the flat hierarchy each
class extends the root; in the deep one, the class before it. `one dispatch` only invokes the
deepest class on itself. We time parsing, checking, compiling and running on the compiled engine,
with no cache and with the collector set as the command sets it; and, apart, `--optimize` on two
identical chains. The peer is the same program with a tenth of the classes.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator
from functools import partial

from benchmarks.harness import Figure, tenfold_times
from peripaton.garbage import collect_garbage_rarely
from translators.python.calculus import compile_program
from translators.python.engine import run_unit
from translators.python.runtime import show
from visicalc.checker import check
from visicalc.optimizer import optimize
from visicalc.parser import parse
from visicalc.source import Source

FEW, MANY = 1_000, 10_000


def chain(count: int, name: str = "C", *, deep: bool = False) -> str:
    """Each class passes the acceptor on to the next, and the last answers `new Done[]`."""
    lines = []
    for number in range(count):
        parent = f"{name}{number - 1}" if deep and number else "visitor"
        body = f"(new {name}{number + 1}[] acceptor)" if number + 1 < count else "new Done[]"
        lines.append(f"{name}{number} : {parent} {{ (Go -> {body}) }}")
    return "\n".join(lines)


def program(classes: str, main: str = "(new C0[] new Go[])") -> str:
    return f"Go : visitor {{}}\nDone : visitor {{}}\n{classes}\n{main}"


def one_dispatch(count: int) -> str:
    classes = "\n".join(f"C{number} : C{number - 1} {{}}" for number in range(1, count))
    deepest = f"new C{count - 1}[]"
    return program(f"C0 : visitor {{ (C0 -> new Done[]) }}\n{classes}", f"({deepest} {deepest})")


def twins(count: int) -> str:
    classes = f"{chain(count // 2, 'A')}\n{chain(count // 2, 'B')}"
    return program(classes, "(new A0[] (new Go[] (new B0[] new Done[])))")


def run(text: str) -> None:
    source = Source(text)
    assert show(run_unit(compile_program(check(parse(source))), source)) == "new Done[]"


def merge(text: str) -> None:
    original = parse(text)
    assert len(optimize(check(original)).classes) <= len(original.classes) // 2 + 1


WORKLOADS: dict[str, tuple[Callable[[int], str], Callable[[str], None]]] = {
    "flat hierarchy": (lambda count: program(chain(count)), run),
    "deep hierarchy, one dispatch": (one_dispatch, run),
    "deep hierarchy, a dispatch on each class": (lambda n: program(chain(n, deep=True)), run),
    "optimising two identical chains": (twins, merge),
}


def figures() -> Iterator[Figure]:
    collect_garbage_rarely()
    for workload, (make, action) in WORKLOADS.items():
        many, few = tenfold_times(partial(action, make(MANY)), partial(action, make(FEW)))
        yield Figure(f"{MANY:,} classes: {workload}", f"{FEW:,} classes", many, few, 12)
