"""What the page sends: an action, the editor's text, and the settings that the action reads."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any, NamedTuple, TypeAlias

from peripaton.languages import LAMBDA, LANGUAGES, Input, lambda_terms
from translators.lambda_calculus.notation import Notation
from visicalc.source import Source

Json: TypeAlias = dict[str, Any]


class PageRequest(NamedTuple):
    action: str
    language: str
    """A name that `--from` takes, or "python" for the text that a traversal searches."""
    text: str
    flags: Sequence[str] = ()
    """Options of the command line, without their dashes: a notation's, and `library`."""
    result: str = "normal"
    """What to show of a lambda term: "normal", "number", "boolean", "trace" or "visitor"."""
    target: str = "visicalc"
    specification: str = ""
    most_frames: int = 500

    def source(self) -> Source:
        language = LANGUAGES.get(self.language)
        return Source(self.text, "main" + (language.extensions[0] if language else ".py"))

    def input(self, source: Source) -> Input:
        if self.language != LAMBDA.name:
            return Input(source, LANGUAGES[self.language])
        notation = Notation(*[name in self.flags for name in Notation._fields])
        return Input(source, lambda_terms(notation))
