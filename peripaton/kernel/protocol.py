"""Answers Jupyter's requests. ipykernel provides the sockets, the queueing and the shutdown."""

from __future__ import annotations

import signal
from collections.abc import Iterator
from contextlib import contextmanager
from functools import partial
from importlib.metadata import version
from typing import Any, ClassVar, NamedTuple, TypeAlias

from ipykernel.kernelapp import IPKernelApp
from ipykernel.kernelbase import Kernel

from peripaton.halting import Halted
from peripaton.kernel.assistance import completions, description
from peripaton.kernel.cells import NotebookShell
from peripaton.kernel.memory import MemoryWatch
from peripaton.kernel.outputs import Outbox
from peripaton.repl.actions import Quit
from peripaton.repl.continuation import goes_on, indentation
from visicalc.diagnostics import Error
from visicalc.diagnostics.wording import terminal_safe
from visicalc.limits import Limits

Content: TypeAlias = dict[str, Any]

_VERSION = version("peripaton")
_ICONS = {
    "class": "class",
    "constant": "instance",
    "lambda term": "function",
    "prelude": "function",
    "field": "property",
    "command": "magic",
    "option": "param",
    "file": "path",
    "folder": "path",
    "in this entry": "text",
}
"""JupyterLab's names for our kinds of completion, where they differ."""


class KernelLimits(NamedTuple):
    of_entries: Limits
    output_lines: int
    memory_mebibytes: int


class PeripatonKernel(Kernel):
    implementation = "peripaton"
    implementation_version = _VERSION
    banner = "Peripaton, where every value is a visitor. Try :help."
    language_info: ClassVar[Content] = {  # type: ignore[misc]
        "name": "peripaton",
        "version": _VERSION,
        "mimetype": "text/x-peripaton",
        "file_extension": ".per",
        "pygments_lexer": "peripaton",
    }
    notebook: NotebookShell
    limits: KernelLimits

    def begin_session(self, limits: KernelLimits) -> None:
        self.limits = limits
        self.notebook = NotebookShell(limits.of_entries, limits.output_lines)

    @property
    def kernel_info(self) -> Content:
        """Offers no debugger, and no subshells, which would share the session between threads."""
        return {**super().kernel_info, "supported_features": []}

    async def do_execute(
        self,
        code: str,
        silent: bool,
        store_history: bool = True,
        user_expressions: Content | None = None,
        allow_stdin: bool = False,
        **_: object,
    ) -> Content:
        publish = partial(self._publish, self.get_parent("shell"), silent)  # type: ignore[no-untyped-call]
        outbox = Outbox(publish)
        self._allow_stdin = allow_stdin
        self.notebook.stdin.ask = partial(self._ask, outbox) if allow_stdin else None
        self.notebook.send_output_to(outbox.add)
        # An interrupt outside `_run` would leave the request without a reply.
        signal.signal(signal.SIGINT, signal.SIG_IGN)
        with outbox.streaming():
            reply = self._run(code)
        if reply["status"] == "error":
            publish("error", {key: reply[key] for key in ("ename", "evalue", "traceback")})
        return {**reply, "execution_count": self.execution_count}

    def _run(self, code: str) -> Content:
        memory, payload = MemoryWatch(self.limits.memory_mebibytes), []
        try:
            with memory.watching(), _interruptible():
                failure = self.notebook.run_cell(code, f"<cell {self.execution_count}>")
        except KeyboardInterrupt:
            if not (failure := memory.error):
                return _failed("KeyboardInterrupt", "interrupted", "interrupted")
        except Quit:
            # A console leaves at this payload. A notebook ignores it, and so loses nothing.
            failure, payload = None, [{"source": "ask_exit", "keepkernel": False}]
        if failure:
            return _failure_reply(failure)
        return {"status": "ok", "payload": payload, "user_expressions": {}}

    def _publish(self, parent: Content, silent: bool, kind: str, content: Content) -> None:
        """The request is passed in, since ipykernel may keep the current one for each thread."""
        if kind == "execute_result":
            content = {**content, "execution_count": self.execution_count}
        if self.session and not silent:
            self.session.send(self.iopub_socket, kind, content, parent, ident=kind.encode())

    def _ask(self, outbox: Outbox, prompt: str) -> str:
        outbox.send()  # The program's own question must come before the input box.
        return str(self.raw_input(prompt))  # type: ignore[no-untyped-call]

    async def do_complete(self, code: str, cursor_pos: int) -> Content:
        start, offers = completions(self.notebook, code, cursor_pos)
        types = [
            {"start": start, "end": cursor_pos, "text": text, "type": _ICONS.get(kind, kind)}
            for text, _, kind in offers
        ]
        return {
            "status": "ok",
            "matches": [offer.text for offer in offers],
            "cursor_start": start,
            "cursor_end": cursor_pos,
            "metadata": {"_jupyter_types_experimental": types},
        }

    async def do_inspect(
        self, code: str, cursor_pos: int, detail_level: int = 0, omit_sections: object = ()
    ) -> Content:
        text = "".join([piece.text for piece in description(self.notebook, code, cursor_pos)])
        data = {"text/plain": text.rstrip()} if text else {}
        return {"status": "ok", "found": bool(text), "data": data, "metadata": {}}

    async def do_is_complete(self, code: str) -> Content:
        """A console asks this at each Enter. A wrong entry is complete: running it says why."""
        if goes_on(code, self.notebook.language, is_pasting=False):
            return {"status": "incomplete", "indent": indentation(code, self.notebook.language)}
        return {"status": "complete"}


def serve_notebook(connection_file: str, limits: KernelLimits) -> None:
    """Returns when the front end shuts the kernel down."""
    app = IPKernelApp.instance(kernel_class=PeripatonKernel, capture_fd_output=False)
    app.initialize(["-f", connection_file])  # type: ignore[no-untyped-call]
    app.kernel.begin_session(limits)
    app.start()  # type: ignore[no-untyped-call]


@contextmanager
def _interruptible() -> Iterator[None]:
    """Context manager: SIGINT raises `KeyboardInterrupt` in the block, and is ignored after it."""
    try:
        signal.signal(signal.SIGINT, signal.default_int_handler)
        yield
    finally:
        signal.signal(signal.SIGINT, signal.SIG_IGN)


def _failure_reply(error: Error) -> Content:
    summary, report = terminal_safe(error.diagnostics[0].message), error.report(colour=True)
    if isinstance(error, Halted):
        ending = f"the program ended with status {error.exit_status}"
        summary, report = summary or ending, f"{report}\n{ending}".lstrip("\n")
    return _failed(type(error).__name__, summary, report)


def _failed(name: str, summary: str, report: str) -> Content:
    return {"status": "error", "ename": name, "evalue": summary, "traceback": report.split("\n")}
