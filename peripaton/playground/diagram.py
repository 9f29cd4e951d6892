"""The dispatch table, with the class hierarchy and each row's search, for the page to draw."""

from __future__ import annotations

from collections.abc import Sequence

from peripaton.explain.hierarchy import members_of
from peripaton.explain.naming import AnyClass
from peripaton.explain.programs import Classes, show_dispatch
from peripaton.explain.recording import Block, Passage, Recording, ShownTable
from peripaton.explain.shown import AMBIGUOUS, DISPATCH_COLUMNS, DispatchRow
from peripaton.playground.frames import runs_of
from peripaton.playground.places import EditorPlaces
from peripaton.playground.request import Json


def dispatch_diagram(classes: Classes, places: EditorPlaces) -> Json:
    """Classes are in pre-order, and are referred to by their positions in that list."""
    tree = classes.hierarchy(classes.own).classes
    position: dict[AnyClass | None, int] = {cls: index for index, cls in enumerate(tree)}

    def shown(*chosen: AnyClass) -> list[Block]:
        show_dispatch(recording := Recording(), classes, chosen)
        return recording.blocks

    def described(row: DispatchRow) -> Json:
        visitor, acceptor = row.pair
        choice = visitor.dispatch(acceptor)
        return {
            "cells": [row.visitor, row.acceptor, row.chosen, row.why],
            "warning": AMBIGUOUS if row.is_ambiguous else None,
            "visitorPath": [position[visitor], position[choice.owner]],
            "acceptorPath": [position[acceptor], position[choice.accepted]],
            "method": places.range(row.method),
            "search": _prose(shown(visitor, acceptor)),
        }

    blocks = shown()
    tables = [block for block in blocks if isinstance(block, ShownTable)]
    return {
        "classes": [
            {
                "name": classes.naming(cls),
                "parent": position.get(cls.parent),
                "members": members_of(classes.naming, cls),
            }
            for cls in tree
        ],
        "columns": DISPATCH_COLUMNS,
        "rows": [described(row) for table in tables for row in table.rows],
        "notes": _prose(blocks),
    }


def _prose(blocks: Sequence[Block]) -> list[tuple[str, str | None]]:
    passages = [block for block in blocks if isinstance(block, Passage)]
    return [run for passage in passages for run in [*runs_of(passage), ("\n", None)]]
