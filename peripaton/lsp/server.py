"""The connection to the editor: its life cycle, the documents, and diagnostics as one types."""

from __future__ import annotations

import asyncio
import logging
import sys
import time
import traceback
from collections.abc import Callable
from functools import partial
from importlib.metadata import PackageNotFoundError, version
from typing import Any

from lsprotocol import types
from pygls.exceptions import FeatureRequestError, JsonRpcException, JsonRpcInvalidParams
from pygls.lsp.server import LanguageServer
from pygls.protocol import LanguageServerProtocol

from peripaton.ide.edits import Refused
from peripaton.ide.snapshot import Snapshot
from peripaton.lsp.documents import Documents, file_of
from peripaton.lsp.requests import REQUESTS, Asker
from visicalc.diagnostics import Error

_PAUSE = 0.005
"""Seconds before a check. Edits that came during the last check are read first, and share one."""
_QUICK_CHECK = 0.2
"""Seconds. A check holds up requests, so a file that takes longer waits for a rest in typing."""
_REST = 0.4


class _Protocol(LanguageServerProtocol):
    has_shut_down = property(lambda self: self._shutdown)

    def structure_message(self, data: dict[str, Any]) -> Any:
        """pygls only logs a request that it cannot read, and the editor would wait for ever."""
        try:
            return super().structure_message(data)
        except JsonRpcException:
            if "method" in data and isinstance(data.get("id"), int | str):
                error = JsonRpcInvalidParams(f"malformed parameters for {data['method']}")
                self._send_response(data["id"], error=error.to_response_error())
            raise


class PeripatonServer(LanguageServer):
    def __init__(self) -> None:
        # Whole texts, since pygls applies a change by its own idea of lines. See `documents`.
        super().__init__(
            "peripaton", _version(), types.TextDocumentSyncKind.Full, protocol_cls=_Protocol
        )
        self._documents = Documents()
        self._published: dict[str, Snapshot] = {}
        self._slow: set[str] = set()
        self._next_check: asyncio.TimerHandle | None = None
        notifications: dict[str, Callable[[Any], None]] = {
            types.INITIALIZE: self._initialize,
            types.INITIALIZED: self._watch_files,
            types.WORKSPACE_DID_CHANGE_WORKSPACE_FOLDERS: self._set_folders,
            types.TEXT_DOCUMENT_DID_OPEN: self._open,
            types.TEXT_DOCUMENT_DID_CHANGE: self._change,
            types.TEXT_DOCUMENT_DID_CLOSE: self._close,
            types.TEXT_DOCUMENT_DID_SAVE: self._check_soon,
            types.WORKSPACE_DID_CHANGE_WATCHED_FILES: self._check_soon,
        }
        for method, handle in notifications.items():
            self._register(method, handle)
        for method, (answer, options) in REQUESTS.items():
            self._register(method, partial(self._answer, answer), options)

    def report_server_error(self, error: Exception, source: object) -> None:
        """Goes to the editor's log. A failed request has had its reply."""
        if source is not FeatureRequestError:
            self._log(f"a message could not be handled: {error}")

    def _register(self, method: str, handle: Callable[[Any], Any], options: Any = None) -> None:
        def handler(params: Any) -> Any:  # pygls sets attributes on it, which a method refuses.
            return handle(params)

        self.feature(method, options)(handler)

    def _answer(self, answer: Callable[[Asker, Any], Any], params: Any) -> Any:
        try:
            return answer(Asker(self._documents, self.client_capabilities), params)
        except Refused as refusal:
            reason = str(refusal)
        except Error as error:
            reason = f"{error.diagnostics[0].place}: {error.diagnostics[0].message}"
        except Exception:
            self._log(traceback.format_exc())
            raise
        raise JsonRpcException(reason, types.LSPErrorCodes.RequestFailed)

    def _log(self, message: str) -> None:
        self.window_log_message(types.LogMessageParams(types.MessageType.Error, message))

    def _initialize(self, params: types.InitializeParams) -> None:
        encoding = self.workspace.position_encoding or "utf-16"
        self._documents.encoding = types.PositionEncodingKind(encoding).value
        self._set_folders(params)

    def _set_folders(self, _params: object) -> None:
        uris = [folder.uri for folder in self.workspace.folders.values()]
        self._documents.workspace.folders = [
            file_of(uri) for uri in uris or [self.workspace.root_uri] if uri
        ]

    def _watch_files(self, _params: object) -> None:
        """So that diagnostics follow a change that another program makes to an import."""
        abilities = self.client_capabilities.workspace
        watching = abilities and abilities.did_change_watched_files
        if watching and watching.dynamic_registration:
            method = types.WORKSPACE_DID_CHANGE_WATCHED_FILES
            options = {"watchers": [{"globPattern": "**/*.per"}]}
            registration = types.Registration("imports", method, options)
            self.client_register_capability(types.RegistrationParams([registration]))

    def _open(self, params: types.DidOpenTextDocumentParams) -> None:
        document = params.text_document
        self._documents.set_text(
            document.uri, document.version, document.text, document.language_id
        )
        self._check_soon(params)

    def _change(self, params: types.DidChangeTextDocumentParams) -> None:
        uri = params.text_document.uri
        text = self.workspace.get_text_document(uri).source
        self._documents.set_text(uri, params.text_document.version, text)
        self._check_soon(params, _REST if uri in self._slow else _PAUSE)

    def _close(self, params: types.DidCloseTextDocumentParams) -> None:
        uri = params.text_document.uri
        self._documents.close(uri)
        self._published.pop(uri, None)
        self.text_document_publish_diagnostics(types.PublishDiagnosticsParams(uri, []))
        self._check_soon(params)

    def _check_soon(self, _params: object, pause: float = _PAUSE) -> None:
        if self._next_check:
            self._next_check.cancel()
        self._next_check = asyncio.get_running_loop().call_later(pause, self._check_one)

    def _check_one(self) -> None:
        """The last edited first, and one at a time, so that the others do not hold up typing."""
        for document in reversed(self._documents.open.values()):
            snapshot = None
            try:
                snapshot = self._documents.snapshot(document.uri)
                if self._published.get(document.uri) is snapshot:
                    continue
                found = self._diagnose(document.uri, snapshot)
            except Exception as error:
                self._log(traceback.format_exc())
                found = [_failure(error)]
            params = types.PublishDiagnosticsParams(document.uri, found, document.version)
            self.text_document_publish_diagnostics(params)
            if snapshot:
                self._published[document.uri] = snapshot
                self._check_soon(None)
                return

    def _diagnose(self, uri: str, snapshot: Snapshot) -> list[types.Diagnostic]:
        start = time.process_time()
        diagnostics = snapshot.diagnostics
        if time.process_time() - start > _QUICK_CHECK:
            self._slow.add(uri)
        elif all(each.severity != "error" for each in diagnostics):  # An error skips the analysis.
            self._slow.discard(uri)
        return [self._documents.diagnostic(each) for each in diagnostics]


def _failure(error: Exception) -> types.Diagnostic:
    """Without this, a file that could not be checked would look correct."""
    start = types.Position(0, 0)
    message = f"the language server could not check this file ({error!r}); please report it"
    return types.Diagnostic(types.Range(start, start), message, source="peripaton")


def _version() -> str:
    try:
        return version("peripaton")
    except PackageNotFoundError:  # It is run from a checkout.
        return "unknown"


def serve() -> int:
    """Talks on standard input and output until told to exit. Returns the exit status."""
    # pygls would print a traceback for every refused rename.
    logging.getLogger("pygls").addHandler(logging.NullHandler())
    server = PeripatonServer()
    # pygls closes the stream that it writes to, and the command flushes `sys.stdout` afterwards.
    server.start_io(stdout=open(sys.stdout.fileno(), "wb", closefd=False))  # noqa: SIM115
    return 0 if isinstance(server.protocol, _Protocol) and server.protocol.has_shut_down else 1
