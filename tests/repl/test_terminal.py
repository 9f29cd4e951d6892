"""The real REPL, through a pseudo-terminal. Every test waits for output, and none for a time."""

import os
import re

import pytest

from tests.support import COMMAND

pexpect = pytest.importorskip("pexpect")

UP, CTRL_C, CTRL_D = "\x1b[A", "\x03", "\x04"
PASTE, END_OF_PASTE = "\x1b[200~", "\x1b[201~"
PROMPT_BEGINS, PROMPT_ENDS = "\x1b[?2004h", "\x1b[?2004l"
"""The editor turns bracketed paste on when it starts to read, and off when it stops."""
COLOUR = re.compile(r"\x1b\[(?:\d+;)*[39][1-7](?:;\d+)*m")


class Terminal:
    def __init__(self, *arguments, columns=80, **variables):
        inherited = {k: v for k, v in os.environ.items() if k != "NO_COLOR" and "TOOLKIT" not in k}
        self.child = pexpect.spawn(
            COMMAND[0],
            [*COMMAND[1:], *map(str, arguments)],
            env={**inherited, "TERM": "xterm", **variables},
            dimensions=(40, columns),
            encoding="utf-8",
            codec_errors="surrogateescape",
            timeout=120,
        )
        self.child.delaybeforesend = None
        self._is_prompting = False

    def until(self, text):
        self.child.expect_exact(text)
        return self.child.before

    def type(self, keys):
        """Types at the next prompt."""
        if not self._is_prompting:
            self.until(PROMPT_BEGINS)
        self._is_prompting = False
        self.child.send(keys)

    def answer(self, keys):
        """What an entry prints, without colours."""
        self.type(keys)
        self.echo = self.until(PROMPT_ENDS)
        self.raw = self.until(PROMPT_BEGINS)
        self._is_prompting = True
        return re.sub(r"\x1b\[[\d;?]*[a-zA-Z]|\r", "", self.raw).strip()

    def status(self):
        self.child.expect(pexpect.EOF)
        assert "Traceback" not in self.child.before
        self.child.close()
        return self.child.exitstatus


@pytest.fixture
def start(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("XDG_STATE_HOME", str(tmp_path / "state"))
    started = []

    def start(*arguments, **options):
        started.append(Terminal(*arguments, **options))
        return started[-1]

    yield start
    for terminal in started:
        terminal.child.close(force=True)


def test_an_entry_goes_on_until_it_is_complete(start):
    terminal = start()
    assert ":help" in terminal.until("Ctrl-D")
    terminal.type("A : visitor {\r")
    terminal.until("...")
    terminal.child.send("(Int -> acceptor + 1)\r\r}\r")
    terminal.until(PROMPT_ENDS)
    assert terminal.answer("(new A[]\r41)\r") == "42"
    assert COLOUR.search(terminal.echo)
    assert "is still open" in terminal.answer("[1,\r\r\r")
    terminal.type(CTRL_D)
    assert terminal.status() == 0


def test_tab_completes(start, tmp_path):
    (tmp_path / "shapes.per").write_text("Square : visitor { side; } def sample = new Square[3]")
    terminal = start()
    assert "1 class" in terminal.answer(":lo\t sha\t\r")
    assert terminal.answer("[new Squ\t[1], sam\t.s\t]\r") == "[new Square[1], 3]"
    terminal.type(":re\t")
    terminal.until("reload")
    terminal.until("reset")


def test_history_lasts_from_one_run_to_the_next(start, tmp_path):
    first = start()
    assert first.answer("[6 *\r7]\r") == "[42]"
    first.type(CTRL_D)
    assert first.status() == 0
    assert "7]" in (tmp_path / "state/peripaton/history").read_text()
    second = start()
    second.until("per>")
    second.child.send(UP)
    second.until("7")
    second.child.send("\r")
    second.until("[42]")


def test_an_unwritable_history_is_no_error(start, tmp_path):
    (tmp_path / "state/peripaton/history").mkdir(parents=True)
    terminal = start()
    assert terminal.answer("1 + 1\r") == "2"
    assert terminal.answer(UP + "\r") == "2"


def test_ctrl_c_stops_an_evaluation_or_drops_an_entry_and_loses_nothing(start):
    terminal = start("-e", "import io def x = 5 W : visitor { (W -> (acceptor acceptor)) }")
    terminal.type("def x = let _ = (print 111 * 3) in (new W[] new W[]) end\r")
    terminal.until("333")
    terminal.child.send(CTRL_C)
    terminal.until("interrupted")
    terminal.type("def x = [1,\r" + CTRL_C)
    terminal.until(PROMPT_ENDS)
    assert terminal.answer("[x, new W[]]\r") == "[5, new W[]]"
    terminal.type(":quit\r")
    assert terminal.status() == 0


def test_ctrl_d_leaves_even_if_it_is_typed_during_an_evaluation(start, tmp_path):
    os.mkfifo(tmp_path / "gate")
    terminal = start("-e", "import io")
    terminal.type('(readFile "gate")\r')
    with open(tmp_path / "gate", "w"):
        terminal.child.send(CTRL_D)
    assert terminal.status() == 0


@pytest.mark.parametrize("marks", [(PASTE, END_OF_PASTE + "\r"), ("", "")], ids=["marked", "plain"])
def test_a_whole_program_can_be_pasted(start, marks):
    program = "A : visitor {\r\t(B -> 1)\r}\r\rB : visitor { (A -> 2) }\r(new B[] new A[])\r"
    terminal = start()
    assert terminal.answer(program.join(marks)) == "2"
    session = "def x = 1\rdef x = x + 1\rx\r:lambda y\rit + 1"
    assert terminal.answer(PASTE + session + END_OF_PASTE + "\r") == "2\ny\n3"


def test_long_values_wrap_and_huge_ones_are_elided_without_colour_if_asked(start):
    terminal = start("-e", "import lists", columns=40, NO_COLOR="1")
    lines = terminal.answer("(range 0 <100>)\r").split("\n")
    assert " ".join(lines).split()[1:-1] == str([*range(100)])[1:-1].split()
    assert max(map(len, lines)) <= 40
    lines = terminal.answer("(range 0 <50000>)\r").split("\n")
    assert (len(lines) < 25, "..." in "".join(lines)) == (True, True)
    assert "unbound name" in terminal.answer("new Cons[1, ghost]\r")
    assert not COLOUR.search(terminal.echo + terminal.raw)


def test_an_ascii_locale_and_a_stray_byte_do_no_harm(start):
    terminal = start(LC_ALL="C", PYTHONUTF8="0", PYTHONCOERCECLOCALE="0")
    assert terminal.answer('"λ" + "é"\r') == '"λé"'
    assert "not UTF-8" in terminal.answer('"\udce9"\r')


def test_a_dumb_terminal_gets_prompts_and_no_escapes(start):
    terminal = start(TERM="dumb")
    seen = terminal.until("per> ")
    for keys, reply in [
        ("(1 +\n", "...  "),
        (CTRL_C, "per> "),
        ("x\n", "per> "),
        ("6 * 7\n", "42"),
    ]:
        terminal.child.send(keys)
        seen += terminal.until(reply)
    terminal.child.send(CTRL_D)
    assert ("unbound name" in seen, "\x1b" in seen, terminal.status()) == (True, False, 0)


@pytest.mark.parametrize("term", ["xterm", "dumb"])
def test_ctrl_d_in_an_entry_drops_the_entry_and_not_the_session(start, term):
    terminal = start("-e", "def x = 111", TERM=term)
    terminal.until("per>")
    terminal.child.send("def x = [1,\r")
    terminal.until("...")
    terminal.child.send(CTRL_D)
    terminal.until("the entry is dropped")
    terminal.until("per>")
    terminal.child.send("x * 3\r")
    terminal.until("333")
    terminal.until("per>")
    terminal.child.send(CTRL_D)
    assert terminal.status() == 0


def test_the_lambda_prompt_and_an_editor_that_uses_the_terminal(start, tmp_path):
    (script := tmp_path / "ask").write_text('echo waiting; read -r line; printf %s "$line" > "$1"')
    terminal = start(VISUAL=f"sh {script}")
    assert (
        terminal.answer(PASTE + ":language lambda\rk = \\x y.x\rk\r  a b" + END_OF_PASTE + "\r")
        == "a"
    )
    terminal.type(":e k\r")
    terminal.until("waiting")
    terminal.child.send("k = \\x y.y\r")
    assert terminal.answer("(k\ra) b\r") == "b"
    assert "lam>" in terminal.echo
