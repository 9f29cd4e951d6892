"""`peripaton lsp`: the language server, which an editor starts."""

from __future__ import annotations

import argparse
import gc
import signal
from importlib.util import find_spec

from visicalc.diagnostics import Diagnostic, Error

EXAMPLES = """examples:
  peripaton lsp

An editor starts it, and speaks the Language Server Protocol on its standard input and output.
It needs the extra `lsp`: pip install 'peripaton[lsp]'"""


def configure(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--stdio", action="store_true", help="changes nothing; some editors pass it"
    )


def execute(_options: argparse.Namespace) -> int:
    if not (find_spec("pygls") and find_spec("pygls.lsp.server")):
        hint = "install it with `pip install 'peripaton[lsp]'`"
        raise Error(Diagnostic("the language server needs pygls 3", None, hint))
    from peripaton.lsp.server import serve

    # A thread waits for input, and would keep the process alive after a KeyboardInterrupt.
    signal.signal(signal.SIGINT, signal.SIG_DFL)
    # Other commands rarely run the garbage collector. This one runs for days, and every edit
    # leaves an analysis behind as cyclic garbage.
    gc.set_threshold(50_000, 10, 10)
    return serve()
