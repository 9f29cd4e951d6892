"""`peripaton lower`, and `peripaton translate` on Peripaton."""

import pytest

from peripaton.lowering import STAGES
from tests.support import ROOT, cli

SUM = """
Two : visitor { left; right; }
Mirror : visitor {
  (Two <leaf> -> let l = (this {acceptor}.left <leaf>) in new Two[(this {l}.right <leaf>), l] end)
  (visitor <leaf> -> leaf)
}
(new Mirror[] new Two[new visitor[], new visitor[]] <new Two[new visitor[], new visitor[]]>)
"""


def squeezed(stage):
    return " ".join(cli("lower", "--remove", stage, "-e", SUM).stdout.split())


def test_section_2_3_a_field_is_read_by_an_accessor_visitor():
    text = squeezed("fields")
    assert "Two : visitor { left; right; (GetLeft -> left) (GetRight -> right) }" in text
    assert "let l = (this (acceptor new GetLeft[]) <leaf>) in" in text


def test_section_2_4_extras_are_fields_and_this_is_a_creation():
    expected = (
        "Mirror : visitor { leaf; (Two -> let l = (new Mirror[leaf] (acceptor new GetLeft[]))"
    )
    assert expected in squeezed("extras")


def test_section_2_5_the_body_of_a_let_is_a_method():
    assert "(Two -> (new LetL[leaf] (new Mirror[leaf] (acceptor new GetLeft[]))))" in squeezed(
        "lets"
    )


def test_a_binding_is_inlined_where_that_repeats_nothing():
    text = "A : visitor { x; } let a = new visitor[], b = new A[a] in new A[(a b)] end"
    last_line = cli("lower", "--remove", "lets", "-e", text).stdout.splitlines()[-1]
    assert last_line == "new A[(new visitor[] new A[new visitor[]])]"


@pytest.mark.parametrize("stage", STAGES)
def test_visicalc_is_left_as_it_is(stage):
    path = ROOT / "examples/peano.vc"
    expected = cli("translate", path).stdout.split()
    assert cli("lower", "--remove", stage, path).stdout.split() == expected
    as_peripaton = cli("lower", "--remove", stage, "--from", "peripaton", path)
    assert as_peripaton.stdout.split() == expected


def test_modules_become_one_file(tmp_path):
    (tmp_path / "shapes.per").write_text(
        """Box : visitor { side; } Unused : visitor {}
        def tag = gensym
        def side = fn box <scale> -> box.side * scale
        def make = fn n -> new Box[n]"""
    )
    (tmp_path / "main.per").write_text(
        """import shapes as s
        Box : visitor { side; }
        def side = 2
        [(s.side (s.make 3) <side>), new Box[gensym]]"""
    )
    output = tmp_path / "elsewhere/lowered.per"
    output.parent.mkdir()
    for stage in STAGES:
        assert cli("lower", tmp_path / "main.per", "--remove", stage, "-o", output) == (0, "", "")
        assert cli("run", output) == (0, "[6, new Box[#2]]\n", "")
        assert output.read_text().startswith("// Box2 is the Box of ")
        assert "Unused" not in output.read_text()


@pytest.mark.parametrize("target", ["visicalc", "fj", "java"])
@pytest.mark.parametrize(
    ("text", "place", "construct"),
    [
        ("new Cons[gensym, 1]", "1:10", "`gensym`"),
        ("V : visitor {\n  (V -> if this = acceptor then this else 1) } new V[]", "2:9", "`if`"),
        ("[[], 1.5]", "1:6", "a number"),
        ('def s = "text" new visitor[]', "1:9", "a string"),
        ("[] = []", "1:1", "the operator `=`"),
        ("import primitives as p (p.show [])", "1:25", "the primitive `show`"),
    ],
)
def test_what_stops_short_of_visicalc_is_named(target, text, place, construct):
    status, stdout, stderr = cli("translate", "--from", "peripaton", "--to", target, "-e", text)
    assert (status, stdout) == (1, "")
    assert stderr.startswith(
        f"<inline>:{place}: error: {construct} cannot be lowered to VisiCalc\n"
    )


def test_an_obstacle_in_the_library_is_shown_there():
    status, _, stderr = cli("translate", "--from", "peripaton", "-e", "import io (print [])")
    assert status == 1
    assert stderr.startswith("<stdlib>/io.per:")
    assert "<inline> uses this code" in stderr


def test_a_module_without_a_main_expression():
    text = "A : visitor { x; } def x = fn a -> a.x"
    result = cli("lower", "--remove", "lets", "-e", text).stdout
    assert "(GetX -> x)" in result
    assert cli("run", "-e", result) == (0, "", "")
    status, _, stderr = cli("translate", "--from", "peripaton", "-e", text)
    assert (status, stderr.splitlines()[0]) == (1, "<inline>: error: there is no main expression")


def test_mistakes(tmp_path):
    source = tmp_path / "a.per"
    source.write_text("1")
    assert cli("lower", source).status == 2
    assert cli("lower", source, "--remove", "classes").status == 2
    assert cli("lower", source, "--remove", "lets", "-o", source).status == 2
    assert cli("lower", ROOT / "examples/peano.fj", "--remove", "lets").status == 2
    assert cli("lower", "--remove", "lets", "-e", "x").stderr.startswith("<inline>:1:1: error: ")
    assert source.read_text() == "1"
