"""The VS Code extension: its package, and its grammars on VS Code's own engine."""

import json
import zipfile
from pathlib import Path

import pytest

from peripaton.frontend.parser import PARSER, parse
from peripaton.frontend.syntax import PatternLet
from peripaton.frontend.walk import walk
from peripaton.languages import LANGUAGES
from tests.support import ROOT, process
from visicalc.source import Source
from visicalc.syntax import RESERVED, Creation

HERE = Path(__file__).parent
ODD = """#!/usr/bin/env peripaton
import a.b as q /* let "
   // */ été' : q.base { ifx; x2; (q.base[a, _] news <b> ↦ "\\"//\\u00e9" + 1.5e-3) }
def in2 = let été'[a, b] = new été'[1, 2], 𝒳 = visitor { (visitor -> a.end2) } in not(𝒳) end
"""


def succeed(*command, **options):
    outcome = process(*command, **options)
    assert outcome.status == 0, outcome.stdout + outcome.stderr
    return outcome.stdout


def scopes_of(extension, texts):
    return json.loads(succeed("node", HERE / "scopes.js", stdin=json.dumps(texts), cwd=extension))


def class_names(program):
    methods = [method for cls in program.classes for method in cls.methods]
    roots = [each.body for each in methods] + [each.value for each in program.definitions]
    names = [name for cls in program.classes for name in (cls.name, cls.parent)]
    for expr in walk(*roots, *filter(None, [program.main])):
        methods += getattr(expr, "methods", ())
        if isinstance(expr, Creation):
            names.append(expr.class_name)
        elif isinstance(expr, PatternLet) and expr.pattern.class_name:
            names.append(expr.pattern.class_name)
    return names + [method.accepts for method in methods]


def test_the_grammar_agrees_with_the_parser_on_the_examples_and_the_library(extension):
    paths = [path for name in ("examples", "stdlib") for path in sorted((ROOT / name).rglob("*"))]
    sources = [Source(p.read_text("utf-8"), p.name) for p in paths if p.suffix in (".per", ".vc")]
    sources.append(Source(ODD, "odd.per"))
    texts = [
        ["source.visicalc" if each.name.endswith(".vc") else "source.peripaton", each.text]
        for each in sources
    ]
    classes = ("entity.name.type", "entity.other.inherited-class")
    by_type = {
        "COMMENT": ("comment", "line feed"),
        "STRING": ("string", "constant.character.escape"),
        "NUMBER": ("constant.numeric",),
        "NAME": ("variable.other", "entity.name.function", "entity.name.namespace"),
    }
    keywords = ("keyword", "storage", "constant.language", "variable.language")
    signs = ("keyword.operator", "punctuation", "entity.name.namespace")
    wrong = []
    for source, scopes in zip(sources, scopes_of(extension, texts), strict=True):
        in_class = {i for name in class_names(parse(source)) for i in range(*name.span[1:])}
        for kind, text, span in PARSER.scanner.tokens(source, keep_ignored=True):
            wanted = by_type.get(kind, keywords if text in RESERVED else signs)
            wanted = classes if span.start in in_class else wanted
            if not all(scope.startswith(wanted) for scope in scopes[span.start : span.end]):
                wrong.append(f"{span} {text} {scopes[span.start]}")
    assert len(sources) > 50
    assert wrong == []


def test_the_grammar_of_lambda_terms_on_the_examples(extension):
    texts = [path.read_text("utf-8") for path in (ROOT / "examples").rglob("*.lam")]
    texts.append("rec f = λx.f 2 -- c")
    results = scopes_of(extension, [["source.lambda", text] for text in texts])
    for text, scopes in zip(texts, results, strict=True):
        assert "".join(
            c for c, s in zip(text, scopes, strict=False) if s == "source.lambda"
        ).isspace()
    kinds = [results[-1][texts[-1].index(each)].split(".")[0] for each in "rfλx2"]
    assert kinds == ["keyword", "entity", "storage", "variable", "constant"]


@pytest.fixture(scope="module")
def packed(extension):
    succeed("npm", "run", "package", cwd=extension)
    [vsix] = extension.glob("*.vsix")
    with zipfile.ZipFile(vsix) as archive:
        archive.extractall(extension.parent / "packed")
    return extension.parent / "packed" / "extension"


def test_the_package_has_what_its_manifest_names(packed):
    contributes = json.loads((packed / "package.json").read_text("utf-8"))["contributes"]
    named = [each["path"] for each in contributes["grammars"]]
    named += [each["configuration"] for each in contributes["languages"]]
    assert all(json.loads((packed / name).read_text("utf-8")) for name in named)
    assert {each["id"]: tuple(each["extensions"]) for each in contributes["languages"]} == {
        name: language.extensions for name, language in LANGUAGES.items()
    }
    assert not (packed / "node_modules" / "@vscode").exists()


@pytest.mark.parametrize(
    ("setting", "command"),
    [("peripaton", "peripaton"), (".venv/bin/peripaton", "/project/.venv/bin/peripaton")],
)
def test_the_packed_extension_starts_the_server(packed, setting, command):
    started = json.loads(succeed("node", HERE / "activate.js", packed, setting))
    assert (started["command"], started["args"]) == (command, ["lsp"])
    assert {each["language"] for each in started["documentSelector"]} == set(LANGUAGES)


def test_the_lock_file_names_no_registry():
    assert '"resolved"' not in (ROOT / "editors/vscode/package-lock.json").read_text("utf-8")
