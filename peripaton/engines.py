"""The interface of the two engines, and the choice between them."""

from __future__ import annotations

from collections.abc import Sequence
from typing import TYPE_CHECKING, Any, Protocol

from peripaton.runtime.streams import STANDARD_STREAMS, Streams
from visicalc.limits import DEFAULT_LIMITS, Limits
from visicalc.source import Source

if TYPE_CHECKING:
    from peripaton.frontend.modules import CheckedModule, Constant


class Engine(Protocol):
    """Runs modules in one world, where each module's constants are set once."""

    def run_source(self, source: Source) -> Any:
        """Loads a program and runs it. Gives its main expression's value, or else `Unit`."""

    def run_module(self, module: CheckedModule) -> Any:
        """As `run_source`, for a module that is checked already. The limits start afresh."""

    def value_of(self, constant: Constant) -> Any:
        """The value of a constant of a module that has run."""


def start_engine(
    limits: Limits = DEFAULT_LIMITS,
    arguments: Sequence[str] = (),
    *,
    reference: bool = False,
    streams: Streams = STANDARD_STREAMS,
) -> Engine:
    if reference:
        from peripaton.reference.machine import Machine

        return Machine(limits, arguments, streams=streams)
    from peripaton.compiler.engine import CompiledEngine

    return CompiledEngine(limits, arguments, streams=streams)
