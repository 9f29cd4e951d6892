"""A traversal that is pickled or emitted finds what the original finds, or refuses."""

import ast
import gc
import pickle
import sys
from dataclasses import dataclass, make_dataclass
from xml.etree.ElementTree import Element, fromstring

import cloudpickle
import pytest

from peripaton.adaptive import (
    ClassGraph,
    ClassGraphError,
    OpaqueFieldWarning,
    SpecificationError,
    TraversalError,
    compile_traversal,
)
from tests.adaptive.test_definition import standalone
from tests.support import ROOT, process


@dataclass
class Gem:
    size: int = 0


def shipped(traversal):
    """Its `select`, after each way of shipping."""
    return pickle.loads(pickle.dumps(traversal)).select, standalone(traversal).select


def test_namesakes_are_told_apart_by_their_fields():
    a, b = make_dataclass("Row", [("a", Gem)]), make_dataclass("Row", [("b", Gem)])
    top = make_dataclass("Top", [("rows", list[a | b])])
    for select in shipped(compile_traversal("Gem", ClassGraph.of(top))):
        assert select(top([a(Gem(1)), b(Gem(2))])) == [Gem(1), Gem(2)]


def test_namesakes_with_the_same_fields_are_refused_if_it_matters():
    a, b, c = [make_dataclass("Row", [("cell", each)]) for each in (Gem, int, Gem)]
    top = make_dataclass("Top", [("rows", list[a | b])])
    for select in shipped(compile_traversal("Gem", ClassGraph.of(top))):
        with pytest.raises(ValueError, match=r"several classes named `\S*Row`"):
            select(top([a(Gem(1))]))
    top = make_dataclass("Top", [("rows", list[a | c])])
    for select in shipped(compile_traversal("Gem", ClassGraph.of(top))):
        assert select(top([a(Gem(1)), c(Gem(2))])) == [Gem(1), Gem(2)]


def test_a_class_that_has_gained_a_field():
    old, new = [make_dataclass("Bag", [(name, Gem) for name in names]) for names in ("a", "ab")]
    stored = pickle.dumps(compile_traversal("Gem", ClassGraph.of(old)))
    with pytest.warns(OpaqueFieldWarning, match=r"`Bag\.b`"):
        assert pickle.loads(stored).select(new(Gem(1), Gem(2))) == [Gem(1)]
    stored = pickle.dumps(compile_traversal("Gem", ClassGraph.of(old), opaque="error"))
    with pytest.raises(TraversalError, match=r"`Bag\.b`"):
        pickle.loads(stored).select(new(Gem(1), Gem(2)))


def test_local_classes_under_cloudpickle(tmp_path):
    @dataclass
    class Leaf:
        size: int

    @dataclass
    class Fork:
        parts: "list[Fork | Leaf]"

    class Bare:
        def __init__(self, *parts):
            self.parts = parts

    graph = ClassGraph.of(Fork, Leaf, children={Bare: lambda bare: bare.parts})
    root = Bare(Fork([Leaf(1), Fork([Leaf(2)])]), Leaf(3))
    (tmp_path / "job").write_bytes(cloudpickle.dumps((compile_traversal("Leaf", graph), root)))
    script = "import pickle, sys; t, r = pickle.load(open(sys.argv[1], 'rb')); print(t.select(r))"
    status, output, errors = process(sys.executable, "-c", script, str(tmp_path / "job"), cwd=ROOT)
    assert (status, errors) == (0, "")
    assert [int(digit) for digit in output if digit.isdigit()] == [1, 2, 3]


def test_a_children_function_is_shipped_or_refused():
    root = fromstring("<a><b/></a>")
    for select in shipped(compile_traversal("*", ClassGraph.of(Element, children={Element: list}))):
        assert select(root) == list(root.iter())
    traversal = compile_traversal("*", ClassGraph.of(Element, children={Element: lambda e: e}))
    assert traversal.select(root) == list(root.iter())
    with pytest.raises(ClassGraphError, match="cannot import the `children` function"):
        standalone(traversal)


@pytest.fixture
def from_an_older_python(monkeypatch):
    """A pickle and a module that were made when `assert` had no message."""
    with monkeypatch.context() as older:
        older.setattr(ast.Assert, "_fields", ("test",))
        older.setattr(ast.Assert, "__doc__", "Assert(expr test)")
        graph = ClassGraph.of(ast.AST, fields={ast.Pass: {"note": ast.expr}})
        traversal = compile_traversal("Call", graph)
        return pickle.dumps((traversal, graph)), traversal.source


def test_a_pickle_for_another_ast_is_compiled_again(from_an_older_python):
    traversal, graph = pickle.loads(from_an_older_python[0])
    tree = ast.parse("assert f(), g()\npass")
    tree.body[1].note = ast.parse("h()", mode="eval").body
    for each in traversal, compile_traversal("Call", graph):
        assert list(map(ast.unparse, each.select(tree))) == ["f()", "g()", "h()"]


def test_a_pickle_for_this_ast_is_not_compiled_again():
    for root in ast.AST, ast.expr, ast.Name:
        graph = ClassGraph.of(root)
        assert pickle.loads(pickle.dumps(graph))._description == graph._description


def test_a_module_for_another_ast_refuses_only_where_it_could_miss(from_an_older_python):
    exec(from_an_older_python[1], module := {"__name__": "older"})
    assert len(module["select"](ast.parse("assert f()"))) == 1
    with pytest.raises(ValueError, match=r"could miss a node.*`ast\.Assert\.msg`"):
        module["select"](ast.parse("assert f(), g()"))


@pytest.mark.parametrize("is_enabled", [True, False])
def test_compiling_leaves_the_collector_as_it_was(is_enabled):
    (gc.enable if is_enabled else gc.disable)()
    try:
        with pytest.raises(SpecificationError):
            compile_traversal("Missing", ClassGraph.parse("Leaf = ."))
        assert gc.isenabled() is is_enabled
    finally:
        gc.enable()
