"""The commands that the REPL takes, and how a line that starts with `:` is read."""

from __future__ import annotations

import os
import re
from collections.abc import Mapping, Sequence
from typing import Literal, NamedTuple, TypeAlias

from peripaton.languages import LAMBDA, PERIPATON, Language, language_of
from peripaton.repl import ghci
from peripaton.repl.entries import Entry, numbered
from peripaton.repl.files import path_of
from peripaton.targets import TARGETS
from translators.lambda_calculus.notation import STRATEGIES
from translators.lambda_calculus.parser import parse as parse_lambda
from visicalc.diagnostics import Diagnostic, Error
from visicalc.diagnostics.wording import did_you_mean, listed, quoted
from visicalc.source import Span
from visicalc.syntax import ROOT

PROMPT_LANGUAGES = {each.name: each for each in (LAMBDA, PERIPATON)}

OPTIONS: dict[str, Sequence[str] | type[int] | None] = {
    "--as": ("number", "boolean"),
    "--by-value": None,
    "--count": None,
    "--force": None,
    "--from": tuple(PROMPT_LANGUAGES),
    "--full": None,
    "--letters": None,
    "--library": None,
    "--max-steps": int,
    "--optimize": None,
    "--prelude": None,
    "--recursive": None,
    "--strategy": STRATEGIES,
    "--to": TARGETS,
    "--trace": None,
    "--visitors": None,
}
"""What follows each option: one of some words, a count, or nothing."""

_NOTATIONS = ("--letters", "--recursive", "--prelude")
_FOR_TERMS_ONLY = (*_NOTATIONS, "--strategy", "--visitors", "--as")

ArgumentKind: TypeAlias = Literal[
    "nothing", "topic", "language", "file", "file or name", "names", "expression", "term", "either"
]
"""What a command takes. "either" is an expression or a lambda term."""


class Command(NamedTuple):
    name: str
    usage: str
    """Its argument, in brackets if it may be left out."""
    summary: str
    takes: ArgumentKind = "nothing"
    options: Sequence[str] = ()

    def __str__(self) -> str:
        return f":{self.name} {self.usage}".rstrip()


COMMANDS = (
    Command("help", "[TOPIC]", "this list, or more on a command, `syntax` or `calculus`", "topic"),
    Command("load", "FILE", "run a .per, .vc or .lam file, and keep what it defines", "file"),
    Command("reload", "", "read the loaded and imported files again"),
    Command(
        "edit", "[FILE or NAME]", "open a file or a definition in a text editor", "file or name"
    ),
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
        ["--max-steps", "--library", "--full", "--from", *_FOR_TERMS_ONLY],
    ),
    Command("type", "EXPR", "list the classes that a value can have; runs nothing", "expression"),
    Command("time", "EXPR", "evaluate, and say how long it took", "expression"),
    Command(
        "lambda",
        "TERM",
        "normalise a lambda term, or define one",
        "term",
        ["--trace", "--count", "--strategy", "--by-value", "--as", "--max-steps", *_NOTATIONS],
    ),
    Command(
        "translate",
        "TERM",
        "translate a lambda term or an expression",
        "either",
        ["--to", "--from", "--optimize", *_NOTATIONS],
    ),
    Command(
        "language",
        "[NAME]",
        "read later entries as `lambda` or `peripaton`",
        "language",
        ["--strategy", *_NOTATIONS],
    ),
    Command("save", "[FILE]", "write the session's definitions to a file", "file", ["--force"]),
    Command("reset", "", "forget everything that is defined"),
    Command("quit", "", "leave, as Ctrl-D does"),
)
"""A short form, such as `:l`, stands for the first command here whose name starts with it."""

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
    word: Span
    """The command's name as it was typed, with its colon."""
    language: Language
    """That of the prompt at which it was entered."""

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
    def option_for_terms(self) -> str | None:
        """One of its options that makes sense only for a lambda term, if it has any."""
        return next((option for option in self.options if option in _FOR_TERMS_ONLY), None)

    @property
    def is_lambda(self) -> bool:
        """Whether the argument can only be meant as a lambda term."""
        if "--from" in self.options:
            return self.options["--from"] == "lambda"
        if self.language is LAMBDA or self.command.takes != "either":
            return self.language is LAMBDA or self.command.takes == "term"
        if self.option_for_terms:
            return True
        return '"' not in self.text and any(sign in self.text for sign in "\\λ")


def read_request(entry: Entry, language: Language = PERIPATON) -> ParsedCommand:
    word = COMMAND_WORD.match(entry.text)
    assert word
    span = Span(entry, word.start(1) - 1, word.end(1))
    if not (command := find_command(word[1])):
        names = [f":{each.name}" for each in COMMANDS]
        hint = ghci.hint_for(word[1].lower()) or did_you_mean(span.text, names)
        message = f"unknown command {quoted(span.text)}"
        raise Error(Diagnostic(message, span, hint or "`:help` lists the commands"))
    options, text = _take_options(command, entry, word.end(1))
    margin = len(text) - len(text[word.end(1) :].lstrip(" \t"))
    first, *rest = numbered(text[margin:], entry.lines[0].number, entry.lines[0].origin)
    argument = Entry([first._replace(margin=margin), *rest], entry.name)
    request = ParsedCommand(command, options, argument, span, language)
    if command.takes == "nothing" and request.text and not request.text.startswith("//"):
        raise Error(Diagnostic(f"`:{command.name}` takes no argument", request.span))
    if not request.text and command.usage[:1].isalpha():
        hint = f"write `{command}`; `:help {command.name}` says more"
        raise Error(Diagnostic(f"`:{command.name}` needs an argument", span, hint))
    if options.get("--from") == PERIPATON.name and request.option_for_terms:
        raise Error(Diagnostic(f"{request.option_for_terms} is for lambda terms", span))
    if command.takes == "language":
        _check_language(request)
    return request


def _check_language(request: ParsedCommand) -> None:
    if request.text and request.text.lower() not in PROMPT_LANGUAGES:
        message = f"the prompt takes `lambda` or `peripaton`, not {quoted(request.text)}"
        hint = "`peripaton` includes VisiCalc; `:step FILE` takes Featherweight Java"
        raise Error(Diagnostic(message, request.span, hint))
    if request.options and request.text.lower() != LAMBDA.name:
        message = f"{quoted(next(iter(request.options)))} is an option of `:language lambda`"
        raise Error(Diagnostic(message, request.word))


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
    """The option's value, and the offset at which that ends."""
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


class EntryReader:
    """Parses entries in order, to find where each ends.

    A paste is cut into entries before any of them runs, so this follows `:language` by itself.
    """

    def __init__(self, language: Language = PERIPATON) -> None:
        self.language = language

    @property
    def reads_terms(self) -> bool:
        return self.language is LAMBDA

    def read(self, entry: Entry) -> object:
        """Raises `IncompleteInput` if the entry should go on, or any other syntax error."""
        if not entry.is_command:
            return parse_lambda(entry) if self.reads_terms else entry.syntax
        request = read_request(entry, self.language)
        if request.command.takes == "language":
            self.language = PROMPT_LANGUAGES.get(request.text.lower(), self.language)
        if request.command.takes not in ("expression", "term", "either") or request.names_file:
            return request
        if request.command.name == "type" and self.reads_terms:
            return request
        # `visitor` is a class here, and not the start of `visitor { ... }`.
        if request.command.name == "info" and (request.text == ROOT or self.reads_terms):
            return request
        return parse_lambda(request.argument) if request.is_lambda else request.argument.syntax
