"""Conditions and steps, by example: values of every kind, errors, warnings and requirements."""

import ast
import enum
from dataclasses import dataclass
from decimal import Decimal
from fractions import Fraction
from typing import Any
from xml.etree.ElementTree import Element, fromstring

import pytest

import peripaton
from peripaton.adaptive import (
    ClassGraph,
    Need,
    OpaqueFieldWarning,
    SpecificationError,
    SpecificationWarning,
    TraversalError,
    compile_rules,
    compile_traversal,
)
from tests.adaptive.test_definition import standalone

AST = ClassGraph.of(ast.AST)
TERMS = ClassGraph.parse("""
    Term : App | Var | Num.
    App = <rator> Term <rands> List(Term) <has> Int.
    Var = <name> String.
    Num = <value> Int.
""")


class Colour(enum.Enum):
    RED = "red"
    ONE = 1


class Rights(enum.Flag):
    READ = 1
    WRITE = 2


class Text(str):
    __slots__ = ()


@dataclass
class Cell:
    held: Any


CELLS = ClassGraph.of(Cell)
LOOP = [1]
LOOP.append(LOOP)
HOSTILE = '"\\\' + __import__("os").abort() #\n\r\0{x} \u2028 \U0001f600 é'
VALUES = {
    "held": ([0, "", False, b"", [None, 0], {"a": 0}, Rights(0)], [None, [], [None], {}, [[], ()]]),
    "held = 1": (
        [1, 1.0, Decimal(1), Fraction(2, 2), Colour.ONE, [0, (1,)], {"a": {1}}, LOOP],
        [True, "1", 1j, b"\1", {1: 0}, Rights(3), float("nan"), Decimal("NaN"), None],
    ),
    "held = true": ([True, [False, True]], [1, 1.0, "true", False]),
    "held != 1": ([None, [], 2, True], [1, [2, 1]]),
    "held = 0.1": ([0.1, Decimal("0.1"), Fraction(1, 10)], [0, 0.11]),
    "held < -1.5e2": ([-151, Decimal("-Infinity"), -(10**400)], [-150, "", False]),
    'held >= "b"': (["b", "c", Colour.RED], ["a", 5, b"c"]),
    'held = "red"': (["red", Text("red"), Colour.RED, ("red",)], [b"red", "re", list("red")]),
    r'held ~ "^r\\w+$"': (["red", Colour.RED, [1, "ra"]], ["r", " red", b"red", 5]),
    "held is Cell": ([Cell(1), {"a": [Cell(None)]}], [1, "Cell", Cell]),
    "held[held = 1].held = 2": ([Cell([1, 2])], [[Cell(1), Cell(2)], 2]),
    'held = "a" or held = "b" or held = "c"': (["c", ["b"], Text("a")], ["d", None, 1]),
    f"held = {peripaton.evaluate('import text show')(HOSTILE)}": ([HOSTILE], [HOSTILE[:-1]]),
}


def test_values(mode):
    specifications = {text: f"Cell[{text}]" for text in VALUES}
    rules = compile_rules(specifications, CELLS, mode=mode, opaque="skip")
    for select in rules.select, standalone(rules).select:
        for text, (passing, failing) in VALUES.items():
            assert [held for held in passing if not select(Cell(held))[text]] == [], text
            assert [held for held in failing if select(Cell(held))[text]] == [], text


def test_many_comparisons_of_one_field_keep_the_rules_order():
    names = ["f", "g", "f", "h"]
    texts = {f"r{n}": f'Call[func.id = "{name}"]' for n, name in enumerate(names)}
    rules = compile_rules(
        {**texts, "r1": "Call[args]", "m": 'Call[func.attr = "f"]', "g": texts["r1"]}, AST
    )
    matches = rules.matches(ast.parse("f(1); x.f(); k(); g(); h()"))
    assert [match.rule for match in matches] == ["r0", "r1", "r2", "m", "g", "r3"]


def test_conditions_that_a_class_settles_by_lacking_their_field():
    graph = ClassGraph.parse("App = <rator> App | Var <value> Int. Var = .")
    root = type("App", (), {"rator": type("Var", (), {})(), "value": 3})()
    traversal = compile_traversal(" + ".join(f"*[value = {n}]" for n in range(5)), graph)
    assert traversal.select(root) == traversal.select(root) == [root]


def test_an_iterator_is_not_used_up(mode):
    held = iter([1])
    with pytest.warns(OpaqueFieldWarning) as caught:
        assert compile_traversal("Cell[held = 1]", CELLS, mode=mode).select(Cell(held)) == []
    assert "holds an iterator" in str(caught[-1].message) and next(held) == 1


def test_a_field_that_a_class_lacks_gives_nothing(mode):
    var, num = type("Var", (), {"name": "x"})(), type("Num", (), {"name": "x", "value": 1})()
    root = type("App", (), {"rator": num, "rands": [var, num], "has": 1})()
    traversal = compile_traversal('*[name = "x" or rator.name or has = 2]', TERMS, mode=mode)
    assert traversal.select(root) == traversal.select(root) == [var]


def test_a_subclass_that_the_graph_lacks_is_not_passed_over(mode):
    call = ast.Call(type("Late", (ast.Name,), {})("f"), [], [])
    with pytest.raises(TraversalError, match="Late`, a subclass of `Name`"):
        compile_traversal('Expr[value.func.id = "f"]', AST, mode=mode).select(ast.Expr(call))


def test_any_attribute_of_a_class_with_a_children_function(mode):
    graph = ClassGraph.of(Element, children={Element: list})
    root = fromstring('<a><b>x</b><c><b href="y"/></c></a>')
    specification = 'Element[children.tag = "b"] > Element[attrib = "y" or text ~ "x"]'
    found = compile_traversal(specification, graph, mode=mode).matches(root)
    assert [(match.parent.tag, match.index) for match in found] == [("a", 0), ("c", 0)]


class Counted:
    """Notes each time that its field `n` is read."""

    def __init__(self, reads, *kids):
        self.reads, self.kids = reads, list(kids)

    @property
    def n(self):
        self.reads.append(self)
        return len(self.kids)


COUNTED = ClassGraph.parse("Counted = <n> Int <kids> List(Counted).")


def test_a_condition_is_evaluated_once_for_an_object(mode):
    reads = []
    root = Counted(reads, Counted(reads, Counted(reads)), Counted(reads))
    specification = "Counted[n = 1] + (Counted[n = 1] > *) + (*[n = 1] . {kids}*) & !*[n = 1]"
    traversal = compile_traversal(specification, COUNTED, mode=mode)
    for use in (
        traversal.select,
        traversal.select,
        lambda root: list(traversal.matches(root)),
        lambda root: list(traversal.matches(root)),
        lambda root: traversal.run(root, object()),
    ):
        reads.clear()
        use(root)
        assert len(reads) == len(set(reads)) == 4


def test_has_stops_at_its_first_match(mode):
    reads = []
    root = Counted(reads, first := Counted(reads), Counted(reads))
    traversal = compile_traversal("*[has *[n = 0]] & !(* > *)", COUNTED, mode=mode)
    assert (traversal.select(root), reads) == ([root], [first])


def test_has_at_any_depth():
    tree = ast.Name("x")
    for _ in range(5_000):
        tree = ast.UnaryOp(ast.Not(), tree)
    assert len(compile_traversal("Expr[has Name]", AST).select(ast.Expr(tree))) == 1


@pytest.mark.parametrize(
    "spec, normal",
    [
        ("App>{rator}Var[ name ]", "App > {rator} Var[name ]"),
        ("(App . App) > (Var + Num) . Term", "App . App > (Num + Var) . Term"),
        ("App . (App > Var) . Term", "App . (App > Var) . Term"),
        ("(App . Var)[name] + !(Num[value])", "!Num[value] + (App . Var)[name]"),
    ],
)
def test_normal_forms(spec, normal):
    for text in (spec, normal):
        assert normal == standalone(compile_traversal(text, TERMS)).SPECIFICATION


@pytest.mark.parametrize(
    "spec, report",
    [
        ('App[ratr.name = "f"]', "1:5: error: `App` has no field `ratr`.*did you mean `rator`"),
        ("App[rator.nmae]", "`rator` has no field `nmae`.*did you mean `name`"),
        ("(Var + Num)[rator]", "has no field `rator`.*there are `name`, `value`"),
        ("Var[name.name]", "plain data"),
        ("App[Var]", "write `has Var`"),
        ("App[rator is Vra]", "did you mean `Var`"),
        ("App[has Var[nam]]", "did you mean `name`"),
        ("App[has (Var . Nmu)]", "did you mean `Num`"),
        ("App > {ratr} Var", "did you mean `rator`"),
        ("Var[name is None]", "`not field`"),
        ("Var[name = None]", "`not field`"),
        ('Var[name == "x"]', "equality is written `=`"),
        ("Var[name = 'x']", "double quotes"),
        ("Var[name = x]", "double quotes"),
        ("Var[name && name]", "`and`, `or` and `not`"),
        ('Var[name ~ "("]', "1:12: error: this is no regular expression: missing \\)"),
        (r'Var[name ~ "\d"]', r"is written `\\\\d`"),
        ("Num[value = 1e999]", "expected .*a number"),
        ("App[has App . Var]", "parentheses"),
        ("App > !Var", "a class, `\\*`, or a sum"),
        ("Var[]", "expected a condition"),
        ("Var[name", "but found the end"),
        ("Var > Num", "no path.*too short a step"),
    ],
)
def test_wrong_specifications(spec, report):
    with pytest.raises(SpecificationError, match=f"(?s){report}"):
        compile_traversal(spec, TERMS)


def test_too_many_conditions_at_one_object():
    spec = " & ".join(f"(Var[name] + *[value = {number}])" for number in range(10))
    with pytest.raises(peripaton.LimitError, match="one pair of brackets") as error:
        compile_rules({"crowded": spec}, TERMS)
    assert error.value.rule == "crowded"


def test_a_number_that_python_cannot_compile():
    with pytest.raises(peripaton.LimitError, match="beyond Python's limits"):
        compile_traversal(f"Num[value > {'9' * 5_000}]", TERMS)


def test_how_deep_a_condition_may_be():
    def nested(depth):
        return "App[" + "not rands[" * (depth - 1) + "has" + "]" * depth

    leaf = type("App", (), {"has": 1})()
    assert compile_traversal(nested(30), TERMS).select(leaf) == [leaf]
    with pytest.raises(peripaton.LimitError, match="nested more than 30"):
        compile_traversal(nested(31), TERMS)


@pytest.mark.parametrize(
    "spec, report",
    [
        ("App & !(App . Var)", r"1:7: warning: this `!` removes no path.*`A\[not has B\]`"),
        ("App . !Var . Num", "1:7: warning: this `!`"),
        ("App[has (Num & !Var)]", "1:16: warning: this `!`"),
        ("Var[not has Num]", "1:9: warning: this `has` never holds"),
        ('App[rator = "f"]', "`rator` holds objects.*`rator.name`"),
        ("Var[name is Num]", "`name` never holds `Num`.*plain data"),
    ],
)
def test_warnings_come_from_the_cache_too(spec, report):
    for _ in range(2):
        with pytest.warns(SpecificationWarning, match=f"(?s){report}") as caught:
            compile_traversal(spec, TERMS)
        assert [each.filename for each in caught] == [__file__]


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("spec", ["Term & !Var", "Var & !(App . Var)", "!(Var & !Var[name])"])
def test_a_useful_negation_gets_no_warning(spec):
    assert compile_traversal(spec, TERMS).mode == "static"


def test_requirements():
    def texts(spec):
        clauses = compile_traversal(spec, AST, mode="dynamic").requirements
        return [{need.text for need in each} for each in clauses if all(n.text for n in each)]

    assert compile_traversal('Call[func.id = "f"]', AST).requirements == (
        (Need(("Name",), "id", "f"),),
        (Need(("Call",)),),
    )
    assert texts('Name[id = "a" or id = "b"] + ClassDef[name = "c" and has arg[arg = "d"]]') == [
        {"a", "b", "c"},
        {"a", "b", "d"},
    ]
    assert texts('Name[id != "a" and id ~ "b" and (id = "c" or ctx)] & !Name[id = "d"]') == []


def test_returns():
    assert compile_traversal("App > (Var + Num)", TERMS, returns=type("Term", (), {})).mode
    for returns in (ast.expr, ast.Call | ast.Name, (ast.Call, ast.Name), object):
        assert compile_traversal("Call + Name", AST, returns=returns).select(ast.Pass()) == []
    assert compile_traversal("Call > {keywords} *", AST, returns=ast.keyword).mode
    with pytest.raises(SpecificationError, match=r"`returns` is `Call`, but .* also select `Name`"):
        compile_traversal("Call + Name", AST, returns=ast.Call)
    with pytest.raises(TypeError, match="`returns` is a class"):
        compile_traversal("Call", AST, returns="Call")
