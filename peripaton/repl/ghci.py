"""Messages for people who bring their habits from ghci, whose commands look like ours."""

from __future__ import annotations

from visicalc.diagnostics import Diagnostic, Error
from visicalc.source import Span

_NO_TYPES = (
    "there are no static types; `:info EXPR` evaluates EXPR and shows the class of its value"
)

_HINTS = {
    "type": _NO_TYPES,
    "kind": "`:info NAME` describes a class",
    "browse": "`:info MODULE` lists what a module offers",
    "module": "write `import MODULE`",
    "add": "`:load FILE` adds a file to those that are loaded",
    "show": "`:classes` shows the classes, and `:info NAME` a definition",
    "set": "options go with each command; `:language lambda` takes those for lambda terms",
    "trace": "`:step` shows each step of an evaluation",
    "def": "write `def name = ...`, with no colon",
    "doc": "`:info NAME` shows a definition with its comment",
}
"""What to use in place of each command of ghci's that we lack."""

_OTHER_MEANINGS = {"c": "cd", "d": "def", "s": "set", "tr": "trace", "tra": "trace"}
"""The short forms that stand for one command here, and for another in ghci."""


def hint_for(word: str) -> str | None:
    """For a command that we do not have, or a short form of one."""
    return next((hint for name, hint in _HINTS.items() if word and name.startswith(word)), None)


def refuse_type(word: Span) -> None:
    """In ghci `:t` runs nothing. As `:time` it would evaluate its argument, effects and all."""
    if word.text.lower() == ":t":
        message = "`:t` is ambiguous: write `:ti` for `:time`, or `:tran` for `:translate`"
        raise Error(Diagnostic(message, word, f"unlike in ghci, {_NO_TYPES}"))


def short_form_warning(word: Span, command: str) -> Diagnostic | None:
    if not (theirs := _OTHER_MEANINGS.get(word.text[1:].lower())):
        return None
    message = f"`{word.text}` is `:{command}` here, and not `:{theirs}` as in ghci"
    return Diagnostic(message, str(word), severity="warning", code="short-form")
