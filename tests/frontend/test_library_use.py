"""What an editor or a notebook needs of the front end."""

import io
import os
from pathlib import Path

import pytest

from peripaton.explain.page import Page
from peripaton.explain.programs import show_steps
from peripaton.frontend import loader as loading
from peripaton.frontend.imports import with_dependencies
from peripaton.frontend.loader import Loader, all_diagnostics
from peripaton.languages import LANGUAGES, PERIPATON, Input
from peripaton.running import RunSettings
from peripaton.runtime.streams import Streams
from peripaton.stdlib_files import library_files_behind, library_modules, read_library_module
from tests.support import ROOT, cli
from visicalc.checker import examine_source
from visicalc.limits import Limits
from visicalc.source import Source
from visicalc.source.names import declaration_at
from visicalc.source.provider import UnsavedTexts


@pytest.fixture(autouse=True)
def in_a_scratch_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def examine(**texts):
    sources = UnsavedTexts({f"{name}.per": text for name, text in texts.items()})
    return Loader(sources).examine(sources.read("main.per"))


def test_unsaved_texts_hide_files_and_stand_for_missing_ones():
    Path("old.per").write_text("def saved = 1")
    Path("kept.per").write_text("def kept = 1")
    module = examine(
        main="import old import fresh import kept [unsaved, more, kept]",
        old="def unsaved = 1",
        fresh="def more = 2",
    )
    assert all_diagnostics(module) == []
    [error] = examine(main="import frseh", fresh="").diagnostics
    assert (error.code, error.hint) == ("unknown-module", "did you mean `fresh`?")


def test_a_broken_import_still_offers_what_parses():
    module = examine(
        main="import other [fine, broken, absent]", other="def fine = 1 def broken = )"
    )
    assert [(str(each.place), each.code) for each in all_diagnostics(module)] == [
        ("other.per:1:27", "syntax"),
        ("main.per:1:29", "unbound-name"),
    ]
    assert str(declaration_at(module.uses, 14).span) == "other.per:1:5"


MAIN = """import shapes as s
Tagged : s.Circle { tag; (Tagged other <by> -> [radius, tag, other, by, this, s.unit]) }
def twice = fn n -> let n = n + n in fn _ -> n end
(twice 1)"""


@pytest.mark.parametrize(
    ("use", "kind", "place"),
    [
        ("shapes", "module", "shapes.per:1:1"),
        ("s.Circle", "module", "main.per:1:18"),
        ("Circle", "class", "shapes.per:1:1"),
        ("Tagged other", "class", "main.per:2:1"),
        ("radius", "field", "shapes.per:1:20"),
        ("tag,", "field", "main.per:2:21"),
        ("other,", "parameter", "main.per:2:34"),
        ("by,", "parameter", "main.per:2:41"),
        ("this", "parameter", "main.per:2:26"),
        ("s.unit", "module", "main.per:1:18"),
        ("unit", "constant", "shapes.per:2:5"),
        ("n + n", "parameter", "main.per:3:16"),
        ("n end", "local", "main.per:3:25"),
        ("twice 1", "constant", "main.per:3:5"),
    ],
)
def test_each_use_knows_its_declaration(use, kind, place):
    module = examine(main=MAIN, shapes="Circle : visitor { radius; }\ndef unit = new Circle[1]")
    declaration = declaration_at(module.uses, MAIN.index(use))
    assert (declaration.kind, str(declaration.span)) == (kind, place)


def test_visicalc_gives_what_it_could_make():
    text = "A : visitor { x; (A -> x) }\nB : visitor { y }\nnew A["
    program, diagnostics, uses = examine_source(Source(text))
    assert (list(program.classes), len(diagnostics)) == (["visitor", "A"], 2)
    assert declaration_at(uses, text.index("x)")).span.start == text.index("x;")


def test_a_related_place_is_a_span():
    [error] = examine(main="def a = 1\ndef a = 2").diagnostics
    assert (error.severity, error.code) == ("error", "declared-twice")
    assert [str(each.span) for each in error.related] == ["main.per:1:5"]


def test_a_folder_takes_each_module_once(monkeypatch):
    parsed, parse = [], loading.parse_partly
    monkeypatch.setattr(loading, "parse_partly", lambda s: parsed.append(s.path) or parse(s))
    assert cli("check", ROOT / "stdlib") == (0, "", "")
    assert len(parsed) == len(set(parsed)) == len(library_modules())


@pytest.mark.parametrize(
    "shared", [b"def x = )", b"def x = y", b"def x = \xff", b"import a def x = 1"]
)
def test_an_error_in_a_shared_import_is_reported_once(shared):
    Path("a.per").write_text("import c\nx")
    Path("b.per").write_text("import a import c\nx")
    Path("c.per").write_bytes(shared)
    for arguments in (["check", "."], ["check", "b.per", "./b.per"], ["run", "b.per"]):
        status, _, stderr = cli(*arguments)
        assert (status, stderr.count("error:")) == (1, 1)


@pytest.mark.parametrize("command", [["check"], ["fmt", "--check"]])
def test_an_unreadable_folder_is_an_error(command, monkeypatch):
    def scandir(path, real=os.scandir):
        if str(path).endswith("locked"):
            raise PermissionError(13, "Permission denied")
        return real(path)

    Path("src/locked").mkdir(parents=True)
    Path("src/z.per").write_text("1 +")
    monkeypatch.setattr(os, "scandir", scandir)
    status, _, stderr = cli(*command, "src")
    assert status == 1
    assert "src/locked: error: cannot read the folder: permission denied" in stderr
    assert "src/z.per:1:4" in stderr


def test_the_files_behind_a_module_are_those_that_it_loads():
    module = Loader().load(read_library_module("adaptive.host"))
    loaded = {each.source.path for each in with_dependencies(module)} - {None}
    assert set(library_files_behind("adaptive.host")) == loaded


def given_streams(stdin=""):
    return Streams(io.StringIO(stdin), io.StringIO(), io.StringIO())


ECHO = 'import primitives let _ = (write (readLine 0) <1>), _ = (write "!" <2>) in 5 end'


@pytest.mark.parametrize("reference", [False, True])
def test_a_program_uses_the_streams_that_it_is_given(reference, capsys):
    streams = given_streams("hello\n")
    PERIPATON.run(Source(ECHO), RunSettings(reference=reference, streams=streams))
    assert (streams.stdout.getvalue(), streams.stderr.getvalue()) == ("hello\n5\n", "!")
    assert capsys.readouterr() == ("", "")


@pytest.mark.parametrize(
    ("language", "text", "printed"),
    [
        ("visicalc", "new visitor[]", "new visitor[]\n"),
        ("lambda", r"\x.x", "new cla0[]\n"),
        ("fj", "new Object()", "new Object()\n"),
    ],
)
def test_every_language_prints_to_its_stream(language, text, printed, capsys):
    streams = given_streams()
    LANGUAGES[language].run(Source(text), RunSettings(streams=streams))
    assert (streams.stdout.getvalue(), capsys.readouterr().out) == (printed, "")


def test_an_explanation_and_its_program_share_the_streams(capsys):
    streams = given_streams("hello\n")
    show_steps(Page(streams), Input(Source(ECHO), PERIPATON), Limits())
    assert "hello\n" in streams.stdout.getvalue()
    assert capsys.readouterr() == ("", "")
