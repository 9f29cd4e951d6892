"""docs/papers/visitors.md covers the whole paper, and all that it points to exists."""

import ast
import re

import pytest

from tests.support import ROOT

PAGE = ROOT / "docs/papers/visitors.md"
TEXT = PAGE.read_text("utf-8")
LINK = re.compile(r"\[`([\w.]+)`\]\(([^)]+)\)")
ROWS = [line.strip("| ").split(" | ") for line in TEXT.splitlines() if line.startswith("| ")]
RULES = [row for row in ROWS if re.fullmatch(r"\d+(-\d+)?", row[0])]
RESULTS = [row for row in ROWS if re.fullmatch(r"(Lemma|Theorem) \d\.\d+", row[0])]


def definition(name, file):
    """The text of a function or class, comments and all."""
    text = (PAGE.parent / file).read_text("utf-8")
    if file.endswith(".per"):
        return re.search(rf"^{name} : .*", text, re.MULTILINE)[0]
    node = ast.parse(text)
    for part in name.split("."):
        [node] = [each for each in node.body if getattr(each, "name", None) == part]
    return "\n".join(text.splitlines()[node.lineno - 1 : node.end_lineno])


def numbers(text):
    """`3`, `3-5` or `3 and 4`."""
    ends = [int(number) for number in re.findall(r"\d+", text)]
    return list(range(ends[0], ends[-1] + 1)) if "-" in text else ends


def test_each_rule_has_one_row():
    assert [number for row in RULES for number in numbers(row[0])] == list(range(1, 48))


def test_each_lemma_and_theorem_has_one_row():
    expected = [f"3.{n}" for n in range(1, 11)] + [f"4.{n}" for n in range(1, 5)]
    assert [row[0].split()[1] for row in RESULTS] == expected


@pytest.mark.parametrize(("name", "file"), sorted(set(LINK.findall(TEXT))))
def test_what_is_named_exists(name, file):
    assert name.split(".")[-1] in definition(name, file).splitlines()[0]


@pytest.mark.parametrize("row", RULES, ids=lambda row: row[0])
def test_the_code_names_its_rules_and_has_a_test(row):
    rules, _, code, tests = row
    text = " ".join(definition(*link) for link in LINK.findall(code))
    mentions = re.findall(r"[Rr]ules? (\d+(?:(?:-| and )\d+)?)", text)
    assert set(numbers(rules)) <= {number for each in mentions for number in numbers(each)}
    assert re.fullmatch(r"\[`test_\w+`\]\(\.\./\.\./tests/.*", tests)


@pytest.mark.parametrize("row", RESULTS, ids=lambda row: row[0])
def test_each_result_has_a_property_test(row):
    [(name, file)] = LINK.findall(row[3])
    assert re.search(rf"@given\(.*\)\ndef {name}\(", (PAGE.parent / file).read_text("utf-8"))
