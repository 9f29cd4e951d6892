"""The paper's small-step relation, shown one use of rule 6 at a time.

    step 1
      (new Not[] (new Not[] new True[]))
                 ^^^^^^^^^^^^^^^^^^^^^^
      Not visits True: Not's method (True -> new False[])

A long term is shown only near its redex, so every step takes about the same time.
"""

from __future__ import annotations

import re
from collections import deque
from collections.abc import Iterable, Iterator
from typing import NamedTuple, Protocol

from peripaton.explain.outline import ELLIPSIS, Brackets, Outline
from peripaton.explain.page import Page, Style
from peripaton.explain.values import write_tree
from translators.python.runtime import Spelling, spell_parts
from visicalc.checker import CheckedProgram
from visicalc.diagnostics.render import cell_width
from visicalc.diagnostics.wording import clip, counted
from visicalc.limits import Limits, deep_syntax
from visicalc.printer import print_expression
from visicalc.semantics import Context, Reduction, Step, Term, Value, parts
from visicalc.syntax import Creation, Expr, Invocation, Method

_ROOM_IN_A_FILE, _ROWS_ON_A_TERMINAL = 1_000, 4
_ROOM_FOR_A_FIELD = 60
_INDENT = "  "


class SecondView(Protocol):
    """Shows a reduction in the language that the program was translated from."""

    def of_step(self, step: Step) -> Iterable[str]: ...

    def of_value(self, value: Value) -> Iterable[str]: ...


def show_reduction(
    page: Page, program: CheckedProgram, limits: Limits, second_view: SecondView | None = None
) -> None:
    """Ends with the value on a line of its own, as `run` prints it."""
    room = page.room(page.width * _ROWS_ON_A_TERMINAL if page.width else _ROOM_IN_A_FILE)
    reduction, taken = Reduction(program, limits), 0
    texts: dict[int, _MethodText] = {}
    with deep_syntax(program.syntax.span):
        for taken, step in enumerate(reduction.steps(), 1):
            method = step.choice.method
            if id(method) not in texts:
                texts[id(method)] = _method_text(method, room // 2)
            lines = [_INDENT + row for row in marked_rows(page, *_split_term(step, room))]
            for sentence in _reason(step, texts[id(method)], page.room(_ROOM_FOR_A_FIELD)):
                lines += page.paragraph(_INDENT + sentence, _INDENT * 2)
            if second_view:
                lines += [_INDENT + row for row in second_view.of_step(step)]
            page.write(page.paint(f"step {taken}", Style.HEADING), *lines)
    if second_view and reduction.result:
        page.write(*second_view.of_value(reduction.result))
    page.write(page.paint(f"value after {counted(taken, 'step')}", Style.HEADING))
    write_tree(page, reduction.result, _term_shape, _spell)


class _MethodText(NamedTuple):
    text: str
    words: frozenset[str]


def _method_text(method: Method[Expr], room: int) -> _MethodText:
    body = clip(print_expression(method.body), room)
    words = re.split(r"(?:new [^[]*|[][(), ])+", body)
    return _MethodText(f"({method.accepts.text} -> {body})", frozenset(words))


def _reason(step: Step, method: _MethodText, room: int) -> Iterator[str]:
    """The method, and the values of the fields that it reads."""
    visitor, acceptor = step.redex.visitor, step.redex.acceptor
    owner = "the root" if step.choice.falls_through else step.choice.owner.name
    yield f"{visitor.cls.name} visits {acceptor.cls.name}: {owner}'s method {method.text}"
    for field, value in zip(visitor.cls.fields, visitor.fields, strict=True):
        if field in method.words:
            yield f"where {field} = {Outline(value, _term_shape, room).line()}"


def _term_shape(term: Term) -> Brackets:
    match term:
        case Value(cls, fields):
            return Brackets(f"new {cls.name}[", fields)
        case Creation(name, arguments):
            return Brackets(f"new {name.text}[", arguments)
        case Invocation(visitor, acceptor):
            return Brackets("(", (visitor, acceptor), ")", " ")


def _spell(value: Value) -> Spelling:
    return spell_parts(f"new {value.cls.name}[", value.fields)


def _split_term(step: Step, room: int) -> tuple[str, str, str]:
    """The text before the redex, the redex, and the text after it."""
    redex = Outline(step.redex, _term_shape, room)
    if redex.is_whole:
        around = _Surroundings(step.context, room - len(redex.line()), room)
        if around.is_whole:
            return "".join(around.before), redex.line(), "".join(around.after)
    text = Outline(step.redex, _term_shape, room // 3).line()
    around = _Surroundings(step.context, room // 3, room // 12)
    return "".join(around.before), text, "".join(around.after)


class _Surroundings:
    """The text of an evaluation context, from the hole outward for as long as there is room."""

    def __init__(self, context: Context | None, room: int, room_for_each: int) -> None:
        self.before: deque[str] = deque()
        self.after: list[str] = []
        self.is_whole = True
        self._room, self._room_for_each = room, room_for_each
        while context and self._room > 0:
            opening, _, closing, separator = _term_shape(context.term)
            subterms = parts(context.term)
            later = (subterms[i] for i in range(len(context.evaluated) + 1, len(subterms)))
            self.before.extendleft(t + separator for t in self._texts(reversed(context.evaluated)))
            self.after.extend(separator + text for text in self._texts(later))
            self.before.appendleft(opening)
            self.after.append(closing)
            self._room -= len(opening + closing)
            context = context.outer
        if context:
            self.is_whole = False
            self.before.appendleft(f"{ELLIPSIS} ")
            self.after.append(f" {ELLIPSIS}")

    def _texts(self, terms: Iterable[Term]) -> Iterator[str]:
        for term in terms:
            if self._room <= 0:
                self.is_whole = False
                yield ELLIPSIS
                return
            outline = Outline(term, _term_shape, min(self._room, self._room_for_each))
            self.is_whole &= outline.is_whole
            self._room -= len(text := outline.line()) + 2
            yield text


def marked_rows(page: Page, before: str, redex: str, after: str) -> Iterator[str]:
    """The term in rows that fit the page, with carets under the redex."""
    text, first, last = before + redex + after, len(before), len(before) + len(redex)
    for start, end in _rows(text, page.width - len(_INDENT) if page.width else None):
        cuts = [start, *[min(max(cut, start), end) for cut in (first, last)], end]
        left, marked, right = [text[cuts[i] : cuts[i + 1]] for i in range(3)]
        yield left + page.paint(marked, Style.MARK) + right
        if marked:
            yield " " * cell_width(left) + page.paint("^" * cell_width(marked), Style.MARK)


def _rows(text: str, width: int | None) -> Iterator[tuple[int, int]]:
    """Breaks before a `new`, a `(` or a lambda where it can."""
    start = 0
    while width and cell_width(text[start : start + width + 1]) > width:
        end = start + width
        while cell_width(text[start:end]) > width:
            end -= 1
        latest = max(text.rfind(word, start + 1, end + len(word)) for word in ("new ", "(", "\\"))
        end = latest if latest > start + width // 2 else end
        yield start, end - (text[end - 1] == " ")
        start = end
    yield start, len(text)
