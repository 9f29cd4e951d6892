"""Featherweight Java itself. See also tests/programs/fj/ and tests/errors/fj/."""

from itertools import product

import pytest
from hypothesis import given
from hypothesis import strategies as st

from tests.support import ROOT, cli
from translators.featherweight_java.checker import check
from translators.featherweight_java.parser import parse
from translators.featherweight_java.printer import print_program
from translators.featherweight_java.semantics import run_source
from visicalc.diagnostics import LimitError, StaticError
from visicalc.limits import Limits

PROGRAMS = sorted([*ROOT.glob("tests/programs/fj/*.fj"), *ROOT.glob("examples/*.fj")])
CELL = """
class Cell extends Object {
    Object item;
    Cell(Object item) { super(); this.item = item; }
    Cell same() { return this; }
    Cell twice() { return this.same().same(); }
    Cell forever() { return this.forever(); }
}
"""


@pytest.mark.parametrize("path", PROGRAMS, ids=lambda path: path.name)
def test_printing_then_parsing_gives_the_same_tree(path):
    program = parse(path.read_text("utf-8"))
    assert parse(print_program(program)) == program


@st.composite
def hierarchies(draw):
    """For each class, its parent and its own methods."""
    classes = {}
    for number in range(draw(st.integers(1, 8))):
        parent = draw(st.sampled_from(["Object", *classes]))
        classes[f"C{number}"] = parent, draw(st.lists(st.sampled_from("mn"), unique=True))
    return dict(draw(st.permutations(list(classes.items()))))


@given(hierarchies())
def test_lookup_and_subtyping_agree_with_climbing_the_hierarchy(classes):
    text = ""
    for name, (parent, methods) in classes.items():
        members = " ".join(f"Object {m}() {{ return new {name}(); }}" for m in methods)
        text += f"class {name} extends {parent} {{ {name}() {{ super(); }} {members} }}\n"
    table = check(parse(text + "new Object()")).table

    def owner(name, method):  # Rules 23-26
        if name == "Object":
            return None
        return name if method in classes[name][1] else owner(classes[name][0], method)

    def is_subtype(name, other):  # Rules 30-32
        return name == other or (name != "Object" and is_subtype(classes[name][0], other))

    for cls, method in product(table.classes.values(), "mn"):
        found = table.method(cls, method)
        assert (found and found.body.class_name.text) == owner(cls.name, method)
    for cls, other in product(table.classes.values(), repeat=2):
        assert cls.is_subtype_of(other) == is_subtype(cls.name, other.name)


@given(st.sampled_from(PROGRAMS), st.data())
def test_a_damaged_program_is_refused_or_runs(path, data):
    words = print_program(parse(path.read_text("utf-8"))).replace("(", " ( ").split()
    place = st.integers(0, len(words) - 1)
    words[data.draw(place)] = data.draw(st.sampled_from(["", "Object", *words]))
    status, stdout, stderr = cli("run", "--max-steps", 500, "--from", "fj", "-e", " ".join(words))
    assert stdout.startswith("new ") if status == 0 else stderr.startswith("<inline>:1:")


@pytest.mark.parametrize(
    ("text", "construct"),
    [
        ("public class A extends Object {}", "the modifier `public`"),
        ("class A extends Object { private final A a; }", "the modifier `private`"),
        ("class A extends Object { int n; }", "the type `int`"),
        ("class A extends Object { void m() {} }", "the type `void`"),
        ("class A extends Object { A[] all; }", "an array"),
        ("class A extends Object { A a = new A(); }", "this assignment"),
        ("class A extends Object { @Override A m() { return this; } }", "an annotation"),
        ("class A extends Object { A m() { if (a) return b; } }", "`if`"),
        ("class A extends Object { A m() { return super.m(); } }", "`super` in an expression"),
        ("class A extends Object { class B extends A {} }", "a nested class"),
        ("class A extends Object implements B {}", "`implements`"),
        ("class A<T> extends Object {}", "`<`, for generics or comparison,"),
        ("interface A {}", "`interface`"),
        ("import java.util.List;", "`import`"),
        ("new A(null)", "`null`"),
        ("new A(12)", "a number"),
        ('new A("text")', "a string"),
        ("a + b", "the operator `+`"),
        ("a == b", "the operator `==`"),
        ("a instanceof A", "`instanceof`"),
    ],
)
def test_java_is_named_as_such(text, construct):
    with pytest.raises(StaticError) as caught:
        parse(text)
    assert caught.value.diagnostics[0].message == f"{construct} is Java, not Featherweight Java"


PAIRS = """
class A extends Object { A() { super(); } }
class B extends A { B() { super(); } }
class Box extends Object {
    A fst;
    Box(A fst) { super(); this.fst = fst; }
    Box with(A other) { return new Box(other); }
}
class Pair extends Box {
    Object snd;
    Pair(A fst, Object snd) { super(fst); this.snd = snd; }
    Box with(A other) { return new Pair(other, this.snd); }
}
"""


def in_a_class(members):
    return f"class C extends Box {{ C(A fst) {{ super(fst); }} {members} }} new A()"


@pytest.mark.parametrize(
    ("rule", "good", "bad", "fault"),
    [
        (27, "Box with(A a) { return this; }", "C with(A a) { return this; }", "overrides"),
        (33, "A m(A a) { return a; }", "A m(A a) { return b; }", "unbound name `b`"),
        (34, "A m(Box b) { return b.fst; }", "A m(Box b) { return b.snd; }", "has no field"),
        (35, "Box m(B b) { return new Box(b); }", "Box m() { return new Box(this); }", "`fst` of"),
        (36, "Box m(B b) { return this.with(b); }", "Box m() { return this.with(); }", "takes 1"),
        (37, "A m() { return new B(); }", "B m() { return new A(); }", "the result of `m`"),
        (38, "", "A more;", "must be its class's fields"),
    ],
)
def test_rules_27_and_33_to_38(rule, good, bad, fault):
    assert check(parse(PAIRS + in_a_class(good))).type.name == "A"
    with pytest.raises(StaticError, match=fault):
        check(parse(PAIRS + in_a_class(bad)))


def test_rule_39_a_program_has_the_type_of_its_expression():
    assert check(parse(PAIRS + "new Pair(new B(), new A()).with(new B())")).type.name == "Box"


def test_rules_21_and_22_inherited_fields_come_first():
    classes = check(parse(PAIRS + "new A()")).table.classes
    assert classes["Object"].fields == ()
    assert [field.name.text for field in classes["Pair"].fields] == ["fst", "snd"]


def test_rules_28_and_29_a_field_is_read_and_the_receiver_chooses_the_method():
    pair = "new Pair(new A(), new Object())"
    assert run_source(f"{PAIRS} {pair}.snd") == "new Object()"
    assert run_source(f"{PAIRS} {pair}.with(new A()).with(new B())") == pair.replace("A", "B")


def test_limits_count_method_calls_exactly():
    text = f"{CELL} new Cell(new Object()).twice().item"
    assert run_source(text, Limits(max_steps=3, max_depth=2)) == "new Object()"
    with pytest.raises(LimitError, match="limit of 2 steps"):
        run_source(text, Limits(max_steps=2))
    with pytest.raises(LimitError, match="depth limit of 1 nested"):
        run_source(text, Limits(max_depth=1))


def test_tail_calls_do_not_nest():
    with pytest.raises(LimitError, match="limit of 5,000 steps"):
        run_source(f"{CELL} new Cell(new Object()).forever()", Limits(5000, max_depth=1))


def test_a_long_chain_of_calls():
    assert run_source(f"{CELL} new Cell(new Object()){'.same()' * 10_000}.item") == "new Object()"


def test_a_deep_hierarchy():
    text = "class C0 extends Object { C0() { super(); } C0 top() { return this; } }"
    text += "".join(
        f"class C{n + 1} extends C{n} {{ C{n + 1}() {{ super(); }} }}" for n in range(2000)
    )
    assert run_source(text + "new C2000().top()") == "new C2000()"
