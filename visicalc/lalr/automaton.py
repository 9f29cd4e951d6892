"""Runs lark's LALR tables over our tokens.

lark reads the grammar, builds the tables and supplies the callbacks that build each rule's value.
Its own parsing loop is slow in two ways: it looks every rule up through a `__hash__` written in
Python, and it calls a callback even for a unit rule such as `sum: product`. This loop avoids both.

The tables are private to lark. tests/visicalc/test_lark_internals.py lists what we assume of them,
and pyproject.toml allows only the releases on which that was tested.
"""

from __future__ import annotations

from collections.abc import Callable
from typing import Any, TypeAlias

import lark

from visicalc.lalr.scanner import END, Token

_Build: TypeAlias = Callable[[list[Any]], Any]
_Reduction: TypeAlias = tuple[str, int, _Build | None]
"""A rule's left side, the length of its right side, and its callback (None for a unit rule)."""


class ParseTables:
    def __init__(self, grammar: lark.Lark) -> None:
        conf: Any = grammar.parse_interactive().parser_state.parse_conf
        self.start: int = conf.start_state
        self.end: int = conf.end_state
        self.rows: list[dict[str, Any] | None] = [None] * len(conf.states)
        """For each state, the next state or reduction for each symbol. Filled in on first use."""
        self._states = conf.states
        self._reductions: dict[Any, _Reduction] = {
            rule: (str(rule.origin.name), len(rule.expansion), _unless_unit_rule(rule, build))
            for rule, build in conf.callbacks.items()
        }

    def row(self, state: int) -> dict[str, Any]:
        if (row := self.rows[state]) is None:
            row = self.rows[state] = {
                str(symbol): target if isinstance(target, int) else self._reductions[target]
                for symbol, (_, target) in self._states[state].items()
            }
        return row


def _unless_unit_rule(rule: Any, build: _Build) -> _Build | None:
    """None if the rule just passes on the value of its one part, as lark's `?rule` does.

    A terminal or a `_rule` still needs the callback, which may filter it out or inline it.
    """
    options, parts = rule.options, rule.expansion
    passes_on = options.expand1 and not rule.alias and not options.empty_indices and len(parts) == 1
    return None if passes_on and not (parts[0].is_term or parts[0].name[0] == "_") else build


class Automaton:
    """One parse. Nothing recurses, so a tree may be of any height."""

    def __init__(self, tables: ParseTables) -> None:
        self.values: list[Any] = []
        """The value stack of tokens and subtrees. After `END` it holds only the result."""
        self._tables = tables
        self._rows = [tables.row(tables.start)]

    def feed(self, token: Token) -> bool:
        """Reduces as far as `token` allows, and shifts it. False on a syntax error."""
        tables, rows, values, kind = self._tables, self._rows, self.values, token.type
        known = tables.rows
        while (action := rows[-1].get(kind)) is not None:
            if type(action) is int:
                rows.append(known[action] or tables.row(action))
                values.append(token)
                return True
            symbol, size, build = action
            if build is None:
                rows.pop()
            elif size:
                values[-size:] = (build(values[-size:]),)
                del rows[-size:]
            else:
                values.append(build([]))
            state = rows[-1][symbol]
            if state == tables.end and kind == END:
                return True
            rows.append(known[state] or tables.row(state))
        return False

    def would_take(self, terminal: str) -> bool:
        """Whether `feed` would accept this terminal. The parse is not changed.

        LALR merges look-ahead sets, so a row may allow a reduction that leads to an error. We
        therefore simulate the reductions, on a copy of the top of the stack.
        """
        height, top = len(self._rows) - 1, [self._rows[-1]]
        while (action := top[-1].get(terminal)) is not None:
            if isinstance(action, int):
                return True
            symbol, size, _ = action
            for _ in range(size):
                top.pop()
                if not top:
                    height -= 1
                    top.append(self._rows[height])
            state = top[-1][symbol]
            if state == self._tables.end and terminal == END:
                return True
            top.append(self._tables.row(state))
        return False
