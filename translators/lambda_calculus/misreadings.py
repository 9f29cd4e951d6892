r"""Warns of a term that is well formed, but probably does not mean what its writer meant.

Any name may be free, so `λxy.x` and a `let` that calls itself are both valid terms. Each check
here looks for the trace that some other notation leaves, and lets an ordinary open term pass.
The hard case is to tell joined variables, such as `fx`, from a word, such as `nil`.
"""

from __future__ import annotations

import re
from collections.abc import Iterator, Sequence
from itertools import islice
from string import ascii_lowercase

from translators.lambda_calculus.notation import Notation, split_letters
from translators.lambda_calculus.occurrences import Binder, Occurrence, Occurrences
from translators.lambda_calculus.prelude import prelude_definitions
from translators.lambda_calculus.syntax import Item, Variable
from visicalc.diagnostics import Diagnostic
from visicalc.diagnostics.wording import clip, did_you_mean, listed, quoted
from visicalc.source import Span

MOST_WARNINGS = 20

_USUAL_VARIABLES = frozenset("abcfgmnpqsuvwxyzαβγδ")
_USUAL_PARAMETERS = ("uvwxyz", "abcd", "mnfx", "mnsz", "fgx", "pq", "tf")
"""Textbooks take a list of parameters from one of these runs."""
_COMBINATORS = frozenset("SKIBCWYZU")
_ABBREVIATIONS = frozenset({"acc", "app", "aux", "avg", "buf", "cap", "cup", "fac", "gap"})
"""Words that are made only of usual variables."""
_NUMBER_WORDS = ("ZERO", "ONE", "TWO", "THREE", "FOUR", "FIVE", "SIX", "SEVEN", "EIGHT", "NINE")
_MOST_EXAMINED = 1000
"""How many of the free variables under a binder are examined, which keeps the time linear."""


def find_misreadings(items: Sequence[Item], notation: Notation) -> list[Diagnostic]:
    """The warnings in the order of the text, one for each name. Needs `deep_syntax`."""
    found = Occurrences(items)
    warnings: dict[str, tuple[int, Diagnostic]] = {}
    for warning in _Checks(found, notation).warnings():
        assert isinstance(warning.place, Span)
        warnings.setdefault(warning.message, (warning.place.start, warning))
    in_order = sorted(warnings.values(), key=lambda pair: pair[0])
    return [warning for _, warning in in_order[:MOST_WARNINGS]]


def _warning(code: str, message: str, place: Span, hint: str) -> Diagnostic:
    return Diagnostic(message, place, hint, severity="warning", code=code)


class _Checks:
    def __init__(self, found: Occurrences, notation: Notation) -> None:
        self._found = found
        self._notation = notation
        self._explained: set[str] = set()
        """The free names that a warning already accounts for."""

    def warnings(self) -> Iterator[Diagnostic]:
        for use in self._found.free:
            if warning := self._out_of_scope(use):
                self._explained.add(use.variable.name)
                yield warning
        if self._notation.prelude:
            self._explained.update(prelude_definitions())
        yield from self._foreign_keywords()
        for binder in self._found.binders:
            if warning := self._joined_parameters(binder):
                yield warning
        for use in self._unexplained():
            if warning := self._joined_variables(use):
                yield warning
        if self._notation.letters:
            yield from self._split_words()
        yield from self._misspelt_names() if self._notation.prelude else self._missing_prelude()

    def _unexplained(self) -> list[Occurrence]:
        return [use for use in self._found.free if use.variable.name not in self._explained]

    def _out_of_scope(self, use: Occurrence) -> Diagnostic | None:
        name, span = use.variable.name, use.variable.span
        if not (use.is_own_name or use.is_bound_later):
            return None
        is_standard = self._notation.prelude and name in prelude_definitions()
        read_as = f"{quoted(name)} is {'the one in the prelude' if is_standard else 'free'} here"
        if use.is_own_name:
            message = f"{read_as}, since a binding cannot use itself"
            hint = f"write `let rec {clip(name)} = ...` or `rec {clip(name)} = ...`"
            hint += ", or give --recursive"
            return _warning("missing-rec", message, span, hint)
        hint = "move its definition above its first use; two definitions cannot use each other"
        return _warning("defined-below", f"{read_as}, since it is defined below", span, hint)

    def _foreign_keywords(self) -> Iterator[Diagnostic]:
        free = {use.variable.name: use.variable.span for use in reversed(self._found.free)}
        if "lambda" in free and "lambda" not in self._explained:
            self._explained.add("lambda")
            message = "`lambda` is a free variable here, not a keyword"
            hint = r"write `(lambda (x) x)` as `\x.x` or `λx.x`"
            yield _warning("foreign-keyword", message, free["lambda"], hint)
        for binder in self._found.binders:
            if binder.abstraction.parameter == "lambda" and not binder.is_used:
                message = r"`\lambda` binds a variable called `lambda`"
                hint = r"write LaTeX's `\lambda x.x` as `\x.x` or `λx.x`"
                yield _warning("foreign-keyword", message, _parameter_span(binder), hint)
        if "then" in free and "else" in free:
            self._explained.update(("if", "then", "else"))
            message = "`then` and `else` are free variables here, not keywords"
            hint = "a Boolean chooses by itself: write `if c then a else b` as `c a b`"
            yield _warning("foreign-keyword", message, free["then"], hint)

    def _joined_parameters(self, binder: Binder) -> Diagnostic | None:
        name, letters, body = binder.abstraction.parameter, binder.letters, binder.abstraction.body
        # --letters keeps a name whole if it is in capitals, or if the source defines it.
        is_kept_whole = self._notation.letters or name.isupper()
        if name == "lambda" or (is_kept_whole and binder.is_used):
            return None
        # The free names of the body that would use one of the letters, and those letters.
        users, used = set(), set()
        for index in islice(binder.free_in_body, _MOST_EXAMINED):
            use = self._found.free[index]
            parts = set(use.variable.name if name.isupper() else split_letters(use.variable.name))
            is_known = len(parts) <= 3 and parts <= use.known_letters.union(letters)
            is_joined = is_known or not _is_word(use.variable.name)
            if is_joined and not parts.isdisjoint(letters):
                users.add(use.variable.name)
                used |= parts.intersection(letters)
        is_usual = any(name in run for run in _USUAL_PARAMETERS)
        if len(set(letters)) < len(letters) or name.isupper():
            # Books do write `λxx.x` and `λMN.M`, but so rarely that every sign must be there.
            is_suspect = not binder.is_used and len(letters) <= 3 and bool(used)
        elif binder.is_used:
            # In `λxy.xy` nothing is free, so the only sign is the textbook's own `λ`.
            source, start, _ = binder.abstraction.span
            is_typeset = isinstance(body, Variable) and not source.text[start].isascii()
            is_suspect = (is_usual or not _is_word(name)) and (is_typeset or bool(used))
        else:
            is_suspect = is_usual or len(used) >= (len(letters) / 2 if _is_word(name) else 1)
        if not is_suspect:
            return None
        self._explained |= users
        message = f"{quoted(name)} is one parameter, not {len(letters)}"
        spaced = quoted(f"\\{' '.join(letters)}.")
        option = "" if is_kept_whole else ", or give --letters"
        hint = f"put spaces between variables, as in {spaced}{option}"
        return _warning("joined-letters", message, _parameter_span(binder), hint)

    def _joined_variables(self, use: Occurrence) -> Diagnostic | None:
        name, known = use.variable.name, use.known_letters
        letters = split_letters(name)
        if parts := self._standard_name_and_argument(name, known):
            letters, option, is_suspect = parts, "", True
        elif letters[-1][0].isupper() and letters[-1][1:2].isalpha():
            # --letters would leave these joined, so the hint does not offer it.
            letters, option = list(name), ""
            is_suspect = _is_joined_with_capitals(name, known)
        else:
            option = ", or give --letters"
            has_other_sign = not known.isdisjoint(letters) or _is_set_tight(use.variable)
            is_all_known = known.issuperset(letters)
            is_suspect = len(letters) > 1 and (
                is_all_known
                or (has_other_sign and not _is_word(name))
                or _is_bound_letter_applied(letters, known)
            )
        if not is_suspect:
            return None
        self._explained.add(name)
        if not self._notation.prelude and _COMBINATORS.intersection(letters) - known:
            option += "; --prelude defines the combinators"
        message = f"{quoted(name)} is one free variable, not an application"
        hint = f"put spaces between variables, as in {quoted(' '.join(letters))}{option}"
        return _warning("joined-letters", message, use.variable.span, hint)

    def _standard_name_and_argument(self, name: str, known: frozenset[str]) -> list[str]:
        """The two parts of a name such as `SUCC0`, or the `NOTp` of `λp.NOTp`. Otherwise none."""
        parts = re.fullmatch(r"([A-Z]{2,})(\d+|[a-z])", name)
        is_argument = parts and (parts[2].isdecimal() or parts[2] in known)
        if parts and is_argument and self._notation.prelude and parts[1] in prelude_definitions():
            return [parts[1], parts[2]]
        return []

    def _split_words(self) -> Iterator[Diagnostic]:
        """Under --letters, an undefined word such as `succ` falls apart into free variables."""
        runs: list[Span] = []
        for use in self._unexplained():
            span = use.variable.span
            is_adjacent = runs and runs[-1].end == span.start
            runs.append(runs.pop().to(span) if is_adjacent else span)
        for run in runs:
            if len(letters := split_letters(run.text)) > 2 and _is_word(run.text):
                message = f"{quoted(run.text)} is read as {quoted(' '.join(letters))}"
                hint = (
                    "under --letters, a name stays whole if it is defined or starts in upper case"
                )
                yield _warning("split-word", message, run, hint)

    def _missing_prelude(self) -> Iterator[Diagnostic]:
        capitals = [use for use in self._unexplained() if _may_be_standard(use.variable.name)]
        # In `(\x y.x) A B` or `3 S Z`, capitals are placeholders and not combinators.
        has_placeholders = any(
            len(name := use.variable.name) == 1
            and name not in "SKI"
            and (name not in prelude_definitions() or (name == "Z" and not use.is_applied))
            for use in capitals
        )

        def is_meant(use: Occurrence) -> bool:
            name = use.variable.name
            if name in ("S", "K", "I"):
                return use.is_applied or not has_placeholders
            if name in _COMBINATORS:
                return use.is_applied and not has_placeholders
            return name in prelude_definitions()

        if meant := [use.variable for use in capitals if is_meant(use)]:
            names = [quoted(name) for name in dict.fromkeys(each.name for each in meant)]
            are, them = (
                ("are free variables", "them") if names[1:] else ("is a free variable", "it")
            )
            hint = f"give --prelude for the usual definitions, or define {them} above"
            yield _warning("missing-prelude", f"{listed(names)} {are}", meant[0].span, hint)

    def _misspelt_names(self) -> Iterator[Diagnostic]:
        """A free name in the style of the prelude, which lacks it."""
        # An argument such as `head` or `FOO` is more likely a placeholder.
        suspects = {
            use.variable.name: use.variable
            for use in reversed(self._unexplained())
            if use.is_applied or use.variable.name in _NUMBER_WORDS
        }
        for name, variable in islice(suspects.items(), _MOST_EXAMINED):
            if len(name) > 1 and (name.isupper() or name.upper() in prelude_definitions()):
                message = f"{quoted(name)} is a free variable, and not in the prelude"
                yield _warning("missing-prelude", message, variable.span, _prelude_hint(name))


def _prelude_hint(name: str) -> str:
    if name in _NUMBER_WORDS:
        return f"write the numeral in digits, as `{_NUMBER_WORDS.index(name)}`"
    hint = did_you_mean(name, [each for each in prelude_definitions() if each[1:]])
    return hint or "`peripaton lambda --show-prelude` prints the prelude"


def _may_be_standard(name: str) -> bool:
    """A quick test, which spares most terms the reading of the prelude."""
    return name.isupper() or name == "ω"


def _is_word(name: str) -> bool:
    """Whether a name looks more like a word, or a plural such as `xs`, than like joined letters."""
    letters = "".join(filter(str.isalpha, name))
    if letters in _ABBREVIATIONS:
        return True
    if len(letters) > 2 and letters in ascii_lowercase:
        return False
    is_pronounceable = (
        len(letters) > 2 and re.search("[au]", letters) and re.search("[mns]", letters)
    )
    return bool(is_pronounceable) or letters.endswith("s") or not set(letters) <= _USUAL_VARIABLES


def _is_bound_letter_applied(letters: list[str], known: frozenset[str]) -> bool:
    """Whether the letters are like those of `λh.hx` or `λx.xM`: a bound one, and an argument."""
    function, argument = letters[0], "".join(letters[1:])
    return function in known and len(argument) == 1 and (argument in "xz" or argument.isupper())


def _is_joined_with_capitals(name: str, known: frozenset[str]) -> bool:
    """Whether a name is like `SKK`, `Kab`, or the body of `λx.Mx` or `λx.xMN`, but not `Succ`."""
    if not name.isalpha() or name in prelude_definitions():
        return False
    if name[0] in known and name[1:].isupper() and len(name) == 3:
        return True
    is_applied_to_variables = known.issuperset(name[1:])
    return is_applied_to_variables or set(name) <= known | _COMBINATORS | set("abcfgxyz")


def _is_set_tight(variable: Variable) -> bool:
    """Whether it stands as in `(λx.x)yz`, `yz(λx.x)` or `x(yz)`, in a text that omits spaces."""
    source, start, end = variable.span
    before, after = source.text[start - 1 : start], source.text[end : end + 1]
    return before == ")" or after == "(" or (before, after) == ("(", ")")


def _parameter_span(binder: Binder) -> Span:
    span, name = binder.abstraction.span, binder.abstraction.parameter
    start = span.source.text.find(name, span.start, binder.abstraction.body.span.start)
    return span if start < 0 else Span(span.source, start, start + len(name))
