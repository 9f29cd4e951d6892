"""The compiler that `tdpe` makes of Thiemann's interpreter, against `adaptive.specialiser`."""

from functools import cache
from random import Random

import pytest
from hypothesis import assume, given, settings
from hypothesis import strategies as st

import peripaton
from peripaton.api import load_source
from tests.adaptive.oracle import Oracle, graphs, grow, show, specs
from tests.support import ROOT
from visicalc.source import Source

EXAMPLE = ROOT / "examples" / "partial_evaluation" / "traversals.per"

# Both compilers' code is described in one form: for each type and state, a list with
# `[class, is it selected, [[field, number of the routine to call], ...]]` for each class.
DRIVER = """
import adaptive
import lists
import tdpe
import traversals

def compiled = fn spec <graph, options> -> (compileWith spec <graph, new Cons["static", options]>)

def bySpecialiser = fn traversal ->
  (map traversal.code.main.dispatches <fn dispatch -> (map dispatch.cases <fn case ->
    let routine = (at traversal.code.main.routines <case.second>) in
      [case.first, routine.move.isFinal, (map routine.calls <fn c -> [c.arc.name, c.dispatch]>)]
    end>)>)

_Summary : visitor { isFinal; calls; }

// Running a routine on these operations describes it: `ifClass` takes both branches.
def _describing = new Operations[
  fn _ <name, yes, no> ->
    let case = (yes 0) in new Cons[[name, case.isFinal, case.calls], (no 0)] end,
  fn _ <field> -> field,
  fn _ <soFar> -> soFar,
  fn _ <soFar> -> new _Summary[true, soFar.calls],
  fn _ <soFar> -> soFar,
  fn _ -> [],
  fn field <number, soFar> -> new _Summary[soFar.isFinal, (append soFar.calls <[[field, number]]>)]
]

def byTdpe = fn traversal ->
  (map (compileByTdpe traversal) <fn term ->
    ((evaluate term) _describing <0, new _Summary[false, []]>)>)

def _noting = fn event -> fn object <events> -> new Cons[[event, object.number], events]
def _logging = new Actions[(_noting "before"), (_noting "found"), (_noting "after")]

def runs = fn traversal <root> -> [
  (reverse (runInterpreted traversal <root, _logging, []>)),
  (reverse (runCompiled (compileByTdpe traversal) <root, _logging, []>))
]

Numbered : visitor { number; f; g; h; }
A : Numbered {}  B : Numbered {}  C : Numbered {}  D : Numbered {}  E : Numbered {}
"""


@cache
def driver():
    """Loaded as if it stood beside the example, so that it can import it."""
    return load_source(Source(DRIVER, path=str(EXAMPLE.with_name("driver.per"))))


def plain(value):
    return value if isinstance(value, str | int) else [plain(item) for item in value]


def to_peripaton(node):
    fields = [[to_peripaton(child) for child in node.fields.get(label, [])] for label in "fgh"]
    return driver()[node.cls](node.number, *fields)


@settings(max_examples=settings.default.max_examples // 2)
@given(st.data(), graphs(), st.integers(2, 6), st.booleans(), st.integers(0, 999))
def test_it_compiles_to_the_specialisers_code_and_runs_by_the_definition(
    data, graph, size, ordered, seed
):
    spec = data.draw(specs(graph, size))
    oracle = Oracle(graph, spec, ordered)
    assume(oracle.is_satisfiable())
    traversal = driver().compiled(show(spec), repr(graph), ["ordered"] * ordered)
    assert plain(driver().byTdpe(traversal)) == plain(driver().bySpecialiser(traversal))

    root = grow(graph, Random(seed))
    interpreted, compiled = plain(driver().runs(traversal, to_peripaton(root)))
    assert compiled == interpreted
    assert [n for event, n in compiled if event == "found"] == oracle.select(root)
    entered = [n if event == "before" else ~n for event, n in compiled if event != "found"]
    assert entered == oracle.events(root, successful=False)


def test_an_object_outside_the_class_graph_is_an_error():
    traversal = driver().compiled("A", "A = <f> List(A).", [])
    root = driver().A(0, [driver().B(1, [], [], [])], [], [])
    with pytest.raises(peripaton.Error, match="does not allow an object of the class `B`"):
        driver().runs(traversal, root)


@pytest.mark.parametrize("option", ["cyclic", "successful"])
def test_the_variations_on_running_are_refused(option):
    with pytest.raises(peripaton.Error, match="Figure 5 has neither"):
        driver().byTdpe(driver().compiled("A", "A = .", [option]))
