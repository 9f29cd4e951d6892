"""Writes one file's findings. Only JSON keeps a name that has control characters as it is."""

from __future__ import annotations

import json
from collections.abc import Callable, Mapping, Sequence

from peripaton.scanning.findings import Finding
from visicalc.diagnostics.wording import clip, terminal_safe

Format = Callable[[str, Sequence[Finding], Mapping[str, str]], str]
"""Takes a file's name, its findings, and each rule's message. A lone traversal has no messages."""

_LONGEST_LINE = 400

_GITHUB_MESSAGE_ESCAPES = str.maketrans({"%": "%25", "\r": "%0D", "\n": "%0A"})
_GITHUB_PROPERTY_ESCAPES = _GITHUB_MESSAGE_ESCAPES | str.maketrans({":": "%3A", ",": "%2C"})


def as_text(file: str, findings: Sequence[Finding], messages: Mapping[str, str]) -> str:
    def what(finding: Finding) -> str:
        if messages:
            return terminal_safe(f"{finding.rule}: {' '.join(messages[finding.rule].split())}")
        return f"{finding.class_name}: {_printable(_excerpt(finding).strip())}"

    file = terminal_safe(file)
    return "".join([f"{file}:{_place(finding)}: {what(finding)}\n" for finding in findings])


def as_json(file: str, findings: Sequence[Finding], messages: Mapping[str, str]) -> str:
    def record(finding: Finding) -> dict[str, object]:
        return {
            "file": file,
            **({} if finding.cell is None else {"cell": finding.cell}),
            "line": finding.line,
            "column": finding.column,
            "end_line": finding.end_line,
            "end_column": finding.end_column,
            **({"rule": finding.rule, "message": messages[finding.rule]} if messages else {}),
            "class": finding.class_name,
            "text": _excerpt(finding),
        }

    return "".join([json.dumps(record(finding)) + "\n" for finding in findings])


def as_github(file: str, findings: Sequence[Finding], messages: Mapping[str, str]) -> str:
    """Workflow commands, which GitHub Actions shows as annotations on a pull request."""

    def command(finding: Finding) -> str:
        properties: dict[str, object] = {"file": file}
        # GitHub knows only the lines of a notebook's JSON, so a cell's place is in the text alone.
        if finding.cell is None:
            properties |= {"line": finding.line, "col": finding.column, "endLine": finding.end_line}
            if finding.end_line == finding.line:
                properties["endColumn"] = finding.end_column
        properties["title"] = finding.rule
        settings = ",".join(
            f"{key}={str(value).translate(_GITHUB_PROPERTY_ESCAPES)}"
            for key, value in properties.items()
        )
        message = f"{file}:{_place(finding)}: {finding.rule}: {messages[finding.rule].strip()}"
        return terminal_safe(f"::error {settings}::{message.translate(_GITHUB_MESSAGE_ESCAPES)}")

    return "".join([command(finding) + "\n" for finding in findings])


def as_name(file: str, findings: Sequence[Finding], messages: Mapping[str, str]) -> str:
    return terminal_safe(file) + "\n" if findings else ""


def as_json_name(file: str, findings: Sequence[Finding], messages: Mapping[str, str]) -> str:
    return json.dumps({"file": file}) + "\n" if findings else ""


def _place(finding: Finding) -> str:
    cell = "" if finding.cell is None else f"cell {finding.cell}:"
    return f"{cell}{finding.line}:{finding.column}"


def _excerpt(finding: Finding) -> str:
    """The finding's line, cut short: one line of generated code may hold thousands of matches."""
    if len(finding.text) <= _LONGEST_LINE:
        return finding.text
    start = max(0, finding.column - _LONGEST_LINE // 4)
    rest = clip(finding.text[start : start + _LONGEST_LINE + 1], _LONGEST_LINE)
    return "..." + rest if start else rest


def _printable(line: str) -> str:
    """Keeps control characters away from the terminal. Tabs stay as they are."""
    if line.isprintable():
        return line
    from visicalc.diagnostics.render import printable

    return "\t".join(map(printable, line.split("\t")))
