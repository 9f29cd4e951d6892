"""`:edit`. Most tests stand a function in for the text editor."""

from pathlib import Path

import pytest

from tests.support import COMMAND, cli, process


@pytest.fixture
def will_change(shell):
    """Sets the replacement that the editor will make. Gives a list of what it then saw."""

    def will_change(old, new):
        def text_editor(path, line):
            text = Path(path).read_text() if Path(path).exists() else ""
            seen.append((Path(path).name, line, text))
            Path(path).write_text(text.replace(old, new, 1))

        seen, shell.text_editor = [], text_editor
        return seen

    return will_change


def test_a_definition_from_the_prompt_is_entered_again(enter, will_change):
    seen = will_change("1", "2")
    assert enter("def a = 0\n// Why.\ndef x = 1\ndef b = 0", ":edit x", "x") == "2"
    assert seen == [("entry.per", None, "// Why.\ndef x = 1\n")]
    will_change("old", "new")
    assert enter(":lambda f = old", ":e f", ":lambda f") == "new"
    will_change("Ghost", "visitor")
    assert enter("A : Ghost {}", ":edit A", "new A[]") == "new A[]"


def test_the_last_entry_can_be_mended_in_several_tries(enter, will_change):
    will_change("ghost", "1 +")
    assert "<edit>:1:5: error" in enter("[ghost, 7]", ":edit")
    seen = will_change("+", "+ 1")
    assert enter("0", ":edit") == "[2, 7]"
    assert seen[0][2] == "[1 +, 7]\n"
    will_change("absent", "")
    assert enter(":edit") == ""


def test_a_file_is_opened_at_the_name_and_read_again(enter, will_change):
    Path("lib.per").write_text("def a = 0\ndef b = 1\n")
    Path("top.per").write_text("import lib def c = b + 10")
    seen = will_change("= 1", "= 2")
    assert enter(":load top.per", ":edit b", "c") == "12"
    assert seen[0][:2] == ("lib.per", 2)
    will_change("10", "20")
    assert enter("1 + 1", ":edit", "c") == "22"


def test_a_new_file_is_loaded(shell, enter, will_change):
    will_change("", "def fresh = 5")
    assert enter(":edit new.per", "fresh") == "5"
    shell.text_editor = lambda path, line: None
    assert enter(":edit unsaved.per") == ""


@pytest.mark.parametrize(
    ("entries", "message"),
    [
        (["import lists", ":edit map"], "no text of yours"),
        (["1", ":edit it"], "no text of yours"),
        ([":edit Int"], "no text of yours"),
        (["def total = 1", ":edit totl"], "did you mean `total`?"),
        ([":edit a.fj"], "not Featherweight Java"),
    ],
)
def test_what_cannot_be_edited(enter, will_change, entries, message):
    seen = will_change("", "")
    assert message in enter(*entries)
    assert seen == []


def test_a_host_without_an_editor_says_so(enter):
    assert "no text editor" in enter(":edit")


def test_a_real_editor_gets_its_options_but_not_the_piped_entries(tmp_path, monkeypatch):
    (script := tmp_path / "my editor").write_text('cat >&2; echo "def x = $1" > "$2"')
    monkeypatch.setenv("VISUAL", f"sh '{script}' 42")
    monkeypatch.setenv("EDITOR", "false")
    padding = "// more than is read ahead\n" * 1000
    assert process(*COMMAND, stdin=f"def x = 1\n:edit x\n{padding}x\n") == (0, "42\n", "")


@pytest.mark.parametrize(
    ("editor", "message"),
    [
        ("", "set VISUAL or EDITOR"),
        ("no-such-editor -w", "cannot start the editor `no-such-editor`"),
        ("vi 'a", "a quote is not closed"),
        ("sh -c 'echo def x = 2 > $0; exit 3'", "ended with status 3"),
    ],
)
def test_an_editor_that_fails_changes_nothing(monkeypatch, editor, message):
    monkeypatch.delenv("VISUAL", raising=False)
    monkeypatch.setenv("EDITOR", editor)
    status, stdout, stderr = cli(stdin="def x = 1\n:edit x\nx")
    assert (status, stdout, message in stderr) == (0, "1\n", True)
