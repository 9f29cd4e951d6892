"""`rewrite`, by example. test_rebuilding.py has the kinds of class that it can rebuild."""

import ast
import inspect
import sys
from collections import Counter, deque
from dataclasses import dataclass, replace
from importlib import import_module
from types import SimpleNamespace
from typing import Any
from xml.etree.ElementTree import Element, fromstring

import libcst
import pytest

from peripaton.adaptive import REMOVE, ClassGraph, TraversalError, compile_traversal
from peripaton.adaptive.query import SUPPORT
from tests.adaptive import models as m
from tests.adaptive.test_conditions import AST
from tests.adaptive.test_running import LINKS, long_sum
from tests.support import process


@dataclass(frozen=True)
class Pay:
    amount: int


@dataclass(frozen=True)
class Purse:
    held: "Pay | frozenset[Pay] | deque[Pay | int] | dict[str, Pay | tuple[Pay, ...]] | None"


@dataclass
class Ledger:
    notes: "dict[Pay, str]"
    extra: Any = None


@dataclass
class Row:
    held: "list[Pay]"


class Pays(list[Pay]):
    pass


PURSES = ClassGraph.of(Purse)
ONE, TWO, TEN = Pay(1), Pay(2), Pay(10)


@pytest.mark.parametrize(
    "held, result, expected",
    [
        (ONE, TEN, TEN),
        (ONE, REMOVE, None),
        (frozenset([ONE, TWO]), TEN, frozenset([TEN, TWO])),
        (deque([0, ONE, TWO, ONE]), [TEN, REMOVE, TWO], deque([0, TEN, TWO, TWO, TEN, TWO])),
        ({"a": ONE, "b": (ONE, TWO)}, REMOVE, {"b": (TWO,)}),
        ({"b": (TWO, ONE)}, [TEN, TEN], {"b": (TWO, TEN, TEN)}),
    ],
)
def test_collections(mode, held, result, expected):
    ones, before = compile_traversal("Pay[amount = 1]", PURSES, mode=mode), repr(held)
    new = ones.rewrite(Purse(held), lambda _: result).held
    assert (new, type(new), repr(held)) == (expected, type(expected), before)


def test_an_object_that_is_itself_a_list():
    ones = compile_traversal("Pay[amount = 1]", ClassGraph.of(Pays))
    new = ones.rewrite(Pays([ONE, TWO]), lambda _: [TEN, TEN])
    assert (type(new), new) == (Pays, [TEN, TEN, TWO])


def test_the_root():
    pays = compile_traversal("Pay", PURSES)
    assert (pays.rewrite(ONE, lambda _: TEN), pays.rewrite(ONE, lambda _: REMOVE)) == (TEN, None)
    assert pays.rewrite(None, lambda _: TEN) is None


@pytest.mark.parametrize(
    "root, result, message",
    [
        (ONE, None, "returned `None` for a `Pay`"),
        (Purse(deque([ONE])), [TWO, None], "returned `None`"),
        (ONE, [ONE], "a list for the root"),
        (Purse(ONE), [], "a list for `Purse.held`"),
        (Purse({"a": ONE}), [ONE], "a list for an entry of a mapping"),
    ],
)
def test_wrong_results(root, result, message):
    with pytest.raises(TraversalError, match=message):
        compile_traversal("Pay", PURSES).rewrite(root, lambda _: result)


def test_what_cannot_be_rebuilt_is_refused():
    elements = compile_traversal("* > *", ClassGraph.of(Element, children={Element: list}))
    root = fromstring("<a><b/></a>")
    assert elements.rewrite(root, lambda element: element) is root
    with pytest.raises(TraversalError, match="cannot rebuild `Element`"):
        elements.rewrite(root, lambda _: REMOVE)
    pays = compile_traversal("Pay", ClassGraph.of(Ledger, Pay), opaque="follow")
    assert pays.rewrite(Ledger({ONE: "a"}, [ONE]), lambda _: TEN) == Ledger({TEN: "a"}, [TEN])
    with pytest.raises(TraversalError, match=r"cannot rebuild what `Ledger\.extra` holds"):
        pays.rewrite(Ledger({}, SimpleNamespace(pay=ONE)), lambda _: TEN)


@pytest.mark.parametrize("error", [KeyError, RecursionError, StopIteration])
def test_the_function_s_exception_comes_out_as_it_is(error):
    calls = []

    def function(pay):
        calls.append(pay)
        raise error("mine")

    with pytest.raises(error, match="mine"):
        compile_traversal("Pay", PURSES).rewrite(Purse(ONE), function)
    assert calls == [ONE]


def test_selection_sees_the_tree_as_it_was():
    sums = compile_traversal("BinOp[left is Constant and right is Constant]", AST)
    new = sums.rewrite(ast.parse("1 + 2 + 3"), lambda n: ast.Constant(n.left.value + n.right.value))
    assert ast.unparse(new) == "3 + 3"


def test_depth_is_no_limit():
    def folded(node):
        return ast.Constant(node.left.value + node.right.value)

    assert compile_traversal("BinOp", AST).rewrite(long_sum(5_000), folded).value == 5_000


def test_the_function_is_called_once_where_the_loop_takes_over():
    tree, calls = ast.Constant(0), []
    for number in range(1, 2_000):
        tree = ast.BinOp(ast.Constant(number), ast.Add(), tree)

    def negated(constant):
        calls.append(constant.value)
        return ast.Constant(-constant.value)

    constants = compile_traversal("Constant", AST)
    new = constants.rewrite(tree, negated)
    assert calls == list(range(1_999, -1, -1)) == [-each.value for each in constants.select(new)]


@pytest.mark.parametrize(
    "make", [list, tuple, deque, lambda items: dict(zip("abc", items, strict=True))]
)
@pytest.mark.parametrize("cls", [Row, Purse])
def test_an_object_that_stands_twice_may_change_once(mode, cls, make):
    pays, results = compile_traversal("Pay", ClassGraph.of(cls), mode=mode), iter([ONE, TEN])
    new = pays.rewrite(cls(make([None, ONE, ONE])), lambda _: next(results))
    assert new == cls(make([None, ONE, TEN]))


def name(text):
    return ast.Name(text, ast.Load())


@pytest.mark.parametrize(
    "spec, function, text",
    [
        ("Return", lambda n: [ast.Expr(ast.Call(name("g"), [name("a")], [])), n], "g(a)"),
        ("Name", lambda n: ast.copy_location(ast.Attribute(name("b"), "c", ast.Load()), n), "b.c"),
        ("arguments", lambda n: ast.arguments([], [ast.arg("z")], None, [], [], None, []), "f(z)"),
        ("withitem", lambda n: [n, ast.withitem(name("lock"))], "with x, lock"),
    ],
)
def test_new_nodes_get_positions(spec, function, text):
    tree = ast.parse("\n\ndef f():\n  with x: return")
    before = ast.dump(tree, include_attributes=True)
    new = compile_traversal(spec, AST).rewrite(tree, function)
    assert text in ast.unparse(new) and compile(new, "new", "exec")
    assert {getattr(node, "lineno", 3) for node in ast.walk(new)} == {3, 4}
    assert ast.dump(tree, include_attributes=True) == before


def test_no_position_is_written_into_the_input():
    tree = ast.parse("f()")
    tree.body[0].value.args.append(argument := name("x"))
    compile_traversal("Call", AST).rewrite(tree, lambda call: ast.Await(call.args[0]))
    assert not hasattr(argument, "lineno")


def test_libcst_keeps_the_layout():
    names = compile_traversal('Name[value = "old"]', ClassGraph.of(libcst.Module), opaque="skip")
    tree = libcst.parse_module("x  =  old( 1,old )  # old\n")
    new = names.rewrite(tree, lambda node: node.with_changes(value="new"))
    assert (new.code, tree.code) == ("x  =  new( 1,new )  # old\n", "x  =  old( 1,old )  # old\n")


def test_a_cyclic_traversal_keeps_sharing_and_refuses_to_change_a_cycle(mode):
    sevens = compile_traversal("Link[number = 7]", LINKS, mode=mode, cyclic=True)
    ring, shared = m.chain(2), m.Link(7)
    ring.next.next = ring
    new = sevens.rewrite(m.Link(0, shared, [ring, shared]), lambda link: replace(link, number=8))
    assert new.next.number == 8 and new.next is new.others[1] and new.others[0] is ring
    ring.number = 7
    with pytest.raises(TraversalError, match="inside itself"):
        sevens.rewrite(ring, lambda link: replace(link, number=8))


def test_a_standalone_module_rewrites_without_peripaton(tmp_path):
    (tmp_path / "passes.py").write_text(compile_traversal("Pass", AST).source, "utf-8")
    script = (
        "import ast, passes\n"
        "print(ast.unparse(passes.rewrite(ast.parse('a; pass'), lambda _: passes.REMOVE)))"
    )
    assert process(sys.executable, "-ES", "-c", script, cwd=tmp_path) == (0, "a\n", "")


def test_the_embedded_modules_define_no_name_twice():
    defined = Counter()
    for module in map(import_module, SUPPORT):
        for statement in ast.parse(inspect.getsource(module)).body:
            match statement:
                case ast.FunctionDef(text) | ast.ClassDef(text) | ast.AnnAssign(ast.Name(text)):
                    defined[text] += 1
                case ast.Assign([target]):
                    defined.update(n.id for n in ast.walk(target) if isinstance(n, ast.Name))
    assert defined and [text for text, count in defined.items() if count > 1] == []


def test_keys_that_become_equal_lose_no_entry():
    pays = compile_traversal("Pay", ClassGraph.of(Ledger, Pay), opaque="follow")
    with pytest.raises(TraversalError, match=r"`Ledger\.notes` two equal keys"):
        pays.rewrite(Ledger({ONE: "rent", TWO: "food"}), lambda _: TEN)


@pytest.mark.parametrize("twice", [lambda name: (name, name), lambda name: (name for _ in "ab")])
def test_only_a_list_is_spliced(twice):
    with pytest.raises(TraversalError, match="return a list"):
        compile_traversal("Name", AST).rewrite(ast.parse("[x]"), twice)
