"""`matches` and rule sets, by example."""

import ast
import pickle
import sys
from dataclasses import dataclass, field

import pytest

from peripaton.adaptive import (
    ClassGraph,
    SpecificationError,
    SpecificationWarning,
    TraversalError,
    compile_rules,
    compile_traversal,
)
from tests.adaptive.test_conditions import AST, COUNTED, TERMS, Counted
from tests.adaptive.test_running import long_sum
from tests.support import ROOT, process


@dataclass(eq=False)
class Bag:
    one: "Bag | int | None" = None
    row: "tuple[Bag, ...]" = ()
    mixed: "list[Bag | str | None]" = field(default_factory=list)
    named: "dict[str, Bag | list[Bag]]" = field(default_factory=dict)


BAGS = ClassGraph.of(Bag)


def test_where_a_match_stands(mode):
    bag = Bag()
    root = Bag(bag, (bag, bag), ["a", bag, None, bag], {"k": bag, "l": [bag, bag]})
    matches = list(compile_traversal("Bag", BAGS, mode=mode).matches(root))
    assert [(match.field, match.index) for match in matches] == [
        *[(None, None), ("one", None), ("row", 0), ("row", 1), ("mixed", 1), ("mixed", 3)],
        *[("named", "k"), ("named", ("l", 0)), ("named", ("l", 1))],
    ]
    assert (matches[0].parent, matches[0].ancestors, matches[0].rule) == (None, (), None)
    assert repr(matches[3]) == "<match: Bag at Bag.row[1]>"


def test_an_index_counts_the_gaps_in_a_list(mode):
    keys = compile_traversal("Dict > {keys} *", AST, mode=mode)
    assert [match.index for match in keys.matches(ast.parse("{**a, 1: 2}"))] == [1]


def test_matches_are_lazy(mode):
    reads = []
    root = Counted(reads, first := Counted(reads), Counted(reads))
    traversal = compile_traversal("*[n = 0]", COUNTED, mode=mode)
    for _ in range(2):
        reads.clear()
        matches = traversal.matches(root)
        assert reads == []
        assert (next(matches).node, reads) == (first, [root, first])


def test_the_checked_path_takes_over_in_the_middle():
    tree = ast.Tuple([ast.Constant(0), long_sum(3_000), ast.Constant(2)])
    constants = compile_traversal("Constant", AST)
    matches = list(constants.matches(tree))
    assert [match.node for match in matches] == constants.select(tree)
    assert [len(match.ancestors) for match in matches[:2]] == [1, 3_000]
    matches = constants.matches(ast.Tuple([ast.Constant(0), ast.Pass()]))
    assert next(matches).index == 0
    with pytest.raises(TraversalError, match=r"`Tuple\.elts` holds"):
        next(matches)


def test_a_wrong_rule_is_named():
    with pytest.raises(
        SpecificationError, match=r"(?s)<rule b>:1:7: .*did you mean `Var`"
    ) as error:
        compile_rules({"a": "Var", "b": "App . Vra"}, TERMS)
    assert error.value.rule == pickle.loads(pickle.dumps(error.value)).rule == "b"
    with pytest.raises(SpecificationError, match="<rule b>: error: no path"):
        compile_rules({"a": "Var", "b": "Var . App"}, TERMS)
    with pytest.warns(SpecificationWarning, match="<rule b>:1:7") as caught:
        compile_rules({"a": "Var", "b": "App & !Var"}, TERMS)
    assert [each.message.rule for each in caught] == ["b"]
    for rules in (["Var"], {1: "Var"}, {"a": None}):
        with pytest.raises(TypeError, match="not a value of the class"):
            compile_rules(rules, TERMS)


def test_no_rules_and_odd_names(mode):
    assert compile_rules({}, BAGS, mode=mode).select(Bag(Bag())) == {}
    rules = compile_rules({"": "Bag", '"\n': "Bag"}, BAGS, mode=mode)
    assert [match.rule for match in rules.matches(Bag())] == list(rules.names) == ["", '"\n']
    assert rules.select(None) == {"": [], '"\n': []}


def test_rules_with_states_of_their_own_do_not_multiply():
    texts = {f"r{n}": f'Var + App[has = {n}] . Var[name = "{n}"]' for n in range(40)}
    rules = compile_rules(texts, TERMS)
    var = type("Var", (), {"name": "37"})()
    found = rules.select(type("App", (), {"has": 37, "rator": var, "rands": []})())
    assert (rules.mode, found) == ("dynamic", {name: [var] for name in texts})


RECEIVER = """
import ast, pickle, sys
rules, calls = pickle.load(open(sys.argv[1], "rb"))
tree = ast.parse("f(x)")
print([m.rule for m in rules.matches(tree)], len(list(calls.matches(tree))))
print("peripaton.api" in sys.modules)
"""


def test_a_pickle_brings_the_code_that_has_been_emitted(tmp_path):
    rules = compile_rules({"f": 'Call[func.id = "f" and has Name]'}, AST)
    (calls := compile_traversal("Call", AST)).matches(None)
    (tmp_path / "both").write_bytes(pickle.dumps((rules, calls)))
    outcome = process(sys.executable, "-c", RECEIVER, str(tmp_path / "both"), cwd=ROOT)
    assert outcome == (0, "['f'] 1\nFalse\n", "")
