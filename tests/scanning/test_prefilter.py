"""Skipping code that lacks a required word never changes a result."""

import ast
import re
import warnings
from functools import cache, lru_cache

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
    'alias[name = "os.fi"]',
    'FunctionDef[not decorator_list] . Name[id = "fi"]',
    'ClassDef[decorator_list.id = "fi"] + AsyncFunctionDef[decorator_list.id = "fi"]',
    'Module[not has Global] . Name[id = "fi"]',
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
        *("@{0}\ndef f(): {2}", "\f@{0}\n\nclass C: {2}", "@{0}\nasync \\\ndef f(): {2}"),
        *("class C:\n \\\ndef f(): {2}", "x = ({0}\n@ {1})", "@({0}\n)\nasync def f(): {2}"),
        *("f'''\ndef {{{0}}}\n'''", "def f(): '''\nclass C: {0}\n#'''"),
    ],
    *(NAMES, NAMES, EXPRESSIONS, TEXT),
)
PADDING = "\n#" + " " * 5000
"""Makes code long enough for keywords and single definitions to count."""


@cache
def rule_set(specification):
    return compile_rules({"rule": specification}, ClassGraph.of(ast.AST))


def worth_parsing(specification, text):
    rules = rule_set(specification)
    options = {"use_keywords": True, "tests_module": rules.tests_root("Module")}
    return Prefilter(rules.requirements.values(), **options).worth_parsing(text)


def matches(specification, text):
    nodes = rule_set(specification).select(tree_of(text))["rule"]
    return [ast.dump(node, include_attributes=True) for node in nodes]


@lru_cache(8)
def tree_of(text):
    try:
        with warnings.catch_warnings(action="ignore"):
            return ast.parse(text)
    except SyntaxError:
        return None


@settings(max_examples=2 * settings.default.max_examples)
@given(st.lists(STATEMENTS, max_size=5))
@example(["""f"{'"'}"; fi; '"'"""])
@example(["""f"{"#"}{fi}" """])
@example(['''f"{x # }"\n}{fi}" # "'''])
@example(["""f"{'''a'}"'''}{fi}" # '"""])
@example(["global x", "def f(): fi"])
@example(["@x\ndef f(): fi", "@fi\nclass C: x", "def f(): x"])
@example(["'＂'; ﬁ; '＇＇'"])
def test_no_match_is_lost(statements):
    text = "\n".join(filter(tree_of, statements))
    for whole in (text, text + PADDING) if tree_of(text) else ():
        for specification in SPECIFICATIONS:
            kept = worth_parsing(specification, whole) or ""
            assert kept == whole or matches(specification, kept) == matches(specification, whole)


def test_only_definitions_that_may_match_are_parsed():
    text = "import os\ndef a(): fi\nclass B:\n  def c(): 'fi'\nasync def d(): fi\n"
    kept = worth_parsing('Name[id = "fi"]', text + PADDING)
    assert kept == "\ndef a(): fi\n\n\nasync def d(): fi\n" + PADDING


@pytest.mark.parametrize(
    "text", ["fit(a_fi)", "x  # fi", "'''\nfi\n'''", "f'{x!r:>{y}}', 'fi', \"it's\"", "ﬁt = 'é'"]
)
def test_code_that_lacks_the_identifier_is_ruled_out(text):
    assert worth_parsing('Name[id = "fi"]', text) is None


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


def test_a_syntax_error_is_reported_at_its_cause():
    errors = cli("traverse", 'Name[id = "fi"]', "-", stdin="x = = 1\ndef f(): fi(" + PADDING).stderr
    assert errors.startswith("<stdin>:1:5: error")


def test_a_file_that_is_ruled_out_is_not_parsed(write):
    write({"a.py": "((( # fi", "b.py": "# coding: utf-7\n+AGYAaQ-"})
    assert cli("traverse", 'Name[id = "fi"]', ".") == (0, "./b.py:2:1: Name: fi\n", "")
