"""The commands that the REPL takes, and how a line that starts with `:` is read."""

from __future__ import annotations

import os
import re
from collections.abc import Mapping, Sequence
from typing import Literal, NamedTuple

from peripaton.languages import (
    language_of,
)
from peripaton.repl.entries import Entry, numbered
from peripaton.repl.files import path_of
from peripaton.targets import TARGETS
from translators.lambda_calculus.parser import parse as parse_lambda
from visicalc.diagnostics import Diagnostic, Error
from visicalc.diagnostics.wording import did_you_mean, listed, quoted
from visicalc.source import Span
from visicalc.syntax import ROOT

OPTIONS: dict[str, Sequence[str] | type[int] | None] = {
    "--as": ("number", "boolean"),
    "--by-value": None,
    "--from": ("lambda", "peripaton"),
    "--full": None,
    "--library": None,
    "--max-steps": int,
    "--optimize": None,
    "--to": TARGETS,
}
"""What follows each option: one of some words, a count, or nothing."""


class Command(NamedTuple):
    name: str
    usage: str
    """Its argument, in brackets if it may be left out."""
    summary: str
    takes: Literal["nothing", "topic", "file", "names", "expression", "term", "either"] = "nothing"
    options: Sequence[str] = ()

    def __str__(self) -> str:
        return f":{self.name} {self.usage}".rstrip()


COMMANDS = (
    Command("help", "[TOPIC]", "this list, or more on a command, `syntax` or `calculus`", "topic"),
    Command("load", "FILE", "run a .per, .vc or .lam file, and keep what it defines", "file"),
    Command("reload", "", "read the loaded and imported files again"),
    Command("classes", "", "show the classes as a tree"),
    Command("info", "NAME", "describe a class, constant or module", "expression"),
    Command(
        "dispatch", "[V [A]]", "show why a visitor V gets its method for A", "names", ["--full"]
    ),
    Command(
        "step",
        "EXPR",
        "evaluate one step at a time",
        "either",
        ["--max-steps", "--library", "--full", "--from"],
    ),
    Command("time", "EXPR", "evaluate, and say how long it took", "expression"),
    Command(
        "lambda",
        "TERM",
        "normalise a lambda term, or define one",
        "term",
        ["--as", "--by-value", "--max-steps"],
    ),
    Command(
        "translate",
        "TERM",
        "translate a lambda term or an expression",
        "either",
        ["--to", "--from", "--optimize"],
    ),
    Command("reset", "", "forget everything that is defined"),
    Command("quit", "", "leave, as Ctrl-D does"),
)
"""The start of a name stands for the first command that has it."""

_SYNONYMS = {"?": "help", "exit": "quit"}
COMMAND_WORD = re.compile(r"\s*:([A-Za-z?]*)")
_OPTION_OR_STRING = re.compile(r'"(?:[^"\\\n]|\\.)*+"|(?<!\S)(--[a-z][a-z-]*)(?![^\s=])')
_OPTION_VALUE = re.compile(r"(?:=|[ \t]+)(\S+)")


def find_command(word: str) -> Command | None:
    word = _SYNONYMS.get(word.lower(), word.lower())
    return next((each for each in COMMANDS if word and each.name.startswith(word)), None)


class ParsedCommand(NamedTuple):
    command: Command
    options: Mapping[str, str]
    argument: Entry
    """The rest of the entry, with blanks where the options were."""

    @property
    def text(self) -> str:
        return self.argument.text.strip()

    @property
    def span(self) -> Span:
        start = len(self.argument.text) - len(self.argument.text.lstrip())
        return Span(self.argument, start, start + len(self.text))

    @property
    def max_steps(self) -> int | None:
        return int(self.options["--max-steps"]) if "--max-steps" in self.options else None

    @property
    def names_file(self) -> bool:
        path = path_of(self.text)
        return bool(language_of(path)) and ("/" in path or os.path.exists(path))

    @property
    def is_lambda(self) -> bool:
        """Whether the argument can only be meant as a lambda term."""
        if "--from" in self.options:
            return self.options["--from"] == "lambda"
        if self.command.takes != "either":
            return self.command.takes == "term"
        return '"' not in self.text and any(sign in self.text for sign in "\\λ")


def read_request(entry: Entry) -> ParsedCommand:
    word = COMMAND_WORD.match(entry.text)
    assert word
    span = Span(entry, word.start(1) - 1, word.end(1))
    if not (command := find_command(word[1])):
        hint = did_you_mean(f":{word[1]}", [f":{each.name}" for each in COMMANDS])
        message = f"unknown command {quoted(span.text)}"
        raise Error(Diagnostic(message, span, hint or "`:help` lists the commands"))
    options, text = _take_options(command, entry, word.end(1))
    margin = len(text) - len(text[word.end(1) :].lstrip(" \t"))
    argument = Entry(numbered(text[margin:], entry.lines[0].number), entry.name, margin)
    request = ParsedCommand(command, options, argument)
    if command.takes == "nothing" and request.text and not request.text.startswith("//"):
        raise Error(Diagnostic(f"`:{command.name}` takes no argument", request.span))
    if not request.text and command.usage[:1].isalpha():
        hint = f"write `{command}`; `:help {command.name}` says more"
        raise Error(Diagnostic(f"`:{command.name}` needs an argument", span, hint))
    return request


def _take_options(command: Command, entry: Entry, start: int) -> tuple[dict[str, str], str]:
    options: dict[str, str] = {}
    text = entry.text
    for found in _OPTION_OR_STRING.finditer(entry.text, start):
        name, span = found[1], Span(entry, *found.span())
        if name in command.options:
            options[name], end = _option_value(span)
            text = text[: span.start] + " " * (end - span.start) + text[end:]
        elif name and command.options and (name in OPTIONS or not text[start : span.start].strip()):
            hint = f"it takes {listed([quoted(each) for each in command.options])}"
            raise Error(Diagnostic(f"`:{command.name}` has no option {quoted(name)}", span, hint))
    return options, text


def _option_value(option: Span) -> tuple[str, int]:
    """The value, and where it ends."""
    wanted = OPTIONS[option.text]
    if wanted is None:
        return "", option.end
    if found := _OPTION_VALUE.match(option.source.text, option.end):
        value = re.sub("[,_]", "", found[1])
        if (
            (value.isdecimal() and len(value) < 100)
            if isinstance(wanted, type)
            else value in wanted
        ):
            return value, found.end()
    what = "a whole number" if isinstance(wanted, type) else listed([*map(quoted, wanted)], "or")
    raise Error(Diagnostic(f"{quoted(option.text)} takes {what}", option))


def read_entry(entry: Entry) -> object:
    """Parses an entry of any kind. Raises `IncompleteInput` if it should go on."""
    if not entry.is_command:
        return entry.syntax
    request = read_request(entry)
    if request.command.takes not in ("expression", "term", "either") or request.names_file:
        return request
    if request.command.name == "info" and request.text == ROOT:
        return request  # A class here, and not the start of `visitor { ... }`.
    if request.is_lambda:
        return parse_lambda(request.argument)
    return request.argument.syntax
