import pytest

from tests.support import cli
from translators.lambda_calculus import translation


def translated(text):
    status, stdout, stderr = cli("translate", "-e", text)
    assert (status, stderr) == (0, "")
    return " ".join(stdout.split())


def test_identity():
    assert translated(r"\x.x") == "cla0 : visitor { (visitor -> acceptor) } new cla0[]"


def test_apply():
    assert translated(r"\f.\x.f x") == (
        "cla0 : visitor { f; (visitor -> (f acceptor)) } "
        "cla1 : visitor { (visitor -> new cla0[acceptor]) } new cla1[]"
    )


def test_y():
    assert translated(r"\f.(\x.f (x x)) (\x.f (x x))") == (
        "cla0 : visitor { f; (visitor -> (f (acceptor acceptor))) } "
        "cla1 : visitor { f; (visitor -> (f (acceptor acceptor))) } "
        "cla2 : visitor { (visitor -> (new cla0[acceptor] new cla1[acceptor])) } new cla2[]"
    )


def test_fields_come_in_order_of_first_occurrence():
    assert "cla1 : visitor { b; a; (visitor" in translated(r"\a b c.(\d.b) a b")


def test_a_renamed_variable_captures_nothing():
    assert "new'; new''; (visitor -> ((new' new'') new'))" in translated(
        r"\new new' x.new new' new"
    )


@pytest.mark.parametrize(
    ("short", "long"),
    [
        ("2", r"\f.\x.f (f x)"),
        (r"\2.2", r"\x.x"),
        (r"2 = \x.x; 2", r"\x.x"),
        (r"i = \x.x; a = i \y.y; b = a; \z.z b", r"\z.z ((\x.x) \y.y)"),
        (r"let a = \x.x in a a", r"(\a.a a) \x.x"),
    ],
)
def test_abbreviations(short, long):
    assert translated(short) == translated(long)


@pytest.mark.parametrize("link", ["{0} {1}", "\\x.{0} {1} x", "(\\x.{0}) {1}"])
def test_a_chain_of_definitions_stays_small(link):
    lines = [f"d{n} = " + link.format(f"d{n - 1}", f"d{n - 2}") for n in range(2, 101)]
    text = "\n".join([r"d0 = \x.x; d1 = d0", *lines, ""])
    assert len(translated(text + "d100")) < 20_000
    assert len(translated(text + r"\x.d100")) < 20_000
    assert cli("run", "--from", "lambda", "--max-steps", 1000, "-e", text + "d100").status == 0


def test_a_huge_numeral_stays_small():
    assert len(translated("9" * 100)) < 100_000


def test_a_translation_of_quadratic_size_is_refused(monkeypatch):
    monkeypatch.setattr(translation, "MOST_FIELDS", 1000)
    names = " ".join(f"x{n}" for n in range(100))
    status, _, stderr = cli("translate", "-e", f"\\{names}.{names}")
    assert status == 3
    assert "past the limit of 1,000 fields" in stderr


def test_check_takes_what_any_command_takes():
    for text in ("open term; another", r"only = \x.x"):
        assert cli("check", "--from", "lambda", "-e", text) == (0, "", "")
    for text in ("", "(a"):
        assert cli("check", "--from", "lambda", "-e", text).status == 1
