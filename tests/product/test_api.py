"""Peripaton from Python."""

import _thread
import enum
import gc
import sys
import threading
from concurrent.futures import ThreadPoolExecutor

import pytest

import peripaton

CALCULATOR = """
Expr : visitor {}
Lit : Expr { value; }
Add : Expr { left; right; }
Div : Expr { left; right; }
Eval : visitor {
  (Lit -> acceptor.value)
  (Add e -> (this e.left) + (this e.right))
  (Div e -> (this e.left) / (this e.right))
}
def depth = fn n -> if n = 0 then 0 else 1 + (depth n - 1)
def spin = fn n -> (spin n)
def scale = fn n <by> -> n * by
def class = "a keyword of Python's"
1 / 0
"""


@pytest.fixture(scope="module")
def calc(tmp_path_factory):
    path = tmp_path_factory.mktemp("api") / "calc.per"
    path.write_text(CALCULATOR)
    return peripaton.load(path)


@pytest.fixture(autouse=True)
def process_is_left_as_it_was():
    def settings():
        limits = sys.getrecursionlimit(), sys.get_int_max_str_digits(), threading.stack_size()
        return *limits, gc.isenabled(), gc.get_threshold()

    before = settings()
    yield
    assert settings() == before


@pytest.mark.parametrize(
    ("text", "value"),
    [("1 + 2", 3), ("1.5", 1.5), ('"é"', "é"), ("1 < 2", True), ("9" * 5000, 10**5000 - 1)],
    ids=["Int", "Real", "String", "Bool", "long"],
)
def test_plain_values_cross_as_pythons_own(text, value):
    result = peripaton.evaluate(text)
    assert type(result) is type(value)
    assert result == value


def test_classes_construct_and_values_are_invoked(calc):
    tree = calc.Add(calc.Lit(1), right=calc.Lit(2))
    assert calc.Eval()(tree) == 3
    assert calc.scale(2, 21) == 42
    assert (tree.left.value, repr(tree)) == (1, "new Add[new Lit[1], new Lit[2]]")
    assert calc["class"] == "a keyword of Python's"


def test_values_work_with_isinstance_match_and_dicts(calc):
    tree = calc.Add(calc.Lit(1), calc.Lit(2))
    assert isinstance(tree, calc.Expr)
    assert {tree: "found"}[calc.Add(calc.Lit(1.0), calc.Lit(2))] == "found"
    match tree:
        case calc.Add(calc.Lit(a), calc.Lit(value=b)):
            assert (a, b) == (1, 2)
        case _:
            pytest.fail("no match")


def test_lists_go_in_and_come_out():
    rest = peripaton.evaluate("fn list -> list.tail")([0, (True, "a"), 2])
    assert rest == [[True, "a"], 2]
    assert [repr(item) for item in rest] == ['[true, "a"]', "2"]


def test_booleans_and_subclasses_dispatch_as_peripaton_sees_them():
    kind = peripaton.evaluate('visitor { (Int -> "Int") (Bool -> "Bool") }')
    assert [kind(True), kind(enum.IntEnum("Size", "ONE").ONE)] == ["Bool", "Int"]


def test_each_failure_has_its_class_and_its_place(calc):
    with pytest.raises(peripaton.StaticError, match=r":1:5: error: .*`x`"):
        peripaton.evaluate("1 + x")
    with pytest.raises(peripaton.RunError, match=r"calc.per:9:\d+: error: division by zero"):
        calc.Eval()(calc.Div(calc.Lit(1), calc.Lit(0)))
    with pytest.raises(peripaton.Error, match="no such file"):
        peripaton.load("missing.per")
    with pytest.raises(peripaton.RunError, match="bye"):
        peripaton.evaluate('import io (fail "bye" <4>)')
    assert calc.Eval()(calc.Lit(1)) == 1


def test_misuse_is_also_the_error_that_python_expects(calc):
    misuses = [
        (TypeError, "takes 1 field", lambda: calc.Lit()),
        (TypeError, "`dict` is not a Peripaton value", lambda: calc.Lit({})),
        (TypeError, "is not a list", lambda: iter(calc.Lit(1))),
        (AttributeError, "did you mean `Eval`", lambda: calc.Evil),
        (AttributeError, "no field `valve`", lambda: calc.Lit(1).valve),
        (AttributeError, "never change", lambda: setattr(calc.Lit(1), "value", 2)),
    ]
    for kind, message, misuse in misuses:
        with pytest.raises(kind, match=message) as caught:
            misuse()
        assert isinstance(caught.value, peripaton.Error)


def test_a_deep_value_is_compared_printed_and_freed(calc):
    def tower():
        tree = calc.Lit(0)
        for _ in range(20_000):
            tree = calc.Lit(tree)
        return tree

    assert tower() == tower()
    assert len(repr(tower())) == 20_001 * len("new Lit[]") + 1


def test_threads_compile_fail_and_recurse_at_once(calc):
    def work(number):
        assert peripaton.evaluate(f"import lists (sum (range 0 <{number}>))") == sum(range(number))
        with pytest.raises(peripaton.RunError, match=f":1:{number + 1}: error: division"):
            peripaton.evaluate(" " * number + "1 / 0")
        return calc.depth(20_000 + number)

    with ThreadPoolExecutor(6) as pool:
        assert list(pool.map(work, range(24))) == [20_000 + number for number in range(24)]


def test_all_is_well_after_an_interrupt(calc):
    timer = threading.Timer(0.2, _thread.interrupt_main)
    with pytest.raises(KeyboardInterrupt):
        timer.start()
        calc.spin(0)
    assert calc.depth(50_000) == 50_000
