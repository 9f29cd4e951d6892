"""`peripaton dispatch`, against the definitions of both kinds of dispatch."""

import re
import shutil
from itertools import product

import pytest
from hypothesis import given
from hypothesis import strategies as st

import visicalc
from peripaton.explain.choices import Hierarchy, rivals
from tests.support import ROOT, cli, process

EXAMPLE = ROOT / "examples/asymmetric_dispatch.vc"


@st.composite
def programs(draw):
    names = ["visitor", *[f"C{index}" for index in range(draw(st.integers(1, 7)))]]
    text = ""
    for index, name in enumerate(names[1:], 1):
        parent = draw(st.sampled_from(names[max(index - 3, 0) : index]))
        accepted = draw(st.lists(st.sampled_from(names), unique=True, max_size=3))
        text += f"{name} : {parent} {{ {' '.join(f'({a} -> acceptor)' for a in accepted)} }}\n"
    return text + "new visitor[]"


def classes_of(text):
    return list(visicalc.check(visicalc.parse(text)).classes.values())


def most_specific(visitor, acceptor):
    """The applicable methods that no other method equals or beats on both arguments."""
    applicable = [(o, a) for o in visitor.lineage() for a in o.methods if a in acceptor.lineage()]
    return {
        (o, a)
        for o, a in applicable
        if not any(
            (p, b) != (o, a) and o in p.lineage() and a in b.lineage() for p, b in applicable
        )
    }


def rows(output):
    table = output.split("\n\n")[0].splitlines()[1:]
    return {(v, a): rest for v, a, *rest in (re.split(r"\s\s+", line) for line in table)}


@given(programs())
def test_rivals_are_the_other_most_specific_methods(text):
    for visitor, acceptor in product(classes_of(text), repeat=2):
        contest = [visitor.dispatch(acceptor), *rivals(visitor, acceptor)]
        assert {(c.owner, c.accepted) for c in contest} == most_specific(visitor, acceptor)


@given(programs())
def test_every_ambiguity_begins_at_a_conflict(text):
    classes = classes_of(text)
    conflicts = list(Hierarchy(classes).conflicts())
    ambiguous = {pair for pair in product(classes, repeat=2) if len(most_specific(*pair)) > 1}
    assert len(conflicts) == len(set(conflicts))
    assert set(conflicts) <= ambiguous
    for visitor, acceptor in ambiguous:
        assert any(v in visitor.lineage() and a in acceptor.lineage() for v, a in conflicts)


@given(programs())
def test_the_table_gives_each_pair_its_method_and_its_mark(text):
    output = cli("dispatch", "--from", "visicalc", "-e", text).stdout
    table = rows(output) if output.startswith("visitor ") else {}
    for visitor, acceptor in product(classes_of(text), repeat=2):
        keys = [(visitor.name, each) for each in (acceptor.name, "any other", "any")]
        method, why = next((table[key] for key in keys if key in table), ("the root's", ""))
        choice = visitor.dispatch(acceptor)
        expected = f"{choice.owner.name}'s, for {choice.accepted.name}"
        assert method == ("the root's" if choice.falls_through else expected)
        assert ("ambiguous" in why) == (len(most_specific(visitor, acceptor)) > 1)


def test_the_search_tries_every_visitor_class_before_the_acceptors_parent():
    assert cli("dispatch", EXAMPLE, "Decorator", "Circle").stdout.split("\n")[:5] == [
        "Decorator visits Circle",
        "  1. Decorator has no method for Circle",
        "  2. Painter has no method for Circle",
        "  3. visitor has no method for Circle",
        "  4. Decorator has a method for Shape",
    ]


def test_one_visitor_gets_only_its_rows():
    assert {visitor for visitor, _ in rows(cli("dispatch", EXAMPLE, "Painter").stdout)} == {
        "Painter"
    }


def test_built_in_classes_and_anonymous_visitors_take_part_and_nothing_runs():
    text = "def size = visitor { (List -> 0) (Int -> 1) }\ndef x = (visitor { (Bool -> 0) } 1 / 0)"
    assert [*rows(cli("dispatch", "-e", text).stdout)] == [
        *[("size", acceptor) for acceptor in ("List", "Nil", "Cons", "Int", "any other")],
        ("<visitor at inline:2>", "Bool"),
        ("<visitor at inline:2>", "any other"),
    ]
    assert "3. size has a method for List" in cli("dispatch", "-e", text, "size", "Nil").stdout


def test_a_large_hierarchy_is_cut_down_to_what_the_rest_follows_from(monkeypatch):
    monkeypatch.setattr("peripaton.explain.table._MOST_TRIES", 1_000)
    size = 120
    chain = [f"C{i + 1} : C{i} {{ (C{size - i} -> acceptor) }}" for i in range(size)]
    text = " ".join(["C0 : visitor {}", *chain, "new C0[]"])
    output = cli("dispatch", "--from", "visicalc", "-e", text).stdout
    assert len(rows(output)) == size
    assert "ambiguous for 100 pairs and their subclasses, among others" in output
    alone = rows(cli("dispatch", "--from", "visicalc", "-e", text, f"C{size}").stdout)
    assert alone[f"C{size}", "C118"] == ["C3's, for C118", "inherited"]
    search = cli("dispatch", "--from", "visicalc", "-e", text, "C50", "C9").stdout
    assert len(search.split("\n")) < 50
    assert "572. visitor has a method for visitor" in search


@pytest.mark.skipif(not shutil.which("dot"), reason="needs Graphviz")
def test_graphviz_reads_the_drawing_whatever_the_names():
    text = "node : visitor { x'; } é : node { (node -> visitor { (Int -> 1) }) } graph : é {}"
    status, stdout, stderr = process(
        "dot", "-Tplain", stdin=cli("dispatch", "--dot", "-e", text).stdout
    )
    assert (status, stderr) == (0, "")
    assert len(re.findall("^node ", stdout, re.MULTILINE)) == 6


def test_the_drawing_has_parents_methods_and_conflicts():
    drawing = cli("dispatch", "--dot", EXAMPLE).stdout
    assert '"Square" -> "Shape" [arrowhead=empty]' in drawing
    assert '"Painter" -> "Square" [style=dashed' in drawing
    assert '"Decorator" -> "Square" [style=dotted, color=red' in drawing


def test_bad_names_are_refused():
    status, _, stderr = cli("dispatch", EXAMPLE, "Paintr", "Shape")
    assert (status, "did you mean `Painter`?" in stderr) == (1, True)
    assert cli("dispatch", EXAMPLE, "a", "b", "c").status == 2
    assert cli("dispatch", "--dot", EXAMPLE, "Shape").status == 2
