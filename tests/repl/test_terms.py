"""Lambda terms at the prompt: `:language lambda`, and the warnings of every command."""

from pathlib import Path

import pytest

from peripaton.repl.commands import EntryReader
from peripaton.repl.entries import cut_block, numbered
from tests.support import ROOT, cli

TERM = r"(\x.f x x) ((\y.y) a)"


def test_terms_and_definitions_need_no_prefix():
    lines = ["def k = 7", ":language lambda", r"k = \x y.x -- first", "-- a comment", "k a b"]
    lines += ["let a = b;", "    c = d", "in a c", ":language", ":language peripaton", "k"]
    assert cli(stdin="\n".join([*lines, ":lambda k b a"])) == (0, "a\nb d\nlambda\n7\nb\n", "")


@pytest.mark.parametrize("strategy", ["normal", "applicative", "name", "value"])
def test_the_prompt_agrees_with_the_command_line(enter, strategy):
    def command_line(*options):
        return cli("lambda", "--strategy", strategy, *options, "-e", TERM).stdout.rstrip()

    assert enter(f":step --strategy {strategy} {TERM}") == command_line("--trace")
    assert enter(f":lambda --count --strategy {strategy} {TERM}") == command_line("--count")
    assert enter(f":language lambda --strategy {strategy}", TERM) == command_line()
    assert enter(f":step {TERM}") == enter(f":lambda --trace {TERM}") == command_line("--trace")


def test_step_can_still_show_visitors_and_other_languages(enter):
    term = r"(\x.x) \y.y"
    assert enter(f":step {term}") == enter(":language lambda", f":step --visitors {term}")
    assert enter(":step --from peripaton 1 + 1").endswith("\n2")
    assert "R-Invk" in enter(f":step {ROOT}/examples/peano.fj")
    assert "limit of 2 steps" in enter(r":step --max-steps 2 (\x.x x x) \x.x x x")


@pytest.mark.parametrize("prompt", ["peripaton", "lambda"])
@pytest.mark.parametrize(
    "entry",
    [
        *(r":lambda \xy.x", r":lambda k = \xy.x", r":step \xy.x", r":translate \xy.x"),
        *(r":lambda --count \xy.x", r":step --visitors \xy.x", ":load k.lam", ":lambda k.lam"),
        *(":step k.lam", ":translate k.lam", ":load definition.lam"),
    ],
)
def test_every_command_that_reads_a_term_warns_once(enter, prompt, entry):
    Path("k.lam").write_text(r"\xy.x")
    Path("definition.lam").write_text(r"k = \xy.x")
    assert enter(f":language {prompt}", entry).count("warning: `xy` is one parameter") == 1


def test_a_kept_definition_is_warned_of_once_and_hides_no_later_warning():
    slips = [rf"d{n} = \x{n}.x{n}x{n}" for n in range(30)]
    stderr = cli("repl", "--from", "lambda", stdin="\n".join([*slips, "d0", "S K", "S K"])).stderr
    assert (stderr.count("[joined-letters]"), stderr.count("[missing-prelude]")) == (30, 2)


def test_a_hint_names_the_command_that_mends_the_term(enter):
    warning = enter(":language lambda --prelude", r"f = \n.ISZERO n 0 (f (PRED n))")
    assert "enter `:language lambda --prelude --recursive`" in warning
    assert enter(":language lambda --prelude --recursive", ":lambda --as number f 3") == "0"


def test_a_definition_that_letters_would_change_is_pointed_out(enter):
    enter(":language lambda", r"head = \xs.xs a", r"k = \x y.x", ":language lambda --letters")
    assert enter("(λxy.k yx)ab") == "b"
    assert "`head` was entered without --letters" in enter("head b")


def test_a_definition_keeps_the_meanings_that_it_was_entered_with(shell, enter):
    shell.interactive = True
    note = enter(":language lambda", "a = old", r"b = \x.a", r"c = \a.a", "a = new")
    assert note == "note: `b` still refers to the earlier `a`; enter it again to use the new one"
    assert enter("b a a") == "old new"
    assert "`late` is free here" in enter("early = late", "late = x", "early")


def test_a_definition_with_an_error_is_not_kept(enter):
    assert "error" in enter(":language lambda", "n = 1", "n = " + "9" * 9000)
    assert enter("n") == r"\f.\x.f x"


def test_reload_drops_what_a_file_of_terms_no_longer_defines(enter):
    Path("a.lam").write_text("one = x\ntwo = y")
    enter(":load a.lam")
    Path("a.lam").write_text("one = z")
    assert enter(":reload", ":lambda one two") == "z two"


def test_a_paste_follows_its_own_change_of_language_and_its_indentation():
    entries = [":language lambda", "f = \\x.x\n\n-- more\n  y", "f (\nz)", ":language peripaton"]
    entries += ["def x = 1", "  x"]
    found = cut_block(numbered("\n".join(entries)), "", EntryReader())
    assert [entry.text for entry in found] == entries


def test_a_piped_line_that_comes_too_late_to_continue_is_pointed_out():
    _, stdout, stderr = cli("repl", "--prelude", stdin="I\n  a\n")
    assert (stdout, stderr.count("[not-continued]")) == ("\\x.x\na\n", 1)


def test_a_long_let_ends_with_its_last_line():
    lines = ["let", *[f"v{n} = v{n - 1};" for n in range(1, 20)], "in v19", "next"]
    assert cli("repl", "--from", "lambda", stdin="\n".join(lines)) == (0, "v0\nnext\n", "")


@pytest.mark.parametrize(
    ("entries", "message"),
    [
        ([":language fj"], "takes `lambda` or `peripaton`"),
        ([":language peripaton --letters"], "is an option of `:language lambda`"),
        ([":lambda --trace --count x"], "cannot be given together"),
        ([":step --from peripaton --letters 1"], "is for lambda terms"),
        ([f":step --prelude {ROOT}/examples/peano.vc"], "takes lambda terms"),
        ([":language lambda", "def x = 1"], "`:language peripaton`"),
        ([":language lambda", ":info PLUS"], "`:language lambda --prelude` provides it"),
    ],
)
def test_mistakes(enter, entries, message):
    assert message in enter(*entries)
