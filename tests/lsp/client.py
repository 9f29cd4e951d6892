"""A small editor that speaks the protocol to `peripaton lsp` in a process of its own.

It shares no code with the server, and counts columns in UTF-16 by itself. In a text that it opens,
`‸` marks the cursor.
"""

import json
import queue
import re
import subprocess
import sys
import threading
from itertools import count
from pathlib import Path
from typing import NamedTuple
from urllib.parse import urlparse
from urllib.request import url2pathname

CURSOR = "‸"
CAPABILITIES = {"textDocument": {"documentSymbol": {"hierarchicalDocumentSymbolSupport": True}}}
_LINE = re.compile(r"[^\r\n]*(?:\r\n?|\n|\Z)")


class Failed(Exception):
    """The server answered with an error."""

    def __init__(self, error):
        super().__init__(error["message"])
        self.code = error["code"]


class Connection:
    def __init__(self, capabilities=CAPABILITIES, **options):
        pipes = dict.fromkeys(("stdin", "stdout"), subprocess.PIPE)
        self.process = subprocess.Popen(
            [sys.executable, "-m", "peripaton", "lsp", "--stdio"], **pipes, **options
        )
        self.published, self.logged, self.asked = {}, [], []
        self._ids, self._inbox = count(), queue.SimpleQueue()
        threading.Thread(target=self._listen, daemon=True).start()
        started = self.request("initialize", processId=None, capabilities=capabilities)
        self.capabilities = started["capabilities"]
        self.notify("initialized")

    def send(self, body):
        self.process.stdin.write(b"Content-Length: %d\r\n\r\n%s" % (len(body), body))
        self.process.stdin.flush()

    def notify(self, method, **params):
        message = {"jsonrpc": "2.0", "method": method, "params": params or None}
        if method == "initialized":
            message["params"] = {}
        self.send(json.dumps(message).encode())

    def request(self, method, **params):
        number = next(self._ids)
        message = {"jsonrpc": "2.0", "id": number, "method": method, "params": params or None}
        self.send(json.dumps(message).encode())
        while "method" in (reply := self.receive()) or reply["id"] != number:
            pass
        if "error" in reply:
            raise Failed(reply["error"])
        return reply["result"]

    def receive(self):
        message = self._inbox.get(timeout=60)
        assert message is not None, "the server has ended"
        match message.get("method"):
            case "textDocument/publishDiagnostics":
                self.published[message["params"]["uri"]] = message["params"]
            case "window/logMessage":
                self.logged.append(message["params"]["message"])
            case str() if "id" in message:
                self.asked.append(message)
        return message

    def stop(self):
        """Returns the exit status."""
        self.request("shutdown")
        self.notify("exit")
        return self.wait()

    def wait(self):
        self.process.stdin.close()
        return self.process.wait(60)

    def _listen(self):
        with self.process.stdout as stream:
            while header := stream.readline():
                length = int(header.removeprefix(b"Content-Length:"))
                while stream.readline().strip():
                    pass
                self._inbox.put(json.loads(stream.read(length)))
        self._inbox.put(None)


def position(text, offset):
    *before, last = re.split(r"\r\n?|\n", text[:offset])
    return {"line": len(before), "character": len(last.encode("utf-16-le", "replace")) // 2}


def offset_of(text, place):
    lines = _LINE.findall(text)
    units = lines[place["line"]].encode("utf-16-le", "replace")[: 2 * place["character"]]
    return len("".join(lines[: place["line"]])) + len(units.decode("utf-16-le"))


def bounds(text, extent):
    return offset_of(text, extent["start"]), offset_of(text, extent["end"])


def applied(text, edits):
    for (start, end), new in sorted((bounds(text, e["range"]), e["newText"]) for e in edits)[::-1]:
        text = text[:start] + new + text[end:]
    return text


class Problem(NamedTuple):
    code: str | None
    text: str
    message: str


class Editor:
    """Edits the files of one folder, which it calls by their relative paths."""

    _versions = count(1)

    def __init__(self, connection, folder):
        self.connection, self.folder = connection, folder
        self.texts, self.cursor, self._sent = {}, None, {}
        self._change_folders("added")

    def uri(self, name):
        return name if ":" in name else (self.folder / name).as_uri()

    def name(self, uri):
        if not uri.startswith("file:"):
            return uri
        path = Path(url2pathname(urlparse(uri).path))
        inside = path.is_relative_to(self.folder)
        return path.relative_to(self.folder).as_posix() if inside else str(path)

    def text(self, name):
        return self.texts[name] if name in self.texts else (self.folder / name).read_text("utf-8")

    def save(self, name, text):
        """As another program would: the server is not told."""
        (self.folder / name).parent.mkdir(exist_ok=True)
        (self.folder / name).write_text(text, "utf-8")

    def type(self, text, name="main.per", language=""):
        """Opens a file with this text, or changes it to this text, and does not save it."""
        plain, version = text.replace(CURSOR, ""), next(self._versions)
        document = {"uri": self.uri(name), "version": version}
        if name in self.texts:
            self.connection.notify(
                "textDocument/didChange", textDocument=document, contentChanges=[{"text": plain}]
            )
        else:
            document |= {"languageId": language, "text": plain}
            self.connection.notify("textDocument/didOpen", textDocument=document)
        self.texts[name], self._sent[name] = plain, version
        if CURSOR in text:
            self.cursor = name, position(plain, text.index(CURSOR))
        return self

    def close(self, name):
        del self.texts[name]
        self.connection.notify("textDocument/didClose", textDocument={"uri": self.uri(name)})

    def leave(self):
        for name in list(self.texts):
            self.close(name)
        self._change_folders("removed")

    def ask(self, method, **params):
        """At the cursor."""
        name, place = self.cursor
        document = {"uri": self.uri(name)}
        return self.connection.request(
            f"textDocument/{method}", textDocument=document, position=place, **params
        )

    def diagnostics(self, name="main.per", until=lambda diagnostics: True):
        """Waits for those of the text that was last typed."""
        while True:
            latest = self.connection.published.get(self.uri(name), {})
            if latest.get("version") == self._sent[name] and until(latest["diagnostics"]):
                return latest["diagnostics"]
            self.connection.receive()

    def problems(self, name="main.per", **waiting):
        return [
            Problem(each.get("code"), self.covered(name, each["range"]), each["message"])
            for each in self.diagnostics(name, **waiting)
        ]

    def covered(self, name, extent):
        return self.text(name)[slice(*bounds(self.text(name), extent))]

    def places(self, locations):
        """Each as "file:line text", with lines counted from 1."""
        named = [(self.name(each["uri"]), each["range"]) for each in locations]
        return [f"{name}:{at['start']['line'] + 1} {self.covered(name, at)}" for name, at in named]

    def after(self, workspace_edit):
        """The text that each changed file would have."""
        named = {self.name(uri): edits for uri, edits in workspace_edit["changes"].items()}
        return {name: applied(self.text(name), edits) for name, edits in named.items()}

    def _change_folders(self, how):
        event = {"added": [], "removed": [], how: [{"uri": self.folder.as_uri(), "name": "test"}]}
        self.connection.notify("workspace/didChangeWorkspaceFolders", event=event)
