"""Searching one Python file: its text as Python would read it, and the place of each match."""

from __future__ import annotations

import ast
import codecs
import io
import sys
import threading
import tokenize
import warnings
from collections.abc import Callable, Sequence
from typing import Any, NamedTuple, TypeVar

from peripaton.adaptive.errors import TraversalError
from peripaton.adaptive.traversal import Traversal
from visicalc.diagnostics import Diagnostic, Error, LimitError
from visicalc.limits.recursion import deep_recursion
from visicalc.source import Source, Span
from visicalc.source.encoding import why_unreadable
from visicalc.source.files import MAX_SOURCE_BYTES, decode, read_source
from visicalc.source.folders import shown

T = TypeVar("T")

PYTHON_SUFFIXES = (".py", ".pyi", ".pyw")
_TYPESET = "“”„‘’‐‑‒–—−\u00a0"


class Match(NamedTuple):
    """Lines and columns count from 1, in characters. The end is just past the node."""

    line: int
    column: int
    end_line: int
    end_column: int
    kind: str
    text: str


def read_python(path: str) -> Source:
    """A file, or for "-" standard input, in the encoding that it declares."""
    name = "<stdin>" if path == "-" else shown(path)
    try:
        if path == "-":
            data = sys.stdin.buffer.read(MAX_SOURCE_BYTES + 1) if sys.stdin else b""
        else:
            with open(path, "rb") as file:
                data = file.read(MAX_SOURCE_BYTES + 1)
    except FileNotFoundError:
        return read_source(path, name)  # Fails too, and suggests a file.
    except (OSError, ValueError) as error:
        raise Error(Diagnostic(why_unreadable(error), name)) from None
    if len(data) > MAX_SOURCE_BYTES:
        raise LimitError(Diagnostic("the file is larger than the size limit of 32 MiB", name))
    return Source(_decode(data, name), name)


def _decode(data: bytes, name: str) -> str:
    """A byte-order mark outranks a `coding` comment, which an editor leaves when it converts."""
    marks = (codecs.BOM_UTF8, codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE, codecs.BOM_UTF32_BE)
    if data.startswith(marks):
        return decode(data, name)
    # `tokenize` refuses a first line that is not UTF-8, though Python's parser takes it.
    opening = b"\n".join(data[:4096].splitlines()[:2]).decode("ascii", "replace").encode()
    try:
        encoding, _ = tokenize.detect_encoding(io.BytesIO(opening).readline)
        return decode(data, name) if encoding == "utf-8" else data.decode(encoding)
    except (SyntaxError, UnicodeError, LookupError) as error:
        message = f"the file is not in the encoding that its `coding` comment names: {error}"
        raise Error(Diagnostic(message, name, "save it as UTF-8, without the comment")) from None


def search(traversal: Traversal, source: Source) -> list[Match]:
    tree = _parse(source)
    try:
        nodes = traversal.select(tree)
        if not all(hasattr(node, "lineno") for node in nodes):
            _place_everything(tree)
            nodes = traversal.select(tree)
    except TraversalError as error:
        raise Error(error.diagnostics[0]._replace(place=source.name)) from None
    lines = source.text.split("\n")
    finder = _Columns(lines)
    return [
        Match(
            node.lineno,
            finder.column(node.lineno, node.col_offset),
            node.end_lineno,
            finder.column(node.end_lineno, node.end_col_offset),
            type(node).__name__,
            lines[node.lineno - 1],
        )
        for node in nodes
    ]


class _Columns:
    """Python counts columns in bytes of UTF-8."""

    def __init__(self, lines: Sequence[str]) -> None:
        self._lines = lines
        self._known: dict[int, list[int]] = {}

    def column(self, line: int, offset: int) -> int:
        text = self._lines[min(line, len(self._lines)) - 1]
        if text.isascii():
            return offset + 1
        if line not in self._known:
            columns = [n for n, character in enumerate(text, 1) for _ in character.encode()]
            self._known[line] = [*columns, len(text) + 1]
        return self._known[line][min(offset, len(self._known[line]) - 1)]


def _parse(source: Source) -> ast.AST:
    def parse() -> ast.AST:
        with warnings.catch_warnings(action="ignore"):
            return ast.parse(source.text)

    try:
        try:
            return parse()
        except RecursionError:
            return _on_large_stack(parse)
    except SyntaxError as error:
        raise Error(_syntax_error(error, source)) from None
    except (RecursionError, MemoryError):
        message = "the code nests too deeply for Python's own parser"
        raise Error(Diagnostic(message, source.name)) from None
    except ValueError as error:
        raise Error(Diagnostic(f"this is not Python source: {error}", source.name)) from None


def _on_large_stack(action: Callable[[], T]) -> T:
    """Python 3.11 builds a tree as deep as the recursion limit allows, on the C stack."""
    from concurrent.futures import ThreadPoolExecutor

    usual = threading.stack_size(255 * 1024 * 1024)
    try:
        with deep_recursion(100_000), ThreadPoolExecutor(1) as pool:
            return pool.submit(action).result()
    finally:
        threading.stack_size(usual)


def _syntax_error(error: SyntaxError, source: Source) -> Diagnostic:
    lines = source.text.split("\n")
    if not error.lineno or error.lineno > len(lines):
        return Diagnostic(error.msg, source.name)
    column = min(max(error.offset or 1, 1) - 1, len(lines[error.lineno - 1]))
    start = sum(len(line) + 1 for line in lines[: error.lineno - 1]) + column
    hint = None
    if (character := source.text[start : start + 1]) and character in _TYPESET:
        hint = "this is a typeset character, as pasted from a PDF or a word processor"
    return Diagnostic(error.msg, Span(source, start, start + 1), hint)


def _place_everything(tree: ast.AST) -> None:
    """Gives a node that has no place that of its parts, or else that of its parent."""
    nodes: list[tuple[Any, Any]] = [(tree, None)]
    for parent, _ in nodes:
        for field, value in ast.iter_fields(parent):
            # The parser shares one `Load`, one `Add` and so on between all their uses.
            children = [_unshared(each) for each in (value if type(value) is list else [value])]
            setattr(parent, field, children if type(value) is list else children[0])
            nodes += [(child, parent) for child in children if isinstance(child, ast.AST)]
    for node, _ in reversed(nodes):
        parts: list[Any] = [c for c in ast.iter_child_nodes(node) if hasattr(c, "col_offset")]
        if parts and not hasattr(node, "col_offset"):
            node.lineno, node.col_offset = min((p.lineno, p.col_offset) for p in parts)
            ends = [(p.end_lineno, p.end_col_offset) for p in parts]
            node.end_lineno, node.end_col_offset = max(ends)
    for node, parent in nodes:
        if not hasattr(node, "col_offset"):
            for name in ("lineno", "col_offset", "end_lineno", "end_col_offset"):
                setattr(node, name, getattr(parent, name, int("lineno" in name)))


def _unshared(value: object) -> object:
    return type(value)() if isinstance(value, ast.AST) and not vars(value) else value
