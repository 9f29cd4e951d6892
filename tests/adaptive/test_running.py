"""Running a traversal from Python: wrappers, errors, depth, threads, pickles and the cache."""

import ast
import gc
import multiprocessing
import os
import pickle
import sys
from collections import deque
from collections.abc import Iterable
from concurrent.futures import ProcessPoolExecutor, ThreadPoolExecutor
from dataclasses import dataclass
from types import SimpleNamespace

import pytest

from peripaton.adaptive import ClassGraph, TraversalError, compile_traversal
from tests.adaptive import models as m
from tests.adaptive.test_definition import standalone
from tests.support import ROOT, process

AST = ClassGraph.of(ast.AST)
LINKS = ClassGraph.of(m.Link)


def test_the_most_specific_wrapper_applies(mode):
    log = []

    class Visitor:
        def before_Call(self, node):
            log.append("call")

        def before_expr(self, node):
            log.append(ast.unparse(node))

        def after_expr(self, node):
            log.append("/")

        def after_all(self):
            raise AssertionError

    compile_traversal("Call", AST, mode=mode).run(ast.parse("f(x)\nimport y"), Visitor())
    assert log == ["call", "f", "/", "x", "/", "/"]


def test_a_misspelt_wrapper():
    with pytest.raises(TraversalError, match="did you mean `before_Call`"):
        compile_traversal("Call", AST).run(ast.parse("x"), SimpleNamespace(before_call=print))


def test_a_wrapper_may_change_its_object(mode):
    log = []

    def before(link):
        log.append(link.number)
        link.next = m.Link(7) if link.number == 2 else link.next

    compile_traversal("Link", LINKS, mode=mode).run(m.chain(4), SimpleNamespace(before_Link=before))
    assert log == [3, 2, 7]


@pytest.mark.parametrize("error", [KeyError, AttributeError, RecursionError, StopIteration])
def test_a_wrapper_s_exception_comes_out_as_it_is(mode, error):
    def before(_):
        raise error("mine")

    with pytest.raises(error, match="mine"):
        traversal = compile_traversal("Link", LINKS, mode=mode)
        traversal.run(m.chain(2), SimpleNamespace(before_Link=before))


def test_none_and_missing_fields_in_a_tree(mode):
    calls = compile_traversal("Call", AST, mode=mode)
    assert len(calls.select(ast.parse("def f(*, a, b=g()): {**h(), 1: k()}"))) == 3
    call = ast.parse("f()", mode="eval").body
    del call.args
    assert calls.select(call) == [call]
    assert calls.select(None) == []


@dataclass(frozen=True)
class Shelf:
    items: Iterable["Book"]


@dataclass(frozen=True)
class Book:
    number: int


@pytest.mark.parametrize(
    ("make", "numbers"),
    [
        (lambda books: books, [1, 2]),
        (deque, [1, 2]),
        (dict.fromkeys, [1, 2]),
        (lambda books: dict(enumerate(books)), [1, 2]),
        (lambda books: dict(zip(books, [Book(3), Book(4)], strict=True)), [1, 2]),
        (lambda books: (books[:1], books[1:]), [1, 2]),
        (lambda books: books[0], [1]),
        (lambda books: "", []),
        (lambda books: None, []),
    ],
)
def test_any_collection_serves_where_a_flat_one_is_declared(mode, make, numbers):
    traversal = compile_traversal("Book", ClassGraph.of(Shelf), mode=mode)
    books, entered = (Book(1), Book(2)), []
    # A standalone module starts again when it meets a class for the first time.
    for select in traversal.select, standalone(traversal).select:
        assert [book.number for book in select(Shelf(make(books)))] == numbers
    traversal.run(Shelf(make(books)), SimpleNamespace(before_Book=entered.append))
    assert [book.number for book in entered] == numbers


def test_text_is_no_collection_of_objects(mode):
    with pytest.raises(TraversalError, match=r"`Shelf\.items` holds an object of the class `str`"):
        compile_traversal("Book", ClassGraph.of(Shelf), mode=mode).select(Shelf("ab"))


@dataclass
class Alien:
    pass


@pytest.mark.parametrize(
    "root, message",
    [
        (m.Link(0, Alien()), "Alien`, which the class graph lacks"),
        (m.Link(0, None, [Alien()]), "Alien`, which the class graph lacks"),
        (m.Link(0, None, {"a": "text"}), "`str`, which the class graph lacks"),
        (m.Link(0, [m.Link()]), "`list`"),
        (m.Link(0, 0), "`int`"),
        ([m.Link()], "the root is"),
    ],
)
def test_an_object_of_an_unknown_class(mode, root, message):
    traversal = compile_traversal("Link", LINKS, mode=mode)
    with pytest.raises(TraversalError, match=message):
        traversal.select(root)
    with pytest.raises(TraversalError, match=message):
        traversal.run(root, object())
    with pytest.raises(ValueError, match=message):
        standalone(traversal).select(root)


def test_a_subclass_that_is_newer_than_the_graph(mode):
    @dataclass
    class Base:
        inner: "Base | int"

    traversal = compile_traversal("Base", ClassGraph.of(Base), mode=mode)
    root = Base(type("Late", (Base,), {})(1))
    with pytest.raises(TraversalError, match=r"(?s)`Base.inner`.*Late.*after it is defined"):
        traversal.select(root)
    with pytest.raises(TraversalError, match=r"`Base.inner`"):
        traversal.run(root, object())


def test_an_object_in_the_wrong_field(mode):
    with pytest.raises(TraversalError, match=r"`Expr.value` .* `ast.Pass`, but .* `expr`"):
        compile_traversal("Call", AST, mode=mode).select(ast.Expr(ast.Pass()))


def test_cycles(mode):
    ring = m.chain(3)
    ring.next.next.next = ring
    loop = m.Link(others=[])
    loop.others.append(loop.others)
    plain = compile_traversal("Link", LINKS, mode=mode)
    cyclic = compile_traversal("Link", LINKS, mode=mode, cyclic=True)
    for root, expected in [(ring, [2, 1, 0]), (loop, [0])]:
        with pytest.raises(TraversalError, match="cyclic=True"):
            plain.select(root)
        with pytest.raises(TraversalError, match="cyclic=True"):
            plain.run(root, object())
        assert [link.number for link in cyclic.select(root)] == expected


def test_a_cyclic_traversal_enters_once_for_each_state(mode):
    link, log = m.Link(), []
    link.next = link
    traversal = compile_traversal("Link . Link", LINKS, mode=mode, cyclic=True, ordered=True)
    traversal.run(link, SimpleNamespace(before_Link=log.append))
    assert (log, traversal.select(link)) == ([link, link], [link])


def long_sum(terms):
    tree = ast.Constant(1)
    for _ in range(terms - 1):
        tree = ast.BinOp(tree, ast.Add(), ast.Constant(1))
    return tree


def count_both_ways(traversal, tree):
    log = []
    traversal.run(tree, SimpleNamespace(after_Constant=log.append))
    return len(traversal.select(tree)), len(log)


@pytest.mark.parametrize(
    "options, terms",
    [
        ({}, 50_000),
        ({"mode": "dynamic", "cyclic": True, "wrappers": "successful"}, 5_000),
        ({"mode": "interpreted"}, 1_200),
    ],
)
def test_depth_is_no_limit(options, terms):
    before = sys.getrecursionlimit(), gc.get_threshold()
    traversal = compile_traversal("Constant", AST, **options)
    assert count_both_ways(traversal, long_sum(terms)) == (terms, terms)
    assert (sys.getrecursionlimit(), gc.get_threshold()) == before


def test_threads_share_a_standalone_module():
    module, tree = standalone(compile_traversal("Constant", AST)), long_sum(3_000)
    with ThreadPoolExecutor(4) as pool:
        counts = list(pool.map(count_both_ways, [module] * 4, [tree] * 4))
    assert counts == [(3_000, 3_000)] * 4


def test_the_source_needs_no_peripaton(tmp_path):
    (tmp_path / "calls.py").write_text(compile_traversal("Call", AST).source, "utf-8")
    script = "import ast, calls; print(len(calls.select(ast.parse('f(g())'))))"
    assert process(sys.executable, "-ES", "-c", script, cwd=tmp_path) == (0, "2\n", "")


def test_pickles(mode):
    @dataclass
    class Local:
        link: m.Link

    traversal = compile_traversal("Link", ClassGraph.of(Local), mode=mode)
    copy, root = pickle.loads(pickle.dumps(traversal)), Local(m.chain(2))
    assert (copy.mode, copy.source) == (mode, traversal.source)
    graph = pickle.loads(pickle.dumps(ClassGraph.of(Local)))
    assert len(compile_traversal("Link", graph).select(root)) == 2
    assert copy.select(root) == traversal.select(root) == [root.link, root.link.next]


def test_what_version_0_1_pickled_still_opens():
    graph, *traversals = pickle.loads((ROOT / "tests/adaptive/stored.pickle").read_bytes())
    shelf = Shelf((Book(1), Book(2)))
    assert [each.mode for each in traversals] == ["static", "dynamic", "interpreted"]
    for traversal in [*traversals, compile_traversal("Book", graph)]:
        assert traversal.select(shelf) == standalone(traversal).select(shelf) == [*shelf.items]


def test_a_process_pool():
    trees = [ast.parse("f(g(1))"), ast.parse("h()")]
    with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as pool:
        select = compile_traversal("Call", AST).select
        found = [list(map(ast.unparse, calls)) for calls in pool.map(select, trees)]
        with pytest.raises(TraversalError, match="the root is"):
            pool.submit(select, "f()").result()
    assert found == [["f(g(1))", "g(1)"], ["h()"]]


def test_many_states_make_the_default_dynamic():
    names = "abcdef"
    graph = ClassGraph.parse(f"Node = {' '.join(f'<{name}> Node' for name in names)}.")
    node = type("Node", (), {})
    root = last = node()
    for name in "fedcbaa":
        setattr(last, name, last := node())
    spec = "".join(f"{{{name}}}" for name in names) + "*"
    assert compile_traversal("{a}{b}*", graph).mode == "static"
    assert compile_traversal(spec, graph).mode == "dynamic"
    assert len(compile_traversal(spec, graph).select(root)) == 2
    assert len(compile_traversal(spec, graph, mode="static").select(root)) == 2


def test_a_sum_of_chains_costs_no_more_than_its_parts():
    classes = [f"A{n} = <x> Any'. B{n} = <x> Any'." for n in range(24)]
    below = " | ".join(f"A{n} | B{n}" for n in range(24))
    graph = ClassGraph.parse(f"Any' : {below}. {' '.join(classes)}")
    traversal = compile_traversal(" + ".join(f"A{n} . B{n}" for n in range(24)), graph)
    root = None
    for name in ["B3", "B4", "A4", "A5"]:
        root = type(name, (), {"x": root})()
    assert (traversal.mode, traversal.select(root)) == ("dynamic", [root.x.x])


CACHED = """
import sys
from dataclasses import make_dataclass
from peripaton.adaptive import ClassGraph, compile_traversal
Leaf = make_dataclass("Leaf", [])
Top = make_dataclass("Top", [(sys.argv[1], Leaf)])
found = compile_traversal("Leaf", ClassGraph.of(Top)).select(Top(Leaf()))
print(found, "peripaton.api" in sys.modules or "lark" in sys.modules)
"""


def test_the_cache():
    def compiled_afresh(field):
        status, output, errors = process(sys.executable, "-c", CACHED, field, cwd=ROOT)
        assert (status, output.split()[0], errors) == (0, "[Leaf()]", "")
        return output.split()[1] == "True"

    def entries():
        return {entry.path for entry in os.scandir(f"{os.environ['XDG_CACHE_HOME']}/peripaton")}

    assert compiled_afresh("left")
    before = entries()
    assert compiled_afresh("right")
    assert not compiled_afresh("right")
    for path in entries() - before:
        os.truncate(path, 100)
    assert compiled_afresh("right")
