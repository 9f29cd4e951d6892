"""What Tab offers, judged from the text before the cursor."""

from __future__ import annotations

import os
import re
from collections.abc import Iterable, Iterator
from typing import Any, NamedTuple

from peripaton.ide.importable import modules_in
from peripaton.languages import LAMBDA, language_of
from peripaton.repl.commands import (
    COMMAND_WORD,
    COMMANDS,
    OPTIONS,
    PROMPT_LANGUAGES,
    Command,
    find_command,
)
from peripaton.repl.files import path_of
from peripaton.repl.help import TOPICS
from peripaton.repl.shell import Shell
from peripaton.runtime.operations import select_field
from peripaton.runtime.values import Fault, field_names
from peripaton.stdlib_files import library_modules
from translators.lambda_calculus.prelude import prelude_definitions
from visicalc.diagnostics.wording import terminal_safe
from visicalc.syntax import RESERVED

_NAME = r"[^\W\d][\w']*"
_LAST_WORD = re.compile(rf"(?<![\w'])(?:{_NAME}(?:\.{_NAME})*\.?)?\Z")
_BEFORE_CLASS = re.compile(r"(?:\bnew\s|[\w']\s*:)\s*\Z")
_BEFORE_MODULE = re.compile(r"\bimport\s+\Z")
_IN_STRING = re.compile(r'(?:[^"]|"(?:[^"\\]|\\.)*+")*+"(.*)')
_LOOK_BACK = 200


class Offer(NamedTuple):
    text: str
    """Replaces `typed`, which ends at the cursor."""
    typed: str
    kind: str


def complete(shell: Shell, text: str) -> list[Offer]:
    offers = {offer.text: offer for offer in _offers(shell, text)}
    return sorted(offers.values(), key=lambda offer: (offer.text.casefold(), offer.text))


def _offers(shell: Shell, text: str) -> Iterable[Offer]:
    word = COMMAND_WORD.match(text)
    if word is None:
        return _in_term(shell, text) if shell.language is LAMBDA else _in_expression(shell, text)
    if word.end(1) == len(text):
        return _matching(f":{word[1]}", [f":{each.name}" for each in COMMANDS], "command")
    command = find_command(word[1])
    return _in_argument(shell, command, text[word.end(1) :].lstrip()) if command else ()


def _in_argument(shell: Shell, command: Command, text: str) -> Iterable[Offer]:
    *earlier, last = re.split(r"\s+", text)
    if last.startswith("--"):
        return _matching(last, command.options, "option")
    if earlier and isinstance(values := OPTIONS.get(earlier[-1]), tuple):
        return _matching(last, values, "value")
    if command.takes in ("term", "either") and "/" in last and (paths := list(_paths(last))):
        return paths
    word = _last_word(text)
    if shell.language is LAMBDA and command.takes in ("either", "expression"):
        return _in_term(shell, text)
    match command.takes:
        case "nothing":
            return ()
        case "topic":
            return _matching(last, TOPICS, "topic")
        case "language":
            return _matching(last, PROMPT_LANGUAGES, "language")
        case "file":
            return _paths(text.lstrip("\"'"))
        case "file or name":
            names = [*_declared(shell, text), *_matching(text, shell.lambdas.latest, "lambda term")]
            return [*names, *_paths(text.lstrip("\"'"))]
        case "names":
            return _declared(shell, word)
        case "term":
            return _in_term(shell, text)
        case "either":
            return [
                *_in_expression(shell, text),
                *_matching(word, shell.lambdas.latest, "lambda term"),
            ]
        case "expression":
            modules = _modules(word) if command.name == "info" and word == text else ()
            return [*modules, *_in_expression(shell, text)]


def _in_term(shell: Shell, text: str) -> Iterator[Offer]:
    word = _last_word(text).rpartition(".")[2]
    if shell.notation.prelude:
        yield from _matching(word, prelude_definitions(), "prelude")
    yield from _matching(word, shell.lambdas.latest, "lambda term")


def _in_expression(shell: Shell, text: str) -> Iterator[Offer]:
    if string := _IN_STRING.match(text.rpartition("\n")[2]):
        yield from _paths(string[1], any_file=True)
        return
    word, scope = _last_word(text), shell.session.scope
    before = text[: len(text) - len(word)]
    if _BEFORE_MODULE.search(before[-_LOOK_BACK:]):
        yield from _modules(word)
    elif _BEFORE_CLASS.search(before[-_LOOK_BACK:]):
        yield from _matching(
            word, [*re.findall(rf"({_NAME})\s*:", before), *_classes(shell)], "class"
        )
    elif "." in word and word.partition(".")[0] in scope.aliases and word.count(".") == 1:
        yield from _declared(shell, word)
    elif "." in word or before.endswith("."):
        target, _, start = word.rpartition(".")
        yield from _matching(start, _fields(shell, target, before), "field")
    else:
        yield from _matching(word, re.findall(_NAME, before), "in this entry")
        yield from _matching(word, RESERVED, "keyword")
        yield from _matching(word, [f"{alias}." for alias in scope.aliases], "module")
        yield from (offer for offer in _declared(shell, word) if "." not in offer.text)
        for parent in re.findall(rf":\s*({_NAME})\s*{{", before)[-1:]:
            inherited = scope.classes[parent].fields if parent in scope.classes else ()
            yield from _matching(word, inherited, "field")


def _last_word(text: str) -> str:
    found = _LAST_WORD.search(text[-_LOOK_BACK:])
    return found[0] if found else ""


def _declared(shell: Shell, word: str) -> Iterator[Offer]:
    constants = [*shell.session.scope.constants, *shell.waiting.names("constant")]
    yield from _matching(word, _classes(shell), "class")
    yield from _matching(word, constants, "constant")


def _classes(shell: Shell) -> list[str]:
    return [*shell.session.scope.classes, *shell.waiting.names("class")]


def _fields(shell: Shell, target: str, before: str) -> Iterable[str]:
    """The fields of the value at `target`, such as `pair.left`. If that is unknown, all fields."""
    scope, (first, *path) = shell.session.scope, target.split(".")
    if first in scope.aliases and path:
        first = f"{first}.{path.pop(0)}"
    if first in scope.constants and not before.endswith("."):
        value: Any = shell.session.engine.value_of(scope.constants[first])
        try:
            for field in path:
                value = select_field(value, field)
        except Fault:
            return ()
        return field_names(value)
    declared_here = re.findall(rf"({_NAME})\s*;", before)
    return [*declared_here, *[field for cls in scope.classes.values() for field in cls.own_fields]]


def _modules(word: str) -> Iterator[Offer]:
    yield from _matching(word, library_modules(), "module")
    for name in modules_in("", word.rpartition(".")[0]):
        yield from _matching(word, [name], "folder" if name.endswith(".") else "module")


def _paths(typed: str, *, any_file: bool = False) -> Iterator[Offer]:
    folder, start = os.path.split(typed)
    for name, is_folder in _listing(path_of(folder)):
        is_wanted = is_folder or any_file or language_of(name)
        if is_wanted and name.startswith(start) and (start or not name.startswith(".")):
            yield Offer(name + "/" * is_folder, start, "folder" if is_folder else "file")


def _listing(folder: str) -> list[tuple[str, bool]]:
    """Each name, and whether it is a folder. Names that a terminal would obey are left out."""
    try:
        with os.scandir(os.fsencode(folder or ".")) as entries:
            found = [(each.name.decode("utf-8", "replace"), each.is_dir()) for each in entries]
    except (OSError, ValueError):
        return []
    return [(name, is_folder) for name, is_folder in found if terminal_safe(name) == name]


def _matching(typed: str, names: Iterable[str], kind: str) -> Iterator[Offer]:
    """A private name is offered only once its `_` has been typed."""
    for name in names:
        is_hidden = name.rpartition(".")[2].startswith("_") and not typed.rpartition(".")[2]
        if name.startswith(typed) and not is_hidden:
            yield Offer(name, typed, kind)
