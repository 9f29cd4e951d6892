"""Shows each step of the search for the method of one visitor and acceptor (rules 9-13).

1. Decorator has no method for Square
2. Painter has a method for Square: (Square -> new Red[])
"""

from __future__ import annotations

from peripaton.explain.choices import rivals
from peripaton.explain.naming import AnyClass, Naming, method_text
from peripaton.explain.page import Page, Style
from peripaton.explain.table import contest
from visicalc.diagnostics.wording import counted

_SHOWN_AT_EACH_END = 20


def show_search(page: Page, name: Naming, visitor: AnyClass, acceptor: AnyClass) -> None:
    owners, accepted = list(visitor.lineage()), list(acceptor.lineage())
    choice = visitor.dispatch(acceptor)
    misses = accepted.index(choice.accepted) * len(owners) + owners.index(choice.owner)
    digits = len(str(misses + 1))

    def write_misses(start: int, end: int) -> None:
        for index in range(start, end):
            wanted, owner = divmod(index, len(owners))
            miss = f"{name(owners[owner])} has no method for {name(accepted[wanted])}"
            page.write(f"  {index + 1:{digits}}. {miss}")

    page.write(page.paint(f"{name(visitor)} visits {name(acceptor)}", Style.HEADING))
    if misses <= page.room(3 * _SHOWN_AT_EACH_END):
        write_misses(0, misses)
    else:
        write_misses(0, _SHOWN_AT_EACH_END)
        page.write(f"  ... {counted(misses - 2 * _SHOWN_AT_EACH_END, 'more search step')} ...")
        write_misses(misses - _SHOWN_AT_EACH_END, misses)
    found = f"{name(choice.owner)} has a method for {name(choice.accepted)}"
    place = "the root's method" if choice.falls_through else str(choice.method.span)
    page.write(
        f"  {misses + 1}. {page.paint(found, Style.MARK)}",
        f"{method_text(choice, page.room(200))}  {page.paint(f'// {place}', Style.QUIET)}",
    )
    if rivals(visitor, acceptor):
        page.write(page.paint("Symmetric dispatch would be ambiguous:", Style.WARNING))
        page.write(*[f"  {line}" for line in contest(name, visitor, acceptor)])
