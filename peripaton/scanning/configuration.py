"""Finds and checks the table `[tool.peripaton.scan]`. An error names its file, line and rule."""

from __future__ import annotations

import os
import re
import tomllib
from collections.abc import Callable, Sequence
from contextlib import suppress
from functools import cache
from typing import Any, NamedTuple, NoReturn

from peripaton.scanning.exclusions import Globs, folders_above, parse_exclusion
from peripaton.scanning.python_files import read_bytes
from peripaton.scanning.toml_places import place_in_string, place_of_key
from visicalc.diagnostics import Diagnostic, Error
from visicalc.diagnostics.wording import did_you_mean, listed, quoted
from visicalc.source import Source, Span
from visicalc.source.files import read_source
from visicalc.source.folders import shown

_TABLE = ("tool", "peripaton", "scan")
_HOW_TO_ADD_A_RULE = "add a table `[tool.peripaton.scan.rules.NAME]` with `find` and `message`"


class Rule(NamedTuple):
    name: str
    specification: str
    message: str
    exclusions: Globs


class Configuration(NamedTuple):
    source: Source
    rules: tuple[Rule, ...]
    exclusions: Globs

    def located(self, diagnostic: Diagnostic, rule: str | None) -> Diagnostic:
        """Moves a diagnostic about a rule's specification to its place in this file."""
        if rule is None:
            return diagnostic._replace(place=self.source.name)
        keys, span = (*_TABLE, "rules", rule, "find"), diagnostic.place
        if isinstance(span, Span):
            place = place_in_string(self.source, keys, span.start, span.end)
        else:
            place = place_of_key(self.source, keys)
        return diagnostic._replace(
            message=f"rule {quoted(rule)}: {diagnostic.message}", place=place
        )


def read_configuration(path: str) -> Configuration:
    """A file that the user named. Its patterns count from the current folder."""
    source = read_source(path, shown(path))
    if configuration := _Reader(source, os.getcwd()).configuration():
        return configuration
    message = "the file has no table `[tool.peripaton.scan]`"
    raise Error(Diagnostic(message, source.name, _HOW_TO_ADD_A_RULE))


def nearest_configuration() -> Callable[[str], Configuration]:
    """A function that looks in a folder and above it for a pyproject.toml that has our table.

    It reads each file once. For a folder outside any such project, it tries the current folder.
    """
    own = cache(_configuration_in)

    @cache
    def nearest(folder: str) -> Configuration:
        for each in (*folders_above(folder), *folders_above(os.getcwd())):
            if configuration := own(each):
                return configuration
        message = "found no pyproject.toml with a table `[tool.peripaton.scan]`, here or above"
        raise Error(Diagnostic(message, None, f"{_HOW_TO_ADD_A_RULE}, or give --config FILE"))

    return nearest


def _configuration_in(folder: str) -> Configuration | None:
    path = os.path.join(folder, "pyproject.toml")
    if not os.path.isfile(path):
        return None
    with suppress(ValueError):  # On Windows, a path on another drive has no relative form.
        path = os.path.relpath(path)
    # A file that never mentions us is not ours to judge: it may be a test's broken fixture.
    if b"peripaton" not in read_bytes(path).replace(b"\0", b""):
        return None
    return _Reader(read_source(path, shown(path)), folder).configuration()


class _Reader:
    """In its methods, `keys` lead from our table to the value in hand."""

    def __init__(self, source: Source, folder: str) -> None:
        self._source, self._folder = source, folder

    def configuration(self) -> Configuration | None:
        """None if the file lacks our table."""
        match self._parse():
            case {"tool": {"peripaton": {"scan": table}}}:
                pass
            case {"tool": {"peripaton": dict(others)}}:
                self._refuse_misspelt_scan(others)
                return None
            case _:
                return None
        self._check_table(table, (), ("exclude", "rules"))
        rules = table.get("rules", {})
        if not isinstance(rules, dict):
            self._fail(("rules",), "`rules` must be a table of named rules", _HOW_TO_ADD_A_RULE)
        if not rules:
            self._fail((), "`[tool.peripaton.scan]` has no rules", _HOW_TO_ADD_A_RULE)
        return Configuration(
            self._source,
            tuple(self._rule(name, each) for name, each in rules.items()),
            self._exclusions(table, ()),
        )

    def _parse(self) -> dict[str, Any]:
        source = self._source
        try:
            return tomllib.loads(source.text)
        except RecursionError:
            raise Error(Diagnostic("the TOML nests too deeply", source.name)) from None
        except ValueError as error:
            reason, _, where = str(error).partition(" (at ")
            offset = len(source.text.rstrip("\n"))
            if position := re.fullmatch(r"line (\d+), column (\d+)\)", where):
                lines_before = source.text.split("\n")[: int(position[1]) - 1]
                offset = sum(len(line) + 1 for line in lines_before) + int(position[2]) - 1
            message = f"this is not valid TOML: {reason[:1].lower()}{reason[1:]}"
            raise Error(Diagnostic(message, Span(source, offset, offset + 1))) from None

    def _refuse_misspelt_scan(self, table: dict[str, Any]) -> None:
        for key in table:
            if hint := did_you_mean(key, ["scan"]):
                place = place_of_key(self._source, (*_TABLE[:-1], key))
                raise Error(Diagnostic(f"unknown table {quoted(key)}", place, hint))

    def _rule(self, name: str, table: Any) -> Rule:
        keys = ("rules", name)
        if not re.fullmatch(r"[^\s,\]]+(?: [^\s,\]]+)*", name):
            hint = "use letters, digits, `-` and `_`"
            self._fail(keys, "an ignore comment could not spell this name", hint)
        self._check_table(table, keys, ("find", "message", "exclude"))
        for key, meaning in ("find", "the specification"), ("message", "what to say of a match"):
            if key not in table:
                self._fail(keys, f"`{key}` is missing", f"`{key}` is {meaning}")
            if not isinstance(table[key], str) or not table[key].strip():
                self._fail((*keys, key), f"`{key}` must be a string that is not empty")
        return Rule(name, table["find"], table["message"], self._exclusions(table, keys))

    def _exclusions(self, table: dict[str, Any], keys: tuple[str, ...]) -> Globs:
        patterns, keys = table.get("exclude", []), (*keys, "exclude")
        if not isinstance(patterns, list) or not all(isinstance(each, str) for each in patterns):
            hint = 'as in `exclude = ["migrations/", "*_pb2.py"]`'
            self._fail(keys, "`exclude` must be a list of strings", hint)
        globs = []
        for pattern in patterns:
            try:
                globs.append(parse_exclusion(pattern))
            except ValueError as error:
                self._fail(keys, str(error))
        return Globs(self._folder, tuple(globs))

    def _check_table(self, table: Any, keys: tuple[str, ...], known: Sequence[str]) -> None:
        choices = f"its keys are {listed([quoted(key) for key in known])}"
        if not isinstance(table, dict):
            self._fail(keys, "this must be a table", choices)
        for key in table:
            if key not in known:
                hint = did_you_mean(key, known) or choices
                self._fail((*keys, key), f"unknown key {quoted(key)}", hint)

    def _fail(self, keys: tuple[str, ...], message: str, hint: str | None = None) -> NoReturn:
        if keys[:1] == ("rules",) and keys[1:]:
            message = f"rule {quoted(keys[1])}: {message}"
        raise Error(Diagnostic(message, place_of_key(self._source, (*_TABLE, *keys)), hint))
