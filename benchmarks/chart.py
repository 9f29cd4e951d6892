"""Draws each time in docs/internals/benchmarks.md that has a target against a peer."""

from __future__ import annotations

import matplotlib.pyplot as plt
from matplotlib.ticker import FormatStrFormatter

from benchmarks.page import PAGE, rows_on_page
from visicalc.diagnostics.wording import clip

CHART = PAGE.with_suffix(".svg")
_GROWTH_TARGET = 12
"""Figures with this target compare us with ourselves on less input."""


def draw_chart() -> None:
    rows = [
        row for row in rows_on_page() if row.is_time and row.target not in (None, _GROWTH_TARGET)
    ]
    plt.rcParams.update({"svg.fonttype": "none", "svg.hashsalt": "peripaton", "font.size": 9})
    figure, axes = plt.subplots(figsize=(9, 0.9 + 0.27 * len(rows)), layout="constrained")
    places = range(len(rows))
    axes.barh(
        places,
        [row.ratio - 1 for row in rows],
        left=1,
        height=0.6,
        color=["#4c8cbf" if row.ratio <= row.target else "#d9822b" for row in rows],
    )
    axes.plot([row.target for row in rows], places, "k|", markersize=12, label="target")
    axes.axvline(1, color="grey", linewidth=0.8)
    axes.set_yticks(
        places, [f"{clip(row.workload, 45)}  /  {row.peer}".replace("`", "") for row in rows]
    )
    axes.set(xscale="log", ylim=(len(rows) - 0.5, -0.5))
    axes.set_xlabel("our time / the peer's (left is faster)")
    axes.use_sticky_edges = False
    axes.xaxis.set_major_formatter(FormatStrFormatter("%g"))
    axes.legend(loc="best")
    figure.savefig(CHART, metadata=dict.fromkeys(("Creator", "Date", "Format", "Type")))
