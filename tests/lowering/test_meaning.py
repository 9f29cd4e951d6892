"""Programs on which the paper's own recipes, or a careless pass, would change the result."""

import pytest

from peripaton.frontend.modules import PRIMITIVES
from peripaton.lowering import STAGES, lower
from peripaton.lowering.extras import MOST_PRIMITIVE_EXTRAS
from tests.lowering.checks import load, lowered, run
from tests.support import cli
from visicalc.parser import parse

DATA = "A : visitor {} B : A {} Pair : visitor { left; right; }\n"

KEPT = {
    "a handler lets through what it has no method for": (
        """import errors
        def inner = fn body -> (attempt body <visitor { (B -> "inner") }>)
        def outer = visitor { (A -> "outer") (Failure[message] -> message) }
        def both = fn body -> (attempt fn _ -> (inner body) <outer>)
        [(both fn _ -> (raise new B[])), (both fn _ -> (raise new A[])), (both fn _ -> 1 / 0),
         (attempt fn _ -> (attempt fn _ -> (raise 1) <visitor {}>) <fn n -> n + 1>)]""",
        '["inner", "outer", "division by zero", 2]',
    ),
    "visitors take extras, print and compare in a program that catches": (
        """import errors
        def adding = fn k -> visitor { (Int n <m> -> n + m + k) (A <_> -> this) }
        (attempt fn _ -> [((adding 1) 2 <3>), ((adding 1) "other" <3>), ((0 visitor {}) 4 <5>),
          ((adding 1) new B[] <0>), (adding 1) = (adding 1), (adding 1) = (adding 2)] <0>)""",
        '[6, "other", 4, <visitor>, true, false]',
    ),
    "gensym is evaluated once": ("let s = gensym in new Pair[s, s] end", "new Pair[#1, #1]"),
    "an unused binding is evaluated": ("let s = gensym in gensym end", "#2"),
    "bindings keep their order": (
        "let a = gensym, b = gensym in new Pair[b, a] end",
        "new Pair[#2, #1]",
    ),
    "visitor, acceptor, extras": (
        """V : visitor { v; (visitor <x, y> -> [v, acceptor, x, y]) }
        [(new V[gensym] gensym <gensym, gensym>),
         ((new A[] new V[gensym]) gensym <gensym, gensym>)]""",
        "[[#1, #2, #3, #4], [#5, #6, #7, #8]]",
    ),
    "this is the subclass": (
        """Walk : visitor { (Pair <n> -> (this acceptor.left <n>)) (A <n> -> 0) }
        Middle : Walk { m; }
        Count : Middle { k; (A <n> -> [n, k, m, this]) }
        (new Count[2, 3] new Pair[new A[], new A[]] <1>)""",
        "[1, 2, 3, new Count[2, 3]]",
    ),
    "an inherited method beats an own one for a parent": (
        """Base : visitor { (B <x> -> x) } Derived : Base { (A <y> -> 0) }
        let v = (new A[] new Derived[]) in [(v new B[] <1>), (v new A[] <1>)] end""",
        "[1, 0]",
    ),
    "the root ignores extras": (
        """V : visitor { (B <x> -> x) (Pair -> 0) }
        let f = fn v -> (v new A[] <1, 2>) in [(f new V[]), (f new A[]), (f 7), (f [])] end""",
        "[new A[], new A[], new A[], new A[]]",
    ),
    "a catch-all sees no message": (
        "Box : visitor { left; (visitor -> 0) } (new A[] new Box[1]).left",
        "1",
    ),
    "anonymous visitors print and compare as before": (
        """def k = fn x -> fn _ -> x
        let v = visitor { (A -> this) } in
          [k, v, (v new A[]) = v, (k 1) = (k 1), (k 1) = (k 2)]
        end""",
        "[<fn>, <visitor>, true, true, false]",
    ),
    "fn keeps this and acceptor": (
        "V : visitor { (A a -> (fn x <y> -> [this, acceptor, a, x, y] 1 <2>)) } (new V[] new B[])",
        "[new V[], new B[], new B[], 1, 2]",
    ),
    "lists stay lists": ("[new A[], new B[]].tail", "[new B[]]"),
    "a subclass of Cons": (
        "C : Cons { n; } [new C[1, 2, 3].head, (0 new C[1, 2, 3]).tail]",
        "[2, 3]",
    ),
    "own Cons beside the built-in one": (
        "Cons : visitor { head; } [(0 new Cons[1]).head, [2].head, new Cons[3]]",
        "[1, 2, new Cons[3]]",
    ),
    "a pure program may give a function": ("fn x -> x", "<fn>"),
    "Unit prints nothing": ("(new A[] new Unit[])", None),
    "constants are set once, in order": (
        "V : visitor { (A -> b) } def a = gensym def b = gensym [(new V[] new A[]), a, b]",
        "[#2, #1, #2]",
    ),
    "the library is lowered too": (
        "import lists import io (each (sort [3, 1, 2]) <print>)",
        "1\n2\n3",
    ),
    "a primitive as a value": (
        """import cells
        let c = (newCell 1), set = (0 setCell), _ = (set c <2>) in ((0 getCell) c) end""",
        "2",
    ),
    "a field hides a primitive": (
        """import primitives as p
        V : visitor { show; error; (visitor -> [show, (p.show acceptor.left)]) }
        (new V[1, 2] new Pair[3, 4])""",
        '[1, "3"]',
    ),
    "names that the passes want": (
        """GetLeft : visitor { first; (visitor <x> -> let y = gensym in [first, x, y] end) }
        Extras1 : visitor {} LetY : visitor {} ListHead : visitor {}
        [((0 new GetLeft[1]) 0 <new Pair[2, 0].left>), [new Extras1[]].head, new ListHead[]]""",
        "[[1, 2, #1], new Extras1[], new ListHead[]]",
    ),
}

FAILING = {
    "a missing field": ("(new A[] new A[]).left", "NoSuchField"),
    "a captured variable is no field": (
        "V : visitor { x; (A -> (fn _ -> x).x) } (new V[new A[]] new A[])",
        "NoSuchField",
    ),
    "too few extras": ("V : visitor { (A <x> -> x) } (new V[] new A[])", "WrongExtras"),
    "too many extras": ("V : visitor { (A -> this) } (new V[] new A[] <new A[]>)", "WrongExtras"),
    "too many, to an unknown visitor": (
        "V : visitor { (A -> this) } ((new A[] new V[]) new A[] <new A[]>)",
        "WrongExtras",
    ),
    "a constant that is not set": ("def a = (f new A[]) def f = fn x -> x new A[]", "NotSet"),
}


@pytest.mark.parametrize("name", KEPT)
def test_the_result_is_kept(name):
    text, printed = KEPT[name]
    module, expected = load(DATA + text), (0, f"{printed}\n" if printed else "", "")
    assert run(module) == expected
    for stage in STAGES:
        assert run(lowered(module, stage)) == expected


@pytest.mark.parametrize("name", FAILING)
def test_a_pure_program_that_fails_reaches_the_depth_limit_in_a_class_that_says_why(name):
    text, cls = FAILING[name]
    assert run(load(DATA + text)).status == 1
    command = ["run", "--from", "visicalc", "--max-depth", 50, "-"]
    status, stdout, stderr = cli(*command, stdin=lower(load(DATA + text), "lets"))
    assert (status, stdout) == (3, "")
    assert f"(new {cls}[] acceptor)" in stderr


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("{1}.left", "this value has no field `left`"),
        ("((0 fn x <y> -> x) 1)", "a method is given the wrong number of extras"),
        ("import primitives (show 1 <2>)", "`<primitive show>` takes 0 extras, but is given 1"),
        ("import primitives (show 1 <2, 3, 4, 5>)", "a method is given the wrong number of extras"),
    ],
)
def test_any_other_program_fails_with_an_error(text, message):
    assert run(lowered(load(text), "lets")) == (1, "", message)


def test_the_support_module_has_a_class_for_every_primitive():
    for name in {constant.name for constant in PRIMITIVES.constants} - {"arguments"}:
        message = run(load(f"import primitives ({name} 0 <{', '.join('0' * 20)}>)")).stderr
        assert int(message.split(" takes ")[1].split()[0]) <= MOST_PRIMITIVE_EXTRAS


@pytest.mark.parametrize(
    "text",
    [
        "(fn f -> (f f) fn x -> new B[])",
        "[new A[], new B[]].tail.head",
        "V : visitor { (A -> b) } def a = (new A[] new B[]) def b = (a a) (new V[] new A[])",
        "import pairs import lists (visitor { (A a <x> -> x) } new A[] <new B[]>)",
    ],
)
def test_the_additions_end_as_visicalc(text):
    result = lower(load(DATA + text), "lets")
    assert parse(result).classes
    assert cli("run", "--from", "visicalc", "-", stdin=result) == (0, "new B[]\n", "")


def test_tail_calls_stay_tail_calls():
    text = """def loop = fn n <total> ->
        if n = 0 then total else let next = n - 1 in ((0 loop) next <total + n>) end
    (loop 100 <0>)"""
    for stage in STAGES:
        assert run(lowered(load(text), stage), max_depth=4) == (0, "5050\n", "")
