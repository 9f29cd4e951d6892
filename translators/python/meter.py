"""Exact limits for the compiled engine. Only code that is compiled `metered` pays for them."""

from __future__ import annotations

from typing import Any

from translators.python.runtime import visitor
from translators.python.stack import placeless_site
from visicalc.limits import Limits
from visicalc.source import Span


class OutOfSteps(Exception):
    pass


def needs_meter(limits: Limits) -> bool:
    return limits.max_steps is not None or limits.max_depth is not None


class Meter:
    """Makes every invocation of a run, and counts its steps and depth."""

    def __init__(self, limits: Limits) -> None:
        self.limits = limits
        self.restart()

    def restart(self) -> None:
        self._steps_left = -1 if self.limits.max_steps is None else self.limits.max_steps
        self._depth_left = self.limits.depth
        self.unwound: list[Span] = []
        """After too deep a run, the places of its invocations, innermost first."""

    def invoke(self, _call: tuple[Any, Any, Any, Any]) -> Any:
        """Makes an invocation and the tail calls that it leads to. `stack` reads `_call`.

        Keep it short. To leave an exception handler that lies past instruction 256, CPython must
        allocate an integer, and if memory has run out it retries for ever.
        """
        self._depth_left -= 1
        site = _call[3]
        try:
            while True:
                this, acceptor, extras, _ = _call
                chosen = self._allow_step(this, acceptor)
                if chosen is None:
                    result = (
                        this.visit(acceptor) if extras is None else this.visit(acceptor, extras)
                    )
                elif extras is None:
                    result = chosen(acceptor, this)
                else:
                    result = chosen(acceptor, this, extras)
                if type(result) is not tuple:
                    self._depth_left += 1
                    return result
                _call = result
        except RecursionError as error:
            # A traceback would hold more memory than the frames did, so only places are kept.
            if site[0]:
                self.unwound.append(site[0])
            raise error.with_traceback(None) from None

    def invoke_for_primitive(self, this: Any, acceptor: Any) -> Any:
        """An invocation that counts as the primitive's tail call. Its failure may be caught."""
        depth_left = self._depth_left
        self._depth_left += 1
        try:
            return self.invoke((this, acceptor, None, placeless_site(0)))
        finally:
            self._depth_left = depth_left

    def _allow_step(self, this: Any, acceptor: Any) -> Any:
        """The method that dispatch chooses, or None for a visitor that needs no table."""
        if self._steps_left == 0:
            raise OutOfSteps
        self._steps_left -= 1
        if self._depth_left < 0:
            raise RecursionError
        table = this._methods if isinstance(this, visitor) else visitor._methods
        return None if table is None else table[type(acceptor)]
