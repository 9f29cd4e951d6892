r"""From a source of lambda terms to their traces, their counts of steps, or their results.

>>> [str(line) for line in traces(Source(r"K = \x y.x; K y z"))]
['K y z', '= (\\x.\\y.x) y z', '-> (\\y1.y) z', '-> y']
>>> list(step_counts(Source(r"(\x.f x x) ((\y.y) a)"), "applicative"))
[2]

Each term of a source has the whole of `limits.max_steps`, which counts beta steps.
"""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import contextmanager
from typing import Literal, NamedTuple, TypeAlias

from translators.lambda_calculus.beta.abbreviations import as_node
from translators.lambda_calculus.beta.nodes import Renaming, Variables
from translators.lambda_calculus.beta.reading_back import as_folded_term, as_result
from translators.lambda_calculus.beta.reducer import BetaReducer
from translators.lambda_calculus.beta.repeats import ComesBack, Repeats
from translators.lambda_calculus.definitions import (
    File,
    Linked,
    count_mentions,
    read_file,
    require_term,
)
from translators.lambda_calculus.notation import PLAIN, Notation, Strategy, Warn
from translators.lambda_calculus.printer import print_around
from translators.lambda_calculus.results import Decoding, TooLarge, print_result
from visicalc.diagnostics import Diagnostic, LimitError
from visicalc.limits import DEFAULT_LIMITS, Limits, deep_syntax
from visicalc.source import Source, Span

TRACE_STEPS = 1000
"""Where a trace stops if the limits do not say."""

_MOST_PARTS_COMPARED = 200_000
_FIRST_LOOK, _STEPS_IN_A_LOOK, _MOST_PARTS_IN_A_LOOK = 1024, 100, 1000

_ENDLESS: dict[Strategy, str] = {
    "normal": "the term may have no normal form",
    "name": "the term may have no normal form",
    "applicative": "applicative order reduces even what is never used; try --strategy normal",
    "value": r"by value, even an unused argument runs: put each branch under a `\`, and "
    "recurse with `rec` or Z, not Y",
}
_NO_APPLICATIVE_RECURSION = (
    "applicative order reduces inside the fixed-point combinator, which has no normal form; "
    "choose another strategy"
)

LineKind: TypeAlias = Literal["start", "beta", "unfolding", "decoded"]
_ARROWS: dict[LineKind, str] = {"start": "", "beta": "-> ", "unfolding": "= ", "decoded": ""}


class TraceLine(NamedTuple):
    """A line of a trace. `str` gives it as plain text."""

    kind: LineKind
    before: str
    next: str = ""
    """The redex or name that the next line rewrites. Empty when the term is finished."""
    after: str = ""
    renamings: tuple[Renaming, ...] = ()
    """The binders that were renamed on the way to this line, to avoid capture."""

    @property
    def arrow(self) -> str:
        return _ARROWS[self.kind]

    def __str__(self) -> str:
        return self.arrow + self.before + self.next + self.after


def traces(
    source: Source,
    strategy: Strategy = "normal",
    limits: Limits = DEFAULT_LIMITS,
    *,
    decoding: Decoding | None = None,
    notation: Notation = PLAIN,
    warn: Warn | None = None,
) -> Iterator[TraceLine]:
    """The lines of each term's trace. With `decoding`, a last line gives the decoded result."""
    most = TRACE_STEPS if limits.max_steps is None else limits.max_steps
    for run in _runs(source, strategy, most, notation, warn):
        yield from run.trace()
        if decoding:
            yield TraceLine("decoded", run.result(decoding, limits))


def step_counts(
    source: Source,
    strategy: Strategy = "normal",
    limits: Limits = DEFAULT_LIMITS,
    *,
    notation: Notation = PLAIN,
    warn: Warn | None = None,
) -> Iterator[int]:
    """How many beta steps each term takes."""
    for run in _runs(source, strategy, limits.max_steps, notation, warn):
        yield run.finish()


def reduced_terms(
    source: Source,
    strategy: Strategy,
    limits: Limits = DEFAULT_LIMITS,
    *,
    decoding: Decoding | None = None,
    notation: Notation = PLAIN,
    warn: Warn | None = None,
) -> Iterator[str]:
    """Where the strategy leaves each term. For normal order, `normal_forms` is much faster."""
    for run in _runs(source, strategy, limits.max_steps, notation, warn):
        run.finish()
        yield run.result(decoding, limits)


def _runs(
    source: Source, strategy: Strategy, most: int | None, notation: Notation, warn: Warn | None
) -> Iterator[_Run]:
    file = read_file(source, notation, warn, by_value=strategy == "value")
    require_term(file)
    for term in file.terms:
        yield _Run(file, term, strategy, most)


class _Run:
    """The reduction of one term."""

    def __init__(self, file: File, term: Linked, strategy: Strategy, max_steps: int | None) -> None:
        self._span = term.term.span
        self._variables = Variables()
        self._hint = _ENDLESS[strategy]
        self._endless_recursion: Span | None = None
        if strategy == "applicative":
            recursions = (each.recursion for each in (term, *count_mentions([term])))
            if recursion := next(filter(None, recursions), None):
                self._endless_recursion, self._hint = recursion, _NO_APPLICATIVE_RECURSION
        with self._working():
            node = as_node(file, term, self._variables)
        self._variables.renamings.clear()
        self._reducer = BetaReducer(node, self._variables, strategy, max_steps)

    def trace(self) -> Iterator[TraceLine]:
        reducer, renamings = self._reducer, self._variables.renamings
        repeats = Repeats(_MOST_PARTS_COMPARED)
        kind: LineKind = "start"
        while True:
            with self._working():
                has_next = reducer.find()
                whole, focus = as_folded_term(reducer.focus, reducer.context)
            texts = print_around(whole, focus if has_next else None)
            yield TraceLine(kind, *texts, tuple(renamings))
            if not has_next:
                return
            renamings.clear()
            with self._working():
                repeats.check(reducer.whole(), reducer.steps)
                kind = "beta" if reducer.advance() else "unfolding"

    def finish(self) -> int:
        """Takes every step, and returns how many there were."""
        if self._endless_recursion:
            message = "a recursive binding never ends in applicative order"
            raise LimitError(Diagnostic(message, self._endless_recursion, self._hint))
        reducer, next_look = self._reducer, _FIRST_LOOK
        with self._working():
            while reducer.find():
                reducer.advance()
                if reducer.steps >= next_look:
                    self._look_for_a_repeat()
                    next_look *= 2
        return reducer.steps

    def _look_for_a_repeat(self) -> None:
        """Comparing every term would be slow, so only a few steps in a row are compared."""
        reducer, repeats = self._reducer, Repeats(_MOST_PARTS_IN_A_LOOK)
        last = reducer.steps + _STEPS_IN_A_LOOK
        while reducer.steps < last and reducer.find():
            if reducer.context and reducer.context.depth > _MOST_PARTS_IN_A_LOOK:
                return
            repeats.check(reducer.whole(), reducer.steps)
            reducer.advance()

    def result(self, decoding: Decoding | None, limits: Limits) -> str:
        """The finished term as text. Only a normal form can be decoded, so that comes first."""
        if decoding:
            node, self._hint = self._reducer.focus, _ENDLESS["normal"]
            self._reducer = BetaReducer(node, self._variables, "normal", limits.max_steps)
            self.finish()
        with self._working():
            return print_result(as_result(self._reducer.focus), decoding, self._span)

    @contextmanager
    def _working(self) -> Iterator[None]:
        """Context manager: allows deep recursion, and gives a limit error its place and hint."""
        try:
            with deep_syntax(self._span):
                yield
        except LimitError as error:
            diagnostic = error.diagnostics[0]
            if diagnostic.place:
                raise
            hint = self._hint
            if isinstance(error, TooLarge):
                hint = "--count takes the same steps, and prints no term"
            elif isinstance(error, ComesBack):
                hint = hint.replace("may have", "has")
            elif "--max-steps" in (diagnostic.hint or ""):
                hint += "; if it does end, raise --max-steps"
            raise LimitError(diagnostic._replace(place=self._span, hint=hint)) from None
