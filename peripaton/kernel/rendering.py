"""What an explanation shows, as HTML and as plain text.

Every string is escaped by `_text`, and ends up inside `<pre>` or `<code>`, where MathJax does
not look for `$`. The elements carry the meaning, since a viewer may strip the styles. Colours are
translucent or inherited, so that they suit a light theme and a dark one.
"""

from __future__ import annotations

import io
from html import escape

from peripaton.explain.page import Page, Style, styled_runs
from peripaton.explain.recording import Block, Passage, ShownTable
from peripaton.explain.shown import AMBIGUOUS, DISPATCH_COLUMNS, DispatchRow, MarkedTerm, ShownStep
from peripaton.runtime.streams import Streams
from visicalc.diagnostics.wording import terminal_safe_lines

WIDTH = 100
"""Text is wrapped as on a terminal this wide. A kernel is not told the width of the page."""

_PLAIN = "color:inherit;background:none;padding:0"
_LINES = f"{_PLAIN};margin:0;white-space:pre-wrap;word-break:normal;overflow-wrap:anywhere"
_LEFT = "text-align:left"
_STYLES = {
    Style.HEADING: ("b", ""),
    Style.QUIET: ("span", "opacity:0.7"),
    Style.MARK: ("mark", "color:inherit;background:rgba(255,193,7,0.4);padding:0"),
    Style.WARNING: ("em", "background:rgba(255,87,34,0.25)"),
}


def as_text(block: Block) -> str:
    """What a terminal without colours would show, with its last line feed."""
    return "".join([text for text, _ in _on_a_terminal(block).runs]) + "\n"


def as_html(block: Block) -> str:
    match block:
        case ShownStep():
            return _step(block)
        case ShownTable(rows):
            heading = "".join([_cell("th", _text(name)) for name in DISPATCH_COLUMNS])
            body = "".join([_row(row) for row in rows])
            table = f"<thead><tr>{heading}</tr></thead><tbody>{body}</tbody>"
            return _element("table", "margin:0.3em 0", table)
        case _:
            return _lines("".join([_text(*run) for run in _on_a_terminal(block).runs]))


def is_plain(block: Block) -> bool:
    """Whether HTML would add nothing to the text."""
    return isinstance(block, Passage) and not any(style for _, style in block.runs)


def _on_a_terminal(block: Block) -> Passage:
    if isinstance(block, Passage):
        return block
    page = Page(Streams(stdout=(written := io.StringIO())))
    page.width, page.has_colour = WIDTH, True
    if isinstance(block, ShownStep):
        page.write_step(block)
    elif isinstance(block, ShownTable):
        page.write_table(block.rows)
    else:
        page.write_event(block)
    return Passage(styled_runs(written.getvalue().removesuffix("\n")))


def _step(step: ShownStep) -> str:
    lines = [_term(step.term), *[_text(reason, Style.QUIET) for reason in step.reasons]]
    if step.source_term:
        rule, term = step.source_term
        lines.append(_text(f"{rule}: ", Style.QUIET) + _term(term))
    body = _element("pre", f"{_LINES};margin:0 0 0.4em 2ch", "\n".join(lines))
    return _lines(_text(step.heading, Style.HEADING)) + body


def _term(term: MarkedTerm) -> str:
    return _text(term.before) + _text(term.redex, Style.MARK) + _text(term.after)


def _row(row: DispatchRow) -> str:
    warning = f"; {_text(AMBIGUOUS, Style.WARNING)}" if row.is_ambiguous else ""
    cells = [_text(row.visitor), _text(row.acceptor), _text(row.chosen), _text(row.why) + warning]
    return f"<tr>{''.join([_cell('td', cell) for cell in cells])}</tr>"


def _cell(tag: str, markup: str) -> str:
    return _element(tag, _LEFT, _element("code", _PLAIN, markup))


def _lines(markup: str) -> str:
    """HTML drops a line feed just after `<pre>`, so each end gets one and a blank line survives."""
    return _element("pre", _LINES, f"\n{markup}\n")


def _text(text: str, style: Style | None = None) -> str:
    markup = escape(terminal_safe_lines(text))
    return _element(*_STYLES[style], markup) if style else markup


def _element(tag: str, css: str, markup: str) -> str:
    return f'<{tag} style="{css}">{markup}</{tag}>' if css else f"<{tag}>{markup}</{tag}>"
