"""The playground's Python side, without a browser. tests/browser/ drives the page."""

import json
import re

import pytest

from peripaton.playground import output
from peripaton.playground.service import answer
from tests.support import ROOT, cli

EXAMPLES = ROOT / "examples"


def ask(action, language, text, **settings):
    printed = []
    request = json.dumps({"action": action, "language": language, "text": text, **settings})
    reply = json.loads(answer(request, lambda stream, text: printed.append(text)))
    return {**reply, "printed": "".join(printed)}


def at(text, range_):
    """The text in a range of UTF-16 code units."""
    start, end = range_
    return text.encode("utf-16-le")[2 * start : 2 * end].decode("utf-16-le")


@pytest.mark.parametrize(
    ("language", "text", "settings", "command"),
    [
        ("peripaton", 'import io (print "a")', {}, ["run"]),
        ("visicalc", "A : visitor {} new A[]", {}, ["run"]),
        ("fj", "new Object()", {}, ["run"]),
        ("lambda", r"(\x.x) \y.y", {"result": "visitor"}, ["run"]),
        ("lambda", "S K K", {"flags": ["prelude"]}, ["lambda", "--prelude"]),
        ("lambda", r"(\x.x) y", {"result": "trace"}, ["lambda", "--trace"]),
        ("lambda", "3", {"result": "number"}, ["lambda", "--as", "number"]),
    ],
)
def test_a_run_prints_what_the_command_does(language, text, settings, command):
    reply = ask("run", language, text, **settings)
    assert cli(*command, "--from", language, "-e", text) == (0, reply["printed"], "")


@pytest.mark.parametrize("start", ["", "// 😀 é\n", "\ufeff"])
def test_places_count_as_the_editor_does(start):
    text = start + "Pair : visitor {}\nnew Piar[]"
    [report] = ask("check", "visicalc", text)["reports"]
    assert at(text, report["range"]) == "Piar"
    tokens = ask("highlight", "visicalc", text)["tokens"]
    assert (at(text, tokens[-1][:2]), tokens[-1][2]) == ("Piar", "class")


def test_a_check_gives_the_command_s_warnings():
    text = "Circle : visitor { radius; }\ndef c = new Circle[1]\nc.radus"
    reports = ask("check", "peripaton", text)["reports"]
    printed = cli("check", "-e", text).stderr.replace("<inline>", "main.per")
    assert "".join(report["text"] + "\n" for report in reports) == printed
    assert [report["severity"] for report in reports] == ["warning"]


def test_a_fault_in_the_library_is_placed_at_the_call():
    text = "import lists\n1 + (sum [true, 1])"
    reply = ask("run", "peripaton", text)
    assert (reply["status"], at(text, reply["reports"][0]["range"])) == (1, "(sum [true, 1])")


@pytest.mark.parametrize("action", ["run", "step"])
def test_a_program_cannot_catch_the_limit_on_output(action, monkeypatch):
    monkeypatch.setattr(output, "MOST_LINES", 5)
    text = """import errors import io
        def f = fn n -> let _ = (attempt fn _ -> (print n) <fn _ -> 0>) in (f n + 1) end
        (f 0)"""
    reply = ask(action, "peripaton", text)
    frames = [frame for frame in reply.get("frames", []) if frame["kind"] == "stdout"]
    printed = reply["printed"] + "".join(text for each in frames for text, _ in each["runs"])
    assert (reply["status"], printed) == (3, "0\n1\n2\n3\n4\n")
    assert "limit on output" in reply["reports"][0]["message"]


def test_frames_hold_the_steps_that_the_command_prints():
    text = (file := EXAMPLES / "booleans.vc").read_text("utf-8")
    *steps, value = ask("step", "visicalc", text)["frames"]
    printed = cli("step", file).stdout
    assert ["".join(step["term"]) for step in steps] == re.findall(
        r"^step.*\n  (.*)", printed, re.M
    )
    assert printed.endswith("".join(text for text, _ in value["runs"]))
    assert (steps[0]["term"][1], at(text, steps[0]["method"])) == (
        "(new And[new False[]] new True[])",
        "(True -> other)",
    )


def test_an_endless_run_gives_as_many_frames_as_were_asked_for():
    reply = ask("step", "peripaton", "def f = fn n -> (f n) (f 0)", most_frames=7)
    assert (len(reply["frames"]), reply["hasMore"], reply["status"]) == (7, True, 0)


def test_the_frames_before_an_error_are_kept():
    reply = ask("step", "peripaton", "def f = fn n -> 1 / n (f 0)")
    assert (reply["frames"][0]["text"], reply["status"]) == ("(f 0)", 1)


def test_the_dispatch_table_is_the_command_s():
    text = (file := EXAMPLES / "asymmetric_dispatch.vc").read_text("utf-8")
    reply = ask("dispatch", "visicalc", text)
    lines = cli("dispatch", file).stdout.split("\n\n")[0].splitlines()
    printed = [re.split(r"  +", line.split(";")[0]) for line in lines]
    assert [reply["columns"], *[row["cells"] for row in reply["rows"]]] == printed
    [row] = [row for row in reply["rows"] if row["warning"]]
    assert [reply["classes"][i]["name"] for i in row["visitorPath"]] == ["Decorator", "Painter"]


@pytest.mark.parametrize("target", ["java", "python"])
def test_a_translation_opens_at_the_program_s_own_classes(target):
    reply = ask("translate", "lambda", r"\x.x", target=target)
    assert reply["text"] == cli("translate", "--to", target, "-e", r"\x.x").stdout
    assert reply["text"][reply["start"] :].startswith("class cla0")


def test_a_long_translation_is_coloured_where_it_opens(monkeypatch):
    monkeypatch.setattr("peripaton.playground.tokens._MOST_CHARACTERS", 1000)
    reply = ask("translate", "peripaton", "import io Mine : visitor {} new Mine[]", target="python")
    assert "Mine" in [at(reply["text"], token[:2]) for token in reply["tokens"][:2]]


def test_matches_and_the_errors_of_a_traversal():
    text = "f('😀')\nwhile x:\n    y = '😀' + g(1)\n"
    [match] = ask("traverse", "python", text, specification="While . Call")["matches"]
    assert (match["place"], at(text, match["range"])) == ("3:15", "g(1)")
    [report] = ask("traverse", "python", text, specification="While . Cal")["reports"]
    assert (report["range"], report["hint"]) == (None, "did you mean `Call`?")
    [report] = ask("check", "python", "x = )")["reports"]
    assert report["range"] == [4, 5]


def test_the_lock_file_names_no_registry():
    lock = json.loads((ROOT / "playground" / "package-lock.json").read_text("utf-8"))
    assert [name for name, package in lock["packages"].items() if "resolved" in package] == []
