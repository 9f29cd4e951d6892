"""The Algol compiler that `tdpe` makes of the interpreter: its speed, and that of its code.

Danvy and Vestergaard report that compiled code runs four times as fast as interpreted code, and
compile programs of up to 18,000 lines.

Running: the peer is `algol.interpret` on a program that is already parsed, without the check that
the command makes first. Ours is `algol.run` on the same, which compiles the program and executes
its code. Both use the same store, and must print the same. Two more figures are totals over the
programs, for code that is loaded beforehand. One is for what `compile --to peripaton` prints, which
has arithmetic, `test` and `fix` in Peripaton's own syntax. The other shows what partial evaluation
gains alone: it is for the residual term as `tdpe` prints it, which calls every operator just as the
interpreter does.

Compiling: from the source text to the listing, so parsing and printing count. The program is one
block of procedures, each of which calls the one before, so the environment grows with it.

The cycle collector is set as the `peripaton` command sets it.
"""

from __future__ import annotations

import contextlib
import io
from collections.abc import Callable, Iterator
from functools import partial
from typing import Any

from benchmarks.harness import Figure, best_times, tenfold_times
from peripaton.api import load_source
from peripaton.garbage import collect_garbage_rarely
from visicalc.source import Source

DRIVER = """
import algol
import sources
import tdpe

def parsed = fn text -> (parse new Source["bench.alg", text])
def listingOf = fn text -> (listing (compile (parsed text)))
def interpreter = fn text -> let program = (parsed text) in fn _ -> (interpret program) end
def runner = fn text -> let program = (parsed text) in fn _ -> (run program) end
def printed = fn text -> (toPeripaton (parsed text))
def plain = fn text -> "import algol.machine def program = " + (showTerm (compile (parsed text)))
"""

PROGRAMS = {
    "loops and arithmetic": """
        block Var n : Int = 1  Var steps : Int = 0  Var mean : Real = 0
        in while n < 400 do
             (block Var k : Int = n
              in while 1 < k do
                   (if k / 2 * 2 = k then k := k / 2 else k := 3 * k + 1; steps := steps + 1);
                 mean := mean + (steps - mean) / n;
                 n := n + 1);
           write steps; write mean""",
    "recursive functions": """
        block Func fibonacci (n : Int) : Int =
                if n < 2 then n else fibonacci (n - 1) + fibonacci (n - 2)
        in write fibonacci (20)""",
    "higher-order procedures with coercions": """
        block Var total : Real = 0
              Proc for (from : Int, below : Int, body : Proc(Int)) =
                while from < below do (call body (from); from := from + 1)
              Proc row (i : Int) =
                block Proc add (x : Real) = total := total + x * i
                in call for (0, 100, add)
        in call for (0, 120, row); write total""",
}

PROCEDURE = """\
Proc p{n} (x : Int, show : Proc(Int)) =
  (block Var y : Real = x * {n} + total
   in if y < 100 and 0 < x then call show (x + 1) else total := total + 1;
      while 0 < x do x := x - 1;
      call p{before} (x, print))
Var v{n} : Int = total + {n}
"""


def long_program(lines: int) -> str:
    count = lines // PROCEDURE.count("\n")
    procedures = "".join(PROCEDURE.format(n=n + 1, before=n) for n in range(count))
    start = "Var total : Int = 0 Proc print (r : Real) = write r"
    first = "Proc p0 (x : Int, show : Proc(Int)) = call show (total)"
    return f"block {start} {first} {procedures} in call p{count} (3, print)"


def output_of(action: Callable[[int], Any]) -> str:
    with contextlib.redirect_stdout(io.StringIO()) as output:
        action(0)
    return output.getvalue()


def loaded(text: str) -> Callable[[int], Any]:
    """Runs the constant `program` of a residual module."""
    definitions = text.partition("\ndef lineLengths")[0]
    return load_source(Source(f"{definitions} def go = fn _ -> (runMeaning program <0>)")).go


def figures() -> Iterator[Figure]:
    collect_garbage_rarely()
    driver = load_source(Source(DRIVER))
    totals = {"interpreter": 0.0, "printed": 0.0, "plain": 0.0}
    for name, text in PROGRAMS.items():
        actions = {
            "interpreter": driver.interpreter(text),
            "run": driver.runner(text),
            "printed": loaded(driver.printed(text)),
            "plain": loaded(driver.plain(text)),
        }
        rivals = {rival: partial(output_of, action) for rival, action in actions.items()}
        assert len({rival() for rival in rivals.values()}) == 1
        best = best_times(rivals, rounds=5)
        totals = {rival: total + best[rival] for rival, total in totals.items()}
        yield Figure(name, "the interpreter", best["run"], best["interpreter"], target=0.25)
    for rival, how in {
        "printed": "as Peripaton programs",
        "plain": "calling every operator",
    }.items():
        yield Figure(f"all three, {how}", "the interpreter", totals[rival], totals["interpreter"])

    compilations = [partial(driver.listingOf, long_program(lines)) for lines in (18_000, 1_800)]
    whole, tenth = tenfold_times(*compilations, rounds=2)
    yield Figure("compiling 18,000 lines", "compiling 1,800 lines", whole, tenth, target=12)
