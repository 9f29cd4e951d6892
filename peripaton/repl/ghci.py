"""Messages for people who bring their habits from ghci, whose commands look like ours."""

from __future__ import annotations

from visicalc.diagnostics import Diagnostic
from visicalc.source import Span

_HINTS = {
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


def short_form_warning(word: Span, command: str) -> Diagnostic | None:
    if not (theirs := _OTHER_MEANINGS.get(word.text[1:].lower())):
        return None
    message = f"`{word.text}` is `:{command}` here, and not `:{theirs}` as in ghci"
    return Diagnostic(message, str(word), severity="warning", code="short-form")
