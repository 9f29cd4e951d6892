"""The text of specifications and of class graphs, and what is said when it is wrong."""

import pytest
from hypothesis import given
from hypothesis import strategies as st

import peripaton
from peripaton.adaptive import ClassGraph, ClassGraphError, SpecificationError, compile_traversal

pytestmark = pytest.mark.filterwarnings(
    "ignore::peripaton.adaptive.OpaqueFieldWarning",
    "ignore::peripaton.adaptive.SpecificationWarning",
)

TEXT = """
// A comment.
Exp : App | Lam | Var *common* [<note> Note].
App = <rator> Exp <rands> List(Exp).
Lam = <body> Exp <table> Map(List(Var | Int)) <more> Any.
Var = <id> String.
"Odd one" = <at> Data(Decimal) extends Var.
Note = .
Never : .
"""


@pytest.fixture(scope="module")
def graph():
    return ClassGraph.parse(TEXT)


def test_a_graph_s_text_reads_back(graph):
    assert str(graph).splitlines()[:2] == [
        "Exp : common <note> [Note].",
        "App = <rator> Exp <rands> List(Exp) extends Exp.",
    ]
    assert str(ClassGraph.parse(str(graph))) == str(graph)
    assert str(ClassGraph.parse("\ufeff" + TEXT.replace("\n", "\r\n"))) == str(graph)
    assert graph.opaque_fields == ["Lam.more"]


@pytest.mark.parametrize(
    "spec, normal",
    [
        ("(App·Lam) .\u00a0(Var)", "App . Lam . Var"),
        ("Var + (App + Var)", "App + Var"),
        ("!!Var & *", "Var"),
        ("((!({body}App)) . Var bypassing Lam) & Exp + Note", None),
        ("{body}(App . Var)", None),
        ("App . (Var bypassing Lam) . Note", None),
        ('Var bypassing {body} bypassing "Odd one", App', 'Var bypassing App, "Odd one", {body}'),
    ],
)
def test_normal_forms(graph, spec, normal):
    normal = normal or spec.replace(
        "((!({body}App)) . Var bypassing Lam)", "!{body}App . Var bypassing Lam"
    )
    for text in (spec, normal):
        names = {}
        exec(compile_traversal(text, graph).source, names)
        assert names["SPECIFICATION"] == normal


@pytest.mark.parametrize(
    "spec, report",
    [
        ("", "1:1: error: expected a class.*names the classes"),
        ("App . Vra", r"1:7: error: unknown class `Vra`.* \^\^\^\n.*did you mean `Var`"),
        ("{bdoy}Var", "unknown field `bdoy`.*did you mean `body`"),
        ("Var bypassing lam", "did you mean `Lam`"),
        ("body", "is a field"),
        ("terms.Var", "without its module"),
        ("{Lam}Var", "is a class"),
        ("App | Var", r"`p \+ q`"),
        ("App Var", r"`p \. q`"),
        ("App bypassing Lam . Var", r"\(p bypassing B\) \. q"),
        ("(App", "`\\)`, but found the end"),
        ("“Odd one”", "curly quote"),
        ("Note . Var", "no path in the class graph satisfies `Note . Var`"),
        ("Var & !Exp", "no path"),
        ("{id}*", "`id` holds plain data"),
        ("Never", "no concrete subclass"),
    ],
)
def test_wrong_specifications(graph, spec, report):
    with pytest.raises(SpecificationError, match=f"(?s){report}"):
        compile_traversal(spec, graph)


def test_wrong_arguments(graph):
    with pytest.raises(SpecificationError, match="did you mean `dynamic`"):
        compile_traversal("Var", graph, mode="dynamc")
    with pytest.raises(SpecificationError, match="`all` or `successful`"):
        compile_traversal("Var", graph, wrappers=True)
    with pytest.raises(TypeError, match=r"ClassGraph\.of"):
        compile_traversal("Var", int)


def test_a_deep_specification(graph):
    assert compile_traversal("!(" * 2000 + "Var" + ")" * 2000, graph).mode == "static"


@pytest.mark.parametrize(
    "text, report",
    [
        ("", "expected a class"),
        ("A = <f> A", "but found the end"),
        ("Apple = <f> Aple.", "1:13: error: unknown class `Aple`.*did you mean `Apple`"),
        ("A : B.", "unknown class `B`.*`B = .`"),
        ("A = .\nA = .", "2:1: error: the class `A` is declared twice"),
        ("A = <f> A <f> A.", "1:12: error: the field `f` is declared twice"),
        ("A : B. B : A.", "is its own ancestor"),
        ("A = extends A.", "is its own ancestor"),
    ],
)
def test_wrong_graphs(text, report):
    with pytest.raises(ClassGraphError, match=f"(?s){report}"):
        ClassGraph.parse(text)


@st.composite
def mutations(draw, text):
    pieces = [*'.+&!*{}()<>[]|:=,"\\ \n\0é', "", "App", "body", " bypassing ", " extends "]
    for _ in range(draw(st.integers(1, 3))):
        at = draw(st.integers(0, len(text)))
        text = text[:at] + draw(st.sampled_from(pieces)) + text[at + draw(st.integers(0, 4)) :]
    return text


SPECS = [
    "!{body}(App + *) . Var bypassing Lam, {rands} & Exp",
    'App[not rator.id ~ "a+" and has Lam[table = -1.5]] > {rands} (Var + *[note is Note])',
]


@given(mutations(TEXT), st.sampled_from(SPECS).flatmap(mutations))
def test_mutations_give_a_result_or_a_report(graph, text, spec):
    for attempt in (
        lambda: compile_traversal("*", ClassGraph.parse(text)),
        lambda: compile_traversal(spec, graph),
    ):
        try:
            assert attempt().select(None) == []
        except peripaton.StaticError as error:
            assert isinstance(error, ClassGraphError | SpecificationError)
            assert ": error: " in str(error)


def test_names_are_compared_in_nfc_unless_quoted():
    graph = ClassGraph.parse('Cafe\u0301 = <next> "The\u0301". "The\u0301" = .')
    assert graph.classes == ClassGraph.parse(str(graph)).classes == ["Caf\u00e9", "The\u0301"]
    assert compile_traversal('Cafe\u0301 . "The\u0301"', graph).mode == "static"
