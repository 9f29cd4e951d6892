"""The private parts of lark that visicalc/lalr/ reads.

If a release of lark changes one, every parse fails in some obscure way. These tests say why.
"""

import io
import tomllib

import lark
import pytest
from packaging.requirements import Requirement

from tests.support import ROOT

GRAMMAR = r"""
?start: item | item "," [NAME] -> pair
?item: NAME | _inner
_inner: "(" start ")"
NAME: /[a-z]+/
SPACE: /\s+/
%ignore SPACE
"""


def conf(grammar):
    return grammar.parse_interactive().parser_state.parse_conf


def rules(grammar):
    return list(conf(grammar).callbacks)


def targets(grammar):
    return [target for row in conf(grammar).states.values() for _, target in row.values()]


ASSUMPTIONS = {
    "`parse_conf.states` is keyed by the numbers from 0": lambda g: (
        sorted(conf(g).states) == list(range(len(conf(g).states)))
    ),
    "`parse_conf` has a `start_state` and an `end_state`": lambda g: (
        {conf(g).start_state, conf(g).end_state} <= set(conf(g).states)
    ),
    "a state maps the names of symbols, and `$END`, to its actions": lambda g: (
        {"NAME", "item", "$END"} <= {str(key) for row in conf(g).states.values() for key in row}
    ),
    "an action is a pair that ends in a state's number or a key of `callbacks`": lambda g: (
        {type(target) is int or target in conf(g).callbacks for target in targets(g)} == {True}
    ),
    "a callback builds a rule's value from a list of its parts": lambda g: (
        [
            conf(g).callbacks[rule](["a", ",", "b"]).children
            for rule in rules(g)
            if len(rule.expansion) == 3 and rule.alias == "pair"
        ]
        == [["a", "b"]]
    ),
    "a rule has an `origin`, and parts with `name` and `is_term`": lambda g: (
        {
            (part.name, part.is_term)
            for r in rules(g)
            if r.origin.name == "item"
            for part in r.expansion
        }
        == {("NAME", True), ("_inner", False)}
    ),
    "`options.expand1` marks the rules that are written with `?`": lambda g: (
        {str(rule.origin.name) for rule in rules(g) if rule.options.expand1} == {"start", "item"}
    ),
    "`options.empty_indices` marks a rule that lacks an optional part": lambda g: (
        [len(rule.expansion) for rule in rules(g) if rule.options.empty_indices] == [2]
    ),
    "a terminal's `pattern` has `type`, `value` and `to_regexp`": lambda g: (
        {("re", "[a-z]+", "[a-z]+"), ("str", "(", r"\(")}
        <= {(t.pattern.type, t.pattern.value, t.pattern.to_regexp()) for t in g.terminals}
    ),
    "`lexer_conf.ignore` names the ignored terminals": lambda g: (
        list(g.lexer_conf.ignore) == ["SPACE"]
    ),
}


@pytest.fixture(scope="module", params=["built", "cached"])
def grammar(request):
    built = lark.Lark(GRAMMAR, parser="lalr", lexer="basic")
    built.save(saved := io.BytesIO())
    return built if request.param == "built" else lark.Lark.load(io.BytesIO(saved.getvalue()))


@pytest.mark.parametrize("assumption", ASSUMPTIONS)
def test_larks_internals_are_as_we_read_them(grammar, assumption):
    cause = f"lark {lark.__version__} has changed: visicalc/lalr/ assumes that {assumption}"
    try:
        assert ASSUMPTIONS[assumption](grammar), cause
    except (AttributeError, LookupError, TypeError, ValueError) as error:
        pytest.fail(f"{cause} ({error!r})")


def test_the_installed_lark_is_one_that_the_project_allows():
    project = tomllib.loads((ROOT / "pyproject.toml").read_text(encoding="utf-8"))["project"]
    [bound] = [each for each in map(Requirement, project["dependencies"]) if each.name == "lark"]
    assert lark.__version__ in bound.specifier, "run the suite on this lark, then widen the bound"
