"""A real kernel, driven over loopback as a front end would."""

from copy import deepcopy
from html.parser import HTMLParser

import nbformat
import pytest
from nbclient import NotebookClient

from tests.support import ROOT

NOT = "T : visitor {}\nF : visitor {}\nNot : visitor {\n  (T -> new F[])\n  (F -> new T[])\n}\n"
LOOP = "import io\ndef kept = 42\ndef loop = fn n -> (loop n + 1)\n"


class Parsed(HTMLParser):
    def __init__(self, markup):
        super().__init__()
        self.tags, self.texts, self._open = set(), [], []
        self.feed(markup)

    def handle_starttag(self, tag, attributes):
        self.tags.add(tag)
        self._open.append(tag)

    def handle_endtag(self, tag):
        assert self._open.pop() == tag

    def handle_data(self, text):
        self.texts.append((set(self._open), text))

    def inside(self, tag):
        return [text for tags, text in self.texts if tag in tags]


def outputs_of(cell):
    """A busy machine may split an output in two, so this joins them."""
    texts = [each.get("text") or each.data["text/plain"] + "\n" for each in cell.outputs]
    markup = [each.get("data", {}).get("text/html", "") for each in cell.outputs]
    return "".join(texts), Parsed("".join(markup)).inside("mark")


def test_the_example_notebook_gives_the_outputs_that_it_shows(installed):
    stored = nbformat.read(ROOT / "examples/calculus.ipynb", as_version=4)
    fresh = NotebookClient(deepcopy(stored), timeout=60).execute()
    cells = [pair for pair in zip(fresh.cells, stored.cells, strict=True) if "outputs" in pair[0]]
    assert len(cells) > 10
    for ran, shown in cells:
        assert outputs_of(ran) == outputs_of(shown)


def test_it_names_its_language(kernel):
    info = kernel.ask("kernel_info")
    assert (info["language_info"]["name"], info["supported_features"]) == ("peripaton", [])


def test_outputs_keep_their_order(kernel):
    ran = kernel.run('import io\n(print "a")\n1\n(printError "b")\n:type it\nit + 1')
    kinds = [each["content"].get("name", each["msg_type"]) for each in ran.messages[2:-1]]
    assert kinds == ["stdout", "execute_result", "stderr", "display_data", "execute_result"]
    assert ran.values == ["1", "2"]


def test_the_first_failure_ends_the_cell(kernel):
    ran = kernel.run("def a = 1\r\n\r\n1 + ghost\r\ndef b = 2")
    assert (ran.reply["status"], ran.reply["evalue"]) == ("error", "unbound name `ghost`")
    assert f"<cell {ran.reply['execution_count']}>:3:5" in ran.of("error")[0]["traceback"][0]
    assert kernel.run("a\nb").values == ["1"]


def test_a_declaration_waits_for_a_later_cell_and_keeps_its_own_place(kernel):
    first = kernel.run("A : visitor { (B -> 1) }")
    assert (first.reply["status"], "can wait" in first.stream("stderr")) == ("ok", True)
    second = kernel.run("\nB : visitor { (A -> 2) }")
    shown, count = kernel.run(":info A\n:info B").shown("text/plain"), "execution_count"
    assert f"<cell {first.reply[count]}>:1:1" in shown
    assert f"<cell {second.reply[count]}>:2:1" in shown


def test_a_lambda_definition_keeps_its_own_place(kernel):
    first = kernel.run(":lambda open = \\x.y").reply["execution_count"]
    assert f"<cell {first}>:1:" in kernel.run(":translate open").reply["traceback"][0]


def test_output_is_streamed_and_an_endless_cell_can_be_interrupted(kernel):
    def interrupt_at_output(message):
        if message["msg_type"] == "stream":
            kernel.manager.interrupt_kernel()

    ran = kernel.run(LOOP + '(print "begun")\n(loop 0)\n1', on_output=interrupt_at_output)
    assert (ran.stream("stdout"), ran.values) == ("begun\n", [])
    assert ran.reply["ename"] == "KeyboardInterrupt"
    assert kernel.run("kept").values == ["42"]


@pytest.mark.parametrize(
    ("cell", "message"),
    [
        ("def f = fn n -> 1 + (f n)\n(f 0)", "depth limit of 5,000"),
        ("def f = fn n -> let _ = (print n) in (f n + 1) end\n(f 0)", "limit on output, 500"),
        ('def f = fn s -> let _ = (printError s) in (f s + s) end\n(f "a")', "limit on output"),
        (":step (loop 0)", "limit on output"),
        (":step --max-steps 5 (loop 0)", "limit of 5 steps"),
        (":lambda --trace (\\x.x x x) \\x.x x x", "limit on output"),
        ("def f = fn all -> (f [all, all, all, all])\n(f [])", "limit on memory, 200 MiB"),
        ("(exit 3)", "ended with status 3"),
        ('(fail "oh dear" <1>)', "oh dear"),
        ("(readLine 0)", "cannot ask for input"),
        (":edit kept", "no text editor"),
        (":load missing.per", "no such file"),
        ("(1 +", "expected"),
    ],
)
def test_a_cell_ends_in_a_message_and_the_session_is_kept(kernel, cell, message):
    ran = kernel.run(LOOP + cell)
    assert message in ran.reply["evalue"]
    assert ran.stream("stdout").count("\n") + ran.shown("text/plain").count("\n") <= 500
    assert kernel.run("(print kept)").stream("stdout") == "42\n"


@pytest.mark.parametrize("ending", [":quit", "(exit 0)"])
def test_leaving_ends_only_the_cell(kernel, ending):
    ran = kernel.run(f"{LOOP}{ending}\n1")
    assert (ran.reply["status"], ran.values) == ("ok", [])
    assert [each["source"] for each in ran.reply["payload"]] == ["ask_exit"] * (ending == ":quit")
    assert kernel.run("kept").values == ["42"]


def test_a_program_reads_what_is_typed(kernel):
    cell = "import io\n(readLine 0)\n(readLine 0)\n(readInput 0)"
    ran = kernel.run(cell, answers=["é", ":eof", "a", "", "b", ":eof"])
    assert ran.values == ['new Some["é"]', "new None[]", r'"a\n\nb\n"']


def test_a_silent_request_shows_nothing(kernel):
    ran = kernel.run("def quiet = 1\nquiet\nghost", silent=True)
    assert {each["msg_type"] for each in ran.messages} == {"status"}
    assert kernel.run("quiet").values == ["1"]


def test_steps_mark_the_redex_in_html_and_in_text(kernel):
    ran = kernel.run(NOT + ":step (new Not[] (new Not[] new T[]))")
    marked = Parsed(ran.shown("text/html")).inside("mark")
    assert marked == ["(new Not[] new T[])", "(new Not[] new F[])"]
    assert f"(new Not[] new T[]))\n{' ' * 13}{'^' * 19}\n" in ran.shown("text/plain")


def test_a_dispatch_table_is_a_table(kernel):
    ran = kernel.run(NOT + ":dispatch Not")
    cells = Parsed(ran.shown("text/html")).inside("td")
    assert cells[:4] == ["Not", "T", "Not's, for T", "its own"]
    assert "Not      T          Not's, for T  its own" in ran.shown("text/plain")


def test_a_programs_text_is_never_html(kernel):
    text = "</pre><img src=x onerror=alert(1)>&lt;$x$"
    cell = f'import io\n// {text}\ndef s = "{text}"\ns\n(print s)\n:info s\n:step (id s)'
    ran = kernel.run("def id = fn x -> x\n" + cell)
    assert ran.stream("stdout") == text + "\n"
    assert [list(each["data"]) for each in ran.of("execute_result")] == [["text/plain"]]
    page = Parsed(ran.shown("text/html"))
    assert page.tags <= {"pre", "b", "span"}
    assert "".join(page.inside("pre")).count(text) >= 4


@pytest.mark.parametrize(
    ("cell", "completed"),
    [
        ('"😀" + ke|', '"😀" + kept'),
        ("(lo| 1)", "(loop 1)"),
        ("1\n:disp|", "1\n:dispatch"),
        (":classes\ndef fresh = 1\nfres|", ":classes\ndef fresh = 1\nfresh"),
        ("1\n:step --max|", "1\n:step --max-steps"),
        (":language lambda\ntwi|", ":language lambda\ntwice"),
        ("import list|", "import lists"),
    ],
)
def test_completion(kernel, cell, completed):
    kernel.run(LOOP + ":lambda twice = \\f x.f (f x)")
    code = cell.replace("|", "")
    reply = kernel.ask("complete", code, cell.index("|"))
    before, after = code[: reply["cursor_start"]], code[reply["cursor_end"] :]
    assert [before + match + after for match in reply["matches"]] == [completed]
    assert kernel.run(":language").shown("text/plain") == "peripaton"


@pytest.mark.parametrize(
    ("cell", "expected"),
    [
        ("1 + ke|pt", "def kept = 42"),
        ("1\n(loop |", "def loop"),
        ("new Cons[|", "made by"),
        ("(ma|p", "import lists"),
        (":st|ep 1", "one step at a time"),
        ("gho|st", None),
        ("gensym|", None),
        ("(print 1)|", None),
        ("|", None),
    ],
)
def test_inspection(kernel, cell, expected):
    kernel.run(LOOP)
    reply = kernel.ask("inspect", cell.replace("|", ""), cell.index("|"))
    assert reply["found"] == bool(expected)
    assert expected is None or expected in reply["data"]["text/plain"]


@pytest.mark.parametrize(
    ("code", "indent"),
    [("1", None), ("", None), ("1 )", None), ("A : visitor {", "  "), ("1\n:step (f (", "    ")],
)
def test_is_complete(kernel, code, indent):
    expected = {"status": "incomplete", "indent": indent} if indent else {"status": "complete"}
    assert kernel.ask("is_complete", code) == expected


def test_help_gives_the_notebooks_keys(kernel):
    text = kernel.run(":help").shown("text/plain")
    assert ("Shift-Tab" in text, "Ctrl-R" in text) == (True, False)
