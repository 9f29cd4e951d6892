"""The server's life cycle, its places, and its answers to what is broken."""

import subprocess
import sys

import pytest

from tests.lsp.client import Connection, Editor, Failed, applied
from tests.support import process

CURSOR_REQUESTS = ["hover", "definition", "implementation", "completion", "signatureHelp"]


def test_without_its_extra_the_command_says_what_to_install():
    hidden = "import sys; sys.modules['pygls'] = None; from peripaton.cli.main import main; main()"
    status, stdout, stderr = process(sys.executable, "-c", hidden, "lsp")
    assert (status, stdout) == (1, "")
    assert "pip install 'peripaton[lsp]'" in stderr
    assert "Traceback" not in stderr


def test_the_services_need_no_pygls():
    modules = "completion fixes hover navigation renaming signatures structure".split()  # noqa: SIM905
    imports = "; ".join(f"import peripaton.ide.{name}" for name in modules)
    hidden = f"import sys; sys.modules['pygls'] = sys.modules['lsprotocol'] = None; {imports}"
    assert process(sys.executable, "-c", hidden) == (0, "", "")


def test_what_the_editor_can_do_is_respected(tmp_path):
    capabilities = {
        "general": {"positionEncodings": ["utf-8", "utf-16"]},
        "workspace": {"didChangeWatchedFiles": {"dynamicRegistration": True}},
    }
    connection = Connection(capabilities, stderr=subprocess.PIPE)
    editor = Editor(connection, tmp_path).type('def é = "😀" + ‸x')
    assert connection.capabilities["positionEncoding"] == "utf-8"
    assert editor.diagnostics()[0]["range"]["start"]["character"] == len('def é = "😀" + '.encode())
    assert [each["method"] for each in connection.asked] == ["client/registerCapability"]
    assert [(each["name"], "location" in each) for each in editor.ask("documentSymbol")] == [
        ("é", True)
    ]
    with pytest.raises(Failed):
        editor.ask("prepareRename")
    assert connection.wait() == 1  # The editor went away without a shutdown.
    with connection.process.stderr as stderr:
        assert stderr.read() == b""


@pytest.mark.parametrize(
    "before",
    ['"😀𝒳é" + ', "/* \f \u2028 \x85 \v */ ", "1 +\r\n\r\n", "1 +\r", "\ufeff", '"\ud83d" + '],
    ids=ascii,
)
def test_places_count_utf16_units_and_three_line_endings(editor, before):
    editor.type(f"{before}let 𝒳 = 1 in 𝒳‸ + wrong end")
    if "\ud83d" not in before:
        assert [each.text for each in editor.problems()] == ["wrong"]
    [found] = editor.ask("definition")
    assert applied(editor.text("main.per"), [{"range": found["range"], "newText": "y"}]) == (
        f"{before}let y = 1 in 𝒳 + wrong end"
    )


def test_a_uri_comes_back_as_the_editor_spelt_it(editor):
    editor.type("def a = 1", spelt := editor.uri("été.per").replace("%C3%A9", "%c3%a9"))
    assert [each["uri"] for each in editor.type("import été ‸a").ask("definition")] == [spelt]


def test_a_text_that_is_in_no_file(editor):
    editor.type("import lists\ndef a = [1]\n(sum ‸a) + b", "untitled:Untitled-1", "peripaton")
    assert [each.text for each in editor.problems("untitled:Untitled-1")] == ["b"]
    renamed = editor.after(editor.ask("rename", newName="c"))
    assert renamed == {"untitled:Untitled-1": "import lists\ndef c = [1]\n(sum c) + b"}
    editor.type("(\\x.x", "untitled:Untitled-2", "lambda")
    assert "`)`" in editor.problems("untitled:Untitled-2")[0].message


@pytest.mark.parametrize(
    "body",
    [b"{", b"\xff\xfe", b"[]", b"{}", b'{"jsonrpc": "2.0"}', b'{"jsonrpc": "2.0", "id": 0.5}'],
)
def test_a_broken_message_does_not_end_the_server(editor, body):
    editor.connection.send(body)
    assert [each.text for each in editor.type("x").problems()] == ["x"]


def test_a_broken_request_gets_an_error(editor):
    nowhere = {"textDocument": {"uri": editor.uri("gone.per")}}
    for method, params, code in [
        ("textDocument/hover", {}, -32602),
        ("textDocument/hover", {**nowhere, "position": {"line": -1, "character": 0}}, -32602),
        ("textDocument/hover", {**nowhere, "position": {"line": 0, "character": 0}}, -32803),
        ("textDocument/nonsense", {}, -32601),
    ]:
        with pytest.raises(Failed) as failure:
            editor.connection.request(method, **params)
        assert failure.value.code == code
    editor.connection.notify("textDocument/didChange", contentChanges=3)
    editor.connection.notify("textDocument/didClose", **nowhere)
    editor.connection.notify("$/cancelRequest", id=12345)
    assert editor.type("1").problems() == []


def test_a_position_past_the_end_means_the_end(editor):
    editor.type("def abc = 1\nabc")
    for line, character in [(1, 99), (99, 0)]:
        editor.cursor = "main.per", {"line": line, "character": character}
        assert editor.places(editor.ask("definition")) == ["main.per:1 abc"]


@pytest.mark.parametrize(
    "text",
    ["‸", "\0\x01‸", ")]}‸", '"‸', "/* ‸", "(" * 1200 + "‸", "[" * 1200 + "‸x" + "]" * 1200],
    ids=lambda text: ascii(text[:5]),
)
@pytest.mark.parametrize("name", ["main.per", "main.vc", "main.lam", "main.fj"])
def test_a_broken_file_gets_answers(editor, text, name):
    messages = [each.message for each in editor.type(text, name).problems(name)]
    assert not any("could not check" in each for each in messages)
    for method in CURSOR_REQUESTS:
        editor.ask(method)
    assert editor.ask("documentSymbol") == []
