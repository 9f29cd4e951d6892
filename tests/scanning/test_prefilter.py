"""Skipping a file that lacks a required identifier never changes a result."""

import ast
import re
import warnings
from functools import cache

import pytest
from hypothesis import example, given, settings
from hypothesis import strategies as st

from peripaton.adaptive import ClassGraph, compile_rules
from peripaton.scanning.prefilter import _KEYWORDS, Prefilter
from tests.support import cli

SPECIFICATIONS = [
    'Name[id = "fi"]',
    'Call[func.id = "fi" or func.attr = "os"]',
    'Attribute[attr = "fi" and value.id = "os"]',
    'Name[id = "é"] + keyword[arg = "fi"]',
    'Name[id != "fi"]',
    'Name[id ~ "fi"]',
    'Call[not has Name[id = "fi"]]',
    'Module[has alias[name = "os.fi"]]',
    'ImportFrom[module = "os.fi" or names.name = "*"]',
    'FunctionDef[name = "fi"] . arg[arg = "os"]',
    'Name & !Name[id = "fi"]',
    'Global[names = "fi"] + alias[asname = "fi"] + MatchAs[name = "fi"]',
    'Constant[value = "fi"]',
    'Global + Lambda[has Name[id = "fi"]]',
    "FunctionDef . Lambda",
    "Lambda + IfExp",
]

# The ligature, the full-width letters and the combining accent are other spellings of a name.
NAMES = st.sampled_from(["fi", "ﬁ", "ｆｉ", "os", "é", "e\u0301", "fit", "x", "f"])
TEXT = st.lists(
    st.sampled_from(
        ["#", "'", '"', "\\\\", "\\'", '\\"', "{{", "}}", "\\\n", "fi", "＂", "\\x66i"]
    ),
    max_size=3,
).map("".join)
QUOTES = st.sampled_from(["'", '"', "'''", '"""'])


def filled(templates, *parts):
    return st.builds(str.format, st.sampled_from(templates), *parts)


def compound(inner):
    formatted = ["f{0}{1}{{{2}}}{0}", "Rf{0}{{{2}!r:#>{{x}}}}{1}{0}", "fr{0}\\{{{2}}}{0}"]
    plain = [
        "{0}({1})",
        "({0}).{2}",
        "x({2}={0})",
        "[{0},{1}]",
        "(lambda:{0})",
        "(1if {0} else 0)",
        "({0} if{3}{3}else {1})",
    ]
    return filled(formatted, QUOTES, TEXT, inner) | filled(plain, inner, inner, NAMES, QUOTES)


STRINGS = filled(["{0}{1}{0}", "r{0}{1}{0}", "{0}f{0} {0}i{0}"], QUOTES, TEXT)
EXPRESSIONS = st.recursive(NAMES | STRINGS, compound, max_leaves=4)
STATEMENTS = filled(
    [
        *("{2}", "{2} # {3}", "import {0} .\\\n {1}", "import x as {0}", "from {0}. {1} import*"),
        *("def {0}({1}): {2}", "global {0}", "match x:\n case {0}: pass"),
    ],
    *(NAMES, NAMES, EXPRESSIONS, TEXT),
)
PADDING = "\n" * 5000


@cache
def rules():
    return compile_rules({each: each for each in SPECIFICATIONS}, ClassGraph.of(ast.AST))


def may_match(rule, text):
    return Prefilter([rules().requirements[rule]], use_keywords=True).may_match(text)


def tree_of(text):
    try:
        with warnings.catch_warnings(action="ignore"):
            return ast.parse(text)
    except SyntaxError:
        return None


@settings(max_examples=5 * settings.default.max_examples)
@given(st.lists(STATEMENTS, max_size=3))
@example(["""f"{'"'}"; fi; '"'"""])
@example(["""f"{"#"}{fi}" """])
@example(['''f"{x # }"\n}{fi}" # "'''])
@example(["""f"{'''a'}"'''}{fi}" # '"""])
@example(["'＂'; ﬁ; '＇＇'"])
def test_no_match_is_lost(statements):
    text = "\n".join(filter(tree_of, statements))
    for name, nodes in rules().select(tree_of(text) or ast.parse("")).items():
        assert not nodes or (may_match(name, text) and may_match(name, text + PADDING)), name


@pytest.mark.parametrize(
    "text", ["fit(a_fi)", "x  # fi", "'''\nfi\n'''", "f'{x!r:>{y}}', 'fi', \"it's\"", "ﬁt = 'é'"]
)
def test_code_that_lacks_the_identifier_is_ruled_out(text):
    assert not may_match('Name[id = "fi"]', text)


def test_each_class_needs_its_keyword():
    statements = [
        *("assert x", "await x", "break", "continue", "for x in y: x", "global x", "import x"),
        *("lambda: x", "match x:\n case 1: x", "nonlocal x", "pass", "raise", "return", "del x"),
        *("try: x\nfinally: x", "try: x\nexcept* x: x", "while x: x", "with x: x", "yield"),
        *("async for x in y: x", "async def f(): x", "async with x: x", "class C: x", "def f(): x"),
        *("from x import y", "yield from x"),
    ]
    seen = set()
    for statement in statements:
        for name in {type(node).__name__ for node in ast.walk(ast.parse(statement))} & {*_KEYWORDS}:
            assert _KEYWORDS[name] in re.findall(r"\w+", statement)
            seen.add(name)
    assert seen == set(_KEYWORDS)


def test_only_scan_skips_for_want_of_a_keyword_and_only_long_files(write):
    write({"long.py": "(" + PADDING, "short.py": "("})
    write({"pyproject.toml": "tool.peripaton.scan.rules.r = {find = 'Raise', message = 'm'}"})
    for command, reported in (["scan"], 1), (["traverse", "Raise"], 2):
        assert cli(*command, ".").stderr.count("never closed") == reported


def test_a_file_that_is_ruled_out_is_not_parsed(write):
    write({"a.py": "((( # fi", "b.py": "# coding: utf-7\n+AGYAaQ-"})
    assert cli("traverse", 'Name[id = "fi"]', ".") == (0, "./b.py:2:1: Name: fi\n", "")
