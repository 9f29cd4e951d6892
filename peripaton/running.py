"""Runs a whole program on the chosen engine, and prints its value."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from functools import partial
from typing import TYPE_CHECKING, Any, NamedTuple

from peripaton.compiler.cache import compilation_key, load_compiled, store_compiled
from peripaton.console import report
from peripaton.runtime.streams import STANDARD_STREAMS, Streams
from translators.lambda_calculus.notation import Warn
from translators.python.engine import run_unit
from translators.python.meter import needs_meter
from translators.python.runtime import show
from translators.python.units import CodeUnit
from visicalc.diagnostics import Diagnostic, Error, LimitError
from visicalc.limits import DEFAULT_LIMITS, Limits
from visicalc.source import Source

if TYPE_CHECKING:
    from visicalc.checker import CheckedProgram


class RunSettings(NamedTuple):
    limits: Limits = DEFAULT_LIMITS
    arguments: Sequence[str] = ()
    reference: bool = False
    """Whether to use the reference engine, and not the compiled one."""
    streams: Streams = STANDARD_STREAMS

    def run_peripaton(self, source: Source) -> None:
        from peripaton.engines import start_engine
        from peripaton.runtime.printing import print_result

        engine = start_engine(
            self.limits, self.arguments, reference=self.reference, streams=self.streams
        )
        print_result(engine.run_source(source), self.streams.stdout)

    def run_visicalc(
        self,
        source: Source,
        notation: str,
        read: Callable[[Source, Warn], CheckedProgram],
        limit_hint: Callable[[], str] | None = None,
    ) -> None:
        """Runs the program that `read` makes of `source`. `notation` names `read` in the cache."""
        run: Callable[[], Any]
        if self.reference:
            from visicalc.semantics import evaluate, show_value

            run = partial(evaluate, read(source, self.warn), self.limits)
        else:
            run = partial(run_unit, self._compiled(source, notation, read), source, self.limits)
        try:
            value = run()
        except LimitError as error:
            if limit_hint is None:
                raise
            raise LimitError(error.diagnostics[0]._replace(hint=limit_hint())) from None
        print(show_value(value) if self.reference else show(value), file=self.streams.stdout)

    def _compiled(
        self, source: Source, notation: str, read: Callable[[Source, Warn], CheckedProgram]
    ) -> CodeUnit:
        metered = needs_meter(self.limits)
        key = compilation_key(source, notation, metered, self.limits.strict)
        if cached := load_compiled(key):
            return CodeUnit(*cached)
        from translators.python.calculus import compile_program

        warnings: list[Diagnostic] = []
        try:
            unit = compile_program(
                read(source, warnings.append), metered=metered, strict=self.limits.strict
            )
        finally:
            for warning in warnings:
                self.warn(warning)
        if not warnings:  # A run from the cache does not read the source, and would not warn.
            store_compiled(key, tuple(unit))
        return unit

    def warn(self, warning: Diagnostic) -> None:
        report(Error(warning), self.streams.stderr)
