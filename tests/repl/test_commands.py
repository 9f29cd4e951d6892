"""Each command. REPL.md's transcripts pin their layout."""

import io
import re
from pathlib import Path

import pytest

from peripaton.repl.actions import perform
from peripaton.repl.commands import COMMANDS
from peripaton.repl.entries import Entry, numbered
from peripaton.repl.shell import Shell
from peripaton.runtime.streams import Streams
from tests.support import ROOT, cli, run_standalone
from visicalc.limits import Limits

NOT = "T : visitor {} F : visitor {} Not : visitor { (T -> new F[]) (F -> new T[]) }"


@pytest.mark.parametrize("command", COMMANDS, ids=lambda command: command.name)
def test_every_command_and_option_has_help_and_is_in_the_manual(enter, command):
    help_text, manual = enter(f":help {command.name}"), (ROOT / "REPL.md").read_text("utf-8")
    assert str(command) in enter(":help")
    assert max(map(len, help_text.split("\n"))) <= 80
    for word in (str(command), *command.options):
        assert word in help_text
        assert f"`{word}" in manual


def test_the_examples_in_the_help_work(enter):
    for topic in ("", "calculus", "info", "lambda", "translate", "language"):
        text = enter(f":help {topic}").rpartition("Try:")[2].partition(":help")[0]
        examples = re.findall(r"^  ([^-\s].*)", text, re.MULTILINE)
        assert examples
        assert not [each for each in examples if "error" in enter(each)]


def test_quit_ends_the_input_and_commands_may_be_shortened():
    assert cli(stdin=":la x\n:q\n2\n") == (0, "x\n", "")


def test_load_runs_a_file_and_keeps_all_that_it_sees(enter):
    Path("my lib").mkdir()
    Path("my lib/helper.per").write_text("def one = 1")
    Path("my lib/a.per").write_text("import helper as h def two = h.one + 1 A : visitor {} two")
    for spelling in ('"my lib/a.per"', "my lib/a.per", r"my\ lib/a"):
        assert enter(f":load {spelling}") == "2"
    assert enter("[it, two, h.one, new A[]]") == "[2, 2, 1, new A[]]"


def test_a_file_does_not_see_the_session_or_undo_its_classes(enter):
    Path("a.per").write_text("x")
    Path("b.per").write_text("def y = 1")
    assert "unbound name `x`" in enter("def x = 1 Nil : visitor { a; }", ":load a.per")
    assert enter(":load b.per", "new Nil[y]") == "new Nil[1]"


def test_definitions_outlive_a_failing_main_expression(enter):
    Path("a.per").write_text("def x = 3 x / 0")
    assert "division by zero" in enter(":load a.per")
    assert enter("x") == "3"


def test_reload_follows_files_and_their_imports(enter):
    Path("b.per").write_text("def y = 1")
    Path("c.per").write_text("def z = 1")
    Path("a.per").write_text("import b import options def x = y def gone = 0")
    enter(":load a.per", "import c as c", "def mine = new Some[1]")
    Path("b.per").write_text("def y = 2")
    Path("c.per").write_text("def z = 3")
    Path("a.per").write_text("import b import options def x = y")
    assert enter(":reload", "[x, c.z, (isSome mine)]") == "[2, 3, true]"
    assert "unbound name" in enter("gone")
    Path("a.per").write_text("def x = ")
    assert "a.per:1:8: error" in enter(":reload")
    assert enter("x") == "2"


def test_reload_tries_again_a_file_that_failed(enter):
    assert "no file has been loaded" in enter(":reload")
    Path("a.vc").write_text("A : visitor {} 1")
    assert "Peripaton" in enter(":load a.vc")
    Path("a.vc").write_text("A : visitor {}")
    assert enter(":reload", "new A[]") == "new A[]"


def test_a_loaded_file_and_its_importer_share_its_classes(enter):
    Path("a.per").write_text("A : visitor {}")
    Path("b.per").write_text("import a def v = visitor { (A -> 1) }")
    enter(":load b.per", ":load a.per")
    assert enter("(v new A[])") == enter(":reload", "(v new A[])") == "1"


def test_a_file_on_the_command_line_is_loaded_first(tmp_path):
    (path := tmp_path / "a.per").write_text("def x = 4")
    assert cli(path, stdin="x") == cli("repl", path, stdin="x") == (0, "4\n", "")
    assert cli("-e", "def x = 4", stdin="x") == (0, "4\n", "")
    assert cli("repl", "-e", "ghost", stdin="1")[:2] == (0, "1\n")
    assert cli(tmp_path / "missing.per", stdin="1")[:2] == (1, "")


def test_reset_forgets_everything(enter):
    enter("def x = 1", "x", ":lambda i = \\x.x", "A : B {}", ":reset", "B : visitor {}")
    assert all("error" in enter(text) for text in ("x", "it", "new A[]"))
    assert enter(":lambda i") == "i"


def test_classes_tells_a_replaced_class_from_its_successor(enter):
    assert enter("A : visitor {}", "B : A { x; }", "A : visitor {}", ":classes").split("\n")[
        1:
    ] == [*["  A", "  A@repl:1", "    B { x; }"]]
    assert "Cons { head; tail; }" in enter(":reset", ":classes")


def test_info_describes_each_kind_of_name(enter):
    enter("// Why.\nA : visitor { x; (Int -> 1) }\nB : A { y; }", "import lists as l", "[1]")
    assert "// Why.\nA : visitor { x; (Int -> 1) }\n" in enter(":info A")
    assert "new B[y, x]\n  inherits    A's method for Int" in enter(":info B")
    assert "def map = " in enter(":info l.map")
    assert "reverse" in enter(":info l")
    assert "readFile" in enter(":info io")
    assert enter(":info it") == enter(":info [1]")
    assert "did you mean `Cons`?" in enter(":info Conz")


def test_dispatch_takes_constants_for_their_classes(enter):
    enter(NOT, "def no = new Not[]", "new T[]")
    assert enter(":dispatch no it") == enter(":dispatch Not T")
    assert "is a primitive" in enter("import io", ":dispatch error T")


def test_step_reduces_the_calculus_with_constants_in_place(enter):
    output = enter(NOT, "def yes = new T[]", ":step (new Not[] yes)")
    assert output == cli("step", "-e", NOT + "(new Not[] new T[])").stdout.rstrip()
    assert enter("it") == "new F[]"


def test_step_traces_where_two_classes_share_a_name(enter):
    output = enter(NOT, "def old = new T[]", "T : visitor {}", ":step ((new Not[] old) new T[])")
    assert "Not's method for T@repl:1" in output
    assert "\nnew T[]\n" in output + "\n"


def test_step_works_on_the_very_values_of_the_session(enter):
    enter(
        "import cells import io",
        'def c = let _ = (print "made") in (newCell 0) end',
        "def adder = fn a -> fn b -> a + b",
        "def add2 = (adder 2)",
        "gensym",
    )
    output = enter(":step let _ = (setCell c <fn n -> (add2 n)>) in [(add2 1), gensym] end")
    assert ("made" in output, output.split("\n")[-1]) == (False, "[3, #2]")
    assert enter("[((getCell c) 5), it.head, gensym]") == "[7, 3, #3]"


def test_step_stops_a_loop(enter):
    enter("def loop = fn n -> (loop n)")
    assert enter(":step (loop 0)").count("= (loop 0)") == 999
    assert "limit of 2 steps" in enter(":step (loop 0) --max-steps=2")


def test_time_prints_the_value_and_the_time():
    _, stdout, stderr = cli(stdin=':time "--to" + "!"\nit')
    assert stdout == '"--to!"\n' * 2
    assert re.fullmatch(r"time: [\d.]+ m?s\n", stderr)


def test_lambda_keeps_definitions_and_takes_options(enter):
    enter(r":lambda plus = \m n f x.m f (n f x) -- a comment", r":lambda double = \n.plus n n")
    assert enter(":lambda --as number double 21") == "42"
    assert enter(r":lambda --by-value (\x y.x) \z.(\w.w) z") == r"\y.\z.(\w.w) z"
    assert "limit of 9 steps" in enter(r":lambda --max-steps 9 (\x.x x) \x.x x")
    assert enter(f":load {ROOT}/examples/combinators.lam", ":lambda S K K a") == "a"


@pytest.mark.parametrize("target", ["visicalc", "fj", "java", "python"])
def test_translate_agrees_with_the_command_line(enter, target):
    term, path = r"\f.\x.f x", ROOT / "examples/peano.vc"
    for argument, words in ((term, ["-e", term]), (path, [path])):
        expected = cli("translate", "--to", target, *words).stdout.rstrip("\n")
        assert enter(f":translate --to {target} {argument}") == expected


def test_translate_takes_an_expression_with_what_it_uses(enter):
    enter(NOT, "def yes = new T[]", "T : visitor {}", "def unused = 1 + 1")
    text = "(new Not[] yes)"
    assert cli("run", "--from", "visicalc", "-e", enter(f":translate {text}")).stdout == "new F[]\n"
    assert run_standalone(enter(f":translate --to python {text}")).stdout == "new F[]\n"
    assert "has no text to translate" in enter("yes", ":translate it")


def test_info_shows_a_definition_up_to_its_last_parenthesis(enter):
    assert "def q = 1 + (2)\n" in enter("def q = 1 + (2)", ":info q")


@pytest.mark.parametrize(
    ("entry", "message"),
    [
        ("x = 3", "write `def x = ...`"),
        ("exit()", "`:quit`"),
        (f":lambda {ROOT}/examples/peano.vc", "takes lambda terms, not VisiCalc"),
        (f":load {ROOT}/examples/peano.fj", "not Featherweight Java"),
    ],
)
def test_an_entry_in_the_wrong_language(entry, message):
    assert message in cli(stdin=entry).stderr


def test_info_cuts_a_very_long_line():
    assert len(cli(stdin=f'def long = "{"a" * 9000}"\n:info long').stdout) < 1500


def test_info_says_which_import_provides_a_name(enter):
    before = enter(":info map")
    assert "def map = " in before
    assert "`map` is not in scope; `import lists` provides it" in before
    assert "unbound name" in enter("map")
    assert "import options" in enter(":info Some")
    assert "import prototypes.structure" in enter(":info size")
    assert enter("import lists as l", ":info l.map").endswith("from        import lists as l")
    Path("a.per").write_text("import lists")
    assert enter(":load a.per", ":info map").endswith("import lists, in a.per:1:1")
    assert "import" not in enter("def map = 1", ":info map")


def test_t_evaluates_nothing():
    _, stdout, stderr = cli(stdin='import io\n:t (print "ran")\n:T 1\n:type (print "ran")\n:ti 2')
    assert (stdout, stderr.count("time: ")) == ("Unit\nInt\nUnit\n2\n", 1)


@pytest.mark.parametrize(
    ("short", "command", "warnings"),
    [
        (":s 1", ":step 1", 1),
        (":c", ":classes", 1),
        (":d", ":dispatch", 1),
        (":tr \\x.x", ":translate \\x.x", 1),
        (":st 1", ":step 1", 0),
        (":i Nil", ":info Nil", 0),
        (":h", ":help", 0),
        (":la x", ":lambda x", 0),
    ],
)
def test_a_short_form_that_differs_from_ghci_says_so_once(short, command, warnings):
    _, stdout, stderr = cli(stdin=f"{short}\n{short}")
    assert (stdout, stderr.count("as in ghci")) == (cli(stdin=command).stdout * 2, warnings)


def test_a_command_of_ghci_is_not_corrected_to_a_harmful_one(enter):
    assert ":reset" not in enter(":set +t")
    assert "`import MODULE`" in enter(":m +lists")


def test_redefining_a_name_notes_who_still_uses_the_old_one(shell, enter):
    shell.interactive = True
    enter("def n = 1", "def f = fn x -> x + n", "A : visitor { (Int -> n) }", "def g = fn n -> n")
    note = "note: `f` and `A` still refer to the earlier `n`; enter them again to use the new one"
    assert enter("def n = n + 1") == note
    assert enter("def n = 3") == enter("def g = 0") == ""
    assert "`f` still refers to the earlier `n`" in enter("def f = fn x -> n", "def n = 4")
    assert "`m` still refers to the earlier `map`" in enter(
        "import lists def m = map", "def map = 0"
    )
    assert enter("1", "def kept = it", "2") == "2"


def test_reloading_notes_the_entries_that_use_the_old_file(shell, enter):
    shell.interactive = True
    Path("a.per").write_text("def n = 1 def m = n")
    output = enter(":load a.per", "def mine = n", ":reload")
    assert "note: `mine` still refers to the earlier `n`" in output
    assert "`m`" not in output


def test_the_shell_writes_only_to_its_streams(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    stdout, stderr = io.StringIO(), io.StringIO()
    shell = Shell(Limits(), interactive=True, streams=Streams(None, stdout, stderr))
    for text in [
        *("import io", ":s (print 1)", ":time 1", ":info map", "def x = 1", ":save a", ":load a"),
        *(f":step {ROOT}/examples/peano.fj", ":language lambda", "S K", ":step a", ":language"),
    ]:
        perform(shell, Entry(numbered(text), "<cell>"))
    assert tuple(capsys.readouterr()) == ("", "")
    assert "R-Invk" in stdout.getvalue()
    assert "missing-prelude" in stderr.getvalue()
