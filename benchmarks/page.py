"""Writes figures into the page of benchmarks, between the comments that name each one."""

from __future__ import annotations

import platform
import re
from collections.abc import Sequence
from pathlib import Path
from typing import NamedTuple

from benchmarks.harness import Figure

PAGE = Path(__file__).parent.parent / "docs" / "internals" / "benchmarks.md"

_HEADING = "| Workload | Peer | Ours | Peer's | Ratio | Target | Goal |\n" + "| --- " * 7 + "|"


class Row(NamedTuple):
    workload: str
    peer: str
    is_time: bool
    ratio: float
    target: float | None


def rows_on_page() -> list[Row]:
    """Benchmarks are rerun singly too, so only the page has every current figure."""
    tables = re.findall(rf"{re.escape(_HEADING)}\n(.*?)\n\n", PAGE.read_text("utf-8"), re.DOTALL)
    lines = [line[2:].split(" | ") for table in tables for line in table.splitlines()]
    return [
        Row(
            workload,
            peer,
            ours.endswith((" s", " ms")),
            float(ratio),
            float(target.split()[0]) if target else None,
        )
        for workload, peer, ours, _, ratio, target, _ in lines
    ]


def row(figure: Figure) -> str:
    def amount(value: float) -> str:
        if figure.unit == "s" and value < 1:
            return f"{value * 1000:.3g} ms"
        return f"{value:.3g} {figure.unit}" if value < 1000 else f"{value:,.0f} {figure.unit}"

    def verdict(bound: float | None) -> str:
        if bound is None:
            return ""
        return f"{bound:.3g} {'met' if figure.ratio <= bound else '**missed**'}"

    cells = [figure.workload, figure.peer, amount(figure.ours), amount(figure.theirs)]
    cells += [f"{figure.ratio:.3g}", verdict(figure.target), verdict(figure.goal)]
    return f"| {' | '.join(cells)} |"


def update_page(name: str, figures: Sequence[Figure]) -> None:
    table = "\n".join([_HEADING, *map(row, figures)])
    body = f"\n{table}\n\nMeasured on CPython {platform.python_version()}.\n"
    section = re.compile(rf"(?<=<!-- {name} -->).*?(?=<!-- /{name} -->)", re.DOTALL)
    text, found = section.subn(lambda _: body, PAGE.read_text("utf-8"))
    if not found:
        raise SystemExit(f"{PAGE} has no <!-- {name} --> section")
    PAGE.write_text(text, "utf-8")
