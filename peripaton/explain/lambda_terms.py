"""What `peripaton lambda` writes for a source: results, counts of steps, or traces."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from typing import TYPE_CHECKING, Literal, NamedTuple

from peripaton.explain.page import Page, Style
from translators.lambda_calculus.notation import PLAIN, Notation, Strategy, Warn
from translators.lambda_calculus.results import Decoding
from visicalc.diagnostics.wording import listed
from visicalc.limits import DEFAULT_LIMITS, Limits
from visicalc.source import Source

if TYPE_CHECKING:
    from translators.lambda_calculus.beta.watching import TraceLine


class TermSettings(NamedTuple):
    output: Literal["result", "trace", "count"] = "result"
    strategy: Strategy | Literal["translation"] = "normal"
    """"translation" runs the paper's translation. Its steps are those of "value"."""
    decoding: Decoding | None = None
    notation: Notation = PLAIN
    limits: Limits = DEFAULT_LIMITS


def show_terms(page: Page, source: Source, settings: TermSettings, warn: Warn | None) -> None:
    """`warn` gets all the warnings before anything is written."""
    for line in _lines(page, source, settings, warn):
        page.write(str(line))


def _lines(
    page: Page, source: Source, settings: TermSettings, warn: Warn | None
) -> Iterable[str | int]:
    output, strategy, decoding, notation, limits = settings
    if output == "result" and strategy in ("normal", "translation"):
        from translators.lambda_calculus.normaliser import normal_forms

        by_value = strategy == "translation"
        return normal_forms(
            source, limits, by_value=by_value, decoding=decoding, notation=notation, warn=warn
        )
    from translators.lambda_calculus.beta.watching import reduced_terms, step_counts, traces

    order: Strategy = "value" if strategy == "translation" else strategy
    if output == "count":
        return step_counts(source, order, limits, notation=notation, warn=warn)
    if output == "result":
        return reduced_terms(source, order, limits, decoding=decoding, notation=notation, warn=warn)
    lines = traces(source, order, limits, decoding=decoding, notation=notation, warn=warn)
    return _trace_texts(page, lines)


def _trace_texts(page: Page, lines: Iterable[TraceLine]) -> Iterator[str]:
    """A blank line separates two traces. Only a terminal gets colours and notes."""
    for index, line in enumerate(lines):
        if index and line.kind == "start":
            yield ""
        text = line.arrow + line.before + page.paint(line.next, Style.MARK) + line.after
        if line.renamings and page.width:
            renamed = listed([f"{old} to {new}" for old, new in line.renamings])
            text += page.paint(f"    -- renamed {renamed}, to avoid capture", Style.QUIET)
        yield text
