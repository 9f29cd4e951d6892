"""The optimiser shortens programs, and changes neither their steps nor what they print."""

from dataclasses import replace
from unittest import mock

import pytest
from hypothesis import given
from hypothesis import strategies as st

from tests.support import cli
from tests.visicalc.strategies import ends_soon, programs
from visicalc import optimizer
from visicalc.checker import check
from visicalc.optimizer import optimize
from visicalc.parser import parse
from visicalc.printer import print_program
from visicalc.semantics import Reduction, show_value
from visicalc.support.partition import coarsest_partition
from visicalc.syntax import ROOT, Creation, Invocation, Name, Variable

Y = """
cla0 : visitor { f; (visitor -> (f (acceptor acceptor))) }
cla1 : visitor { f; (visitor -> (f (acceptor acceptor))) }
cla2 : visitor { (visitor -> (new cla0[acceptor] new cla1[acceptor])) }
"""
OPTIMIZED_Y = """\
cla1 : visitor {
  f;
  (visitor -> (f (acceptor acceptor)))
}
cla2 : visitor {
  (visitor -> (new cla1[acceptor] new cla1[acceptor]))
}

new cla2[]
"""
DROP = "Drop : visitor { (visitor -> new visitor[]) } Two : visitor { a; b; }"


def behaviour(program):
    reduction = Reduction(program)
    steps = [(step.choice.accepted.name, step.choice.falls_through) for step in reduction.steps()]
    return steps, show_value(reduction.result)


def survivors(text):
    program = check(parse(text))
    optimized = check(optimize(program))
    if ends_soon(program):
        assert behaviour(optimized) == behaviour(program)
    return " ".join(each.name.text for each in optimized.syntax.classes)


def unprinted(classes, first="new A[]", second="new B[]"):
    """The survivors among `classes`, when two values are made and thrown away."""
    names = survivors(f"{DROP} {classes} (new Drop[] new Two[{first}, {second}])")
    return names.removeprefix("Drop Two ")


def test_y_comes_out_as_in_the_paper():
    outcome = cli("translate", "--optimize", "--from", "visicalc", "-e", f"{Y} new cla2[]")
    assert outcome == (0, OPTIMIZED_Y, "")


def test_y_is_merged_even_where_it_diverges():
    assert survivors(f"{Y} (new cla2[] new visitor[])") == "cla1 cla2"


@pytest.mark.parametrize(
    ("classes", "expected"),
    [
        ("A : visitor {} B : visitor {}", "B"),
        ("A : P {} B : Q {} P : visitor {} Q : visitor {}", "B Q"),
        ("A : visitor { (visitor -> new A[]) } B : visitor { (visitor -> new B[]) }", "B"),
        ("A : visitor { (visitor -> new B[]) } B : visitor { (visitor -> new A[]) }", "B"),
        ("A : visitor { (Two -> acceptor) (Drop -> acceptor) }"
         "B : visitor { (Drop -> acceptor) (Two -> acceptor) }", "B"),
        ("A : visitor { (Dead -> acceptor) } B : visitor {} Dead : visitor {}", "B"),
        ("A : visitor {} B : A {}", "A B"),
        ("A : visitor { (visitor -> acceptor) } B : visitor {}", "A B"),
        ("A : visitor { (Two -> acceptor) } B : visitor { (Drop -> acceptor) }", "A B"),
        ("A : visitor { (A -> acceptor) } B : visitor { (A -> acceptor) }", "A B"),
    ],
)  # fmt: skip
def test_what_is_identical(classes, expected):
    assert unprinted(classes) == expected


@pytest.mark.parametrize(("body", "expected"), [("p", "B"), ("q", "A B")])
def test_fields_count_by_position(body, expected):
    classes = f"A : visitor {{ x; y; (visitor -> x) }} B : visitor {{ p; q; (visitor -> {body}) }}"
    made = [f"new {name}[new Drop[], new Drop[]]" for name in "AB"]
    assert unprinted(classes, *made) == expected


def test_a_field_gives_way_to_that_of_a_new_parent():
    text = """
        P : visitor { x; } Q : visitor { y; } A : visitor {} B : visitor {} Two : visitor { a; b; }
        Child : P { y; y'; (visitor -> new Two[x, y]) }
        (new Child[new A[], new A[], new B[]] new Q[new A[]])
    """
    assert survivors(text) == "Q A B Two Child"
    assert "(visitor -> new Two[y, y''])" in print_program(optimize(check(parse(text))))


def test_data_that_is_printed_stays_distinct():
    text = f"{DROP} A : visitor {{}} B : visitor {{}} new Two[new A[], new B[]]"
    assert survivors(text) == "Two A B"


def test_the_printed_class_is_the_one_that_survives():
    assert survivors("A : visitor {} B : visitor {} (new B[] new A[])") == "A"


def test_the_makers_of_printed_classes_stay_distinct():
    text = f"""{DROP} A : visitor {{}} B : visitor {{}}
        MakeA : visitor {{ (visitor -> new A[]) }} MakeB : visitor {{ (visitor -> new B[]) }}
        new Two[(new MakeA[] new A[]), (new MakeB[] new A[])]"""
    assert survivors(text) == "Two A B MakeA MakeB"


def test_a_method_for_a_class_that_is_never_made_keeps_nothing_alive():
    text = """
        Never : visitor {} OnlyThen : visitor {} Late : visitor {} Result : visitor {}
        V : visitor { (Never -> new OnlyThen[]) (Late -> new Result[]) (V -> new Late[]) }
        (new V[] (new V[] new V[]))
    """
    assert survivors(text) == "Late Result V"


def test_a_long_chain_of_merges():
    chains = [
        f"{name}{n} : visitor {{ (visitor -> new {name}{n + 1}[]) }}"
        for name in "AB"
        for n in range(1000)
    ]
    classes = f"{' '.join(chains)} A1000 : visitor {{}} B1000 : visitor {{}}"
    assert unprinted(classes, "new A0[]", "new B0[]").split() == [f"B{n}" for n in range(1001)]


@st.composite
def programs_with_twins(draw):
    """Each class has a twin, and any use may name either. A childless twin renames its fields."""
    program = draw(programs())

    def either(name):
        return name if name.text == ROOT or draw(st.booleans()) else Name(name.text + "'twin")

    def copied(expr):
        match expr:
            case Invocation(visitor, acceptor):
                return Invocation(copied(visitor), copied(acceptor))
            case Creation(name, arguments):
                return Creation(either(name), tuple(map(copied, arguments)))
        return expr

    def renamed(expr, own):
        match expr:
            case Variable(name) if Name(name) in own:
                return Variable(name + "'twin")
            case Invocation(visitor, acceptor):
                return Invocation(renamed(visitor, own), renamed(acceptor, own))
            case Creation(name, arguments):
                return Creation(name, tuple(renamed(each, own) for each in arguments))
        return expr

    parents, classes = {each.parent for each in program.classes}, []
    for each in program.classes:
        for suffix in ("", "'twin"):
            own = each.fields if suffix and each.name not in parents else ()
            methods = tuple(replace(m, body=renamed(copied(m.body), own)) for m in each.methods)
            fields = tuple(Name(field.text + suffix) for field in own) or each.fields
            name, parent = Name(each.name.text + suffix), either(each.parent)
            classes.append(replace(each, name=name, parent=parent, fields=fields, methods=methods))
    return check(replace(program, classes=tuple(classes), main=copied(program.main)))


@given(programs_with_twins().filter(ends_soon))
def test_behaviour_is_kept_with_and_without_a_trial_run(program):
    optimized = check(optimize(program))
    assert behaviour(optimized) == behaviour(program)
    assert optimize(optimized) == optimized.syntax
    with mock.patch.object(optimizer, "_trial_run", return_value=None):
        assert behaviour(check(optimize(program))) == behaviour(program)


@given(st.lists(st.tuples(st.booleans(), st.lists(st.integers(0, 11), max_size=2)), min_size=1))
def test_partition_agrees_with_refining_until_nothing_changes(nodes):
    labels = {n: label for n, (label, _) in enumerate(nodes)}
    links = {n: [t % len(nodes) for t in targets] for n, (_, targets) in enumerate(nodes)}
    colours = labels
    for _ in nodes:
        keys = [(colours[n], [colours[target] for target in links[n]]) for n in labels]
        colours = {n: keys.index(keys[n]) for n in labels}
    blocks = {colour: [n for n in labels if colours[n] == colour] for colour in colours.values()}
    assert coarsest_partition(labels, links) == list(blocks.values())
