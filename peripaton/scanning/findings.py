"""What a search finds, and where each selected node stands in its file."""

from __future__ import annotations

import ast
from collections.abc import Callable, Mapping, Sequence
from typing import Any, NamedTuple

from visicalc.source import Source

Selection = Mapping[str, Sequence[Any]]
"""The selected nodes, by the name of the rule that selected them."""

_POSITION = ("lineno", "col_offset", "end_lineno", "end_col_offset")


class Code(NamedTuple):
    """What is parsed as one module: a Python file, or a cell of a notebook."""

    source: Source
    cell: int | None = None
    as_written: str | None = None
    """A cell's own text, before its magics were masked and its indentation removed."""
    masked_lines: frozenset[int] = frozenset()


class Finding(NamedTuple):
    """Lines and columns count from 1, in characters. The end is just past the node."""

    rule: str
    class_name: str
    cell: int | None
    line: int
    column: int
    end_line: int
    end_column: int
    text: str
    """The whole of the node's first line."""


def findings_in(code: Code, tree: ast.AST, select: Callable[[ast.AST], Selection]) -> list[Finding]:
    """Rule by rule, and for each rule in pre-order."""
    selected = select(tree)
    if not any(selected.values()):
        return []
    if not all(hasattr(node, "lineno") for nodes in selected.values() for node in nodes):
        _place_every_node(tree)
        selected = select(tree)
    lines = _Columns(code)
    return [
        Finding(
            rule,
            type(node).__name__,
            code.cell,
            node.lineno,
            lines.column(node.lineno, node.col_offset),
            node.end_lineno,
            lines.column(node.end_lineno, node.end_col_offset),
            lines.as_written[node.lineno - 1],
        )
        for rule, nodes in selected.items()
        for node in nodes
        if node.lineno not in code.masked_lines or isinstance(node, ast.Module)
    ]


class _Columns:
    """Converts Python's columns, which count bytes of UTF-8, to characters."""

    def __init__(self, code: Code) -> None:
        self._parsed = code.source.text.split("\n")
        self._masked = code.masked_lines
        self.as_written = self._parsed if code.as_written is None else code.as_written.split("\n")
        self._columns_by_line: dict[int, list[int]] = {}

    def column(self, line: int, offset: int) -> int:
        line = min(line, len(self._parsed))
        text, written = self._parsed[line - 1], self.as_written[line - 1]
        if line in self._masked and text[offset:]:
            return len(written) - len(written.lstrip()) + 1
        removed = len(written) - len(text)
        if text.isascii():
            return removed + offset + 1
        if line not in self._columns_by_line:
            columns = [n for n, character in enumerate(text, 1) for _ in character.encode()]
            self._columns_by_line[line] = [*columns, len(text) + 1]
        columns = self._columns_by_line[line]
        return removed + columns[min(offset, len(columns) - 1)]


def _place_every_node(tree: ast.AST) -> None:
    """Gives a node that has no position the extent of its parts, or else that of its parent."""
    nodes: list[tuple[Any, Any]] = [(tree, None)]
    for parent, _ in nodes:
        for field, value in ast.iter_fields(parent):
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
            for name in _POSITION:
                setattr(node, name, getattr(parent, name, 1 if "lineno" in name else 0))


def _unshared(value: object) -> object:
    """The parser makes one `Load`, one `Add` and so on for all their uses. Each needs its own."""
    return type(value)() if isinstance(value, ast.AST) and not vars(value) else value
