"""The compiled engine for Peripaton: links compiled modules, runs them and explains failures."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from itertools import islice
from typing import TYPE_CHECKING, Any, TypeVar

from peripaton.compiler.build import Built, ModuleBuilder
from peripaton.compiler.linking import Exports, ModuleCode
from peripaton.frontend.imports import nearest_first, with_dependencies
from peripaton.frontend.symbols import SymbolKey, constant_key
from peripaton.halting import Halted, blaming_input, run_error
from peripaton.runtime.calls import FRAMES_PER_INVOCATION
from peripaton.runtime.failures import SYMPTOMS, diagnose
from peripaton.runtime.primitives import World
from peripaton.runtime.streams import STANDARD_STREAMS, Streams
from peripaton.runtime.values import Halt, class_name, name_in_errors
from peripaton.stdlib_files import PRIMITIVES_SOURCE
from translators.python.engine import CodeRunner
from translators.python.meter import needs_meter
from translators.python.stack import is_waiting
from translators.python.units import CodeUnit
from visicalc.diagnostics import Error
from visicalc.limits import DEFAULT_LIMITS, Limits, deep_syntax, out_of_memory
from visicalc.source import Source, Span

if TYPE_CHECKING:
    from peripaton.frontend.modules import CheckedModule, Constant

Importer = TypeVar("Importer", Built, "CheckedModule")


class CompiledEngine(CodeRunner):
    is_invocation = staticmethod(is_waiting)

    def __init__(
        self,
        limits: Limits = DEFAULT_LIMITS,
        arguments: Sequence[str] = (),
        *,
        is_guest: bool = False,
        streams: Streams = STANDARD_STREAMS,
    ) -> None:
        super().__init__(limits, is_guest=is_guest)
        self.world = World(arguments, streams)
        if needs_meter(limits):
            self.world.invoke = self.meter.invoke_for_primitive
        primitives = {constant_key(name): value for name, value in self.world.primitives.items()}
        self.exports: dict[Source, Exports] = {PRIMITIVES_SOURCE: primitives}
        """Of each module whose constants are all set."""
        self._mains: dict[Source, Callable[[], Any]] = {}

    def run(self, action: Callable[[], Any], *, is_brief: bool = False) -> Any:
        with blaming_input():
            return super().run(action, is_brief=is_brief)

    def run_source(self, source: Source, *, main: bool = True) -> Any:
        with deep_syntax(Span(source, 0, 0)):
            built = ModuleBuilder(metered=needs_meter(self.limits)).build(source)
        return self._run_program(built, lambda each: each.code, main=main)

    def run_module(self, module: CheckedModule, *, main: bool = True) -> Any:
        from peripaton.compiler.compilation import compile_module

        metered = needs_meter(self.limits)
        return self._run_program(
            module, lambda each: compile_module(each, metered=metered), main=main
        )

    def value_of(self, constant: Constant) -> Any:
        return self.exports[constant.span.source][constant_key(constant.name)]

    def explain(self, error: Exception) -> Error | None:
        if isinstance(error, Halt):
            return Halted(error.message, error.status)
        try:
            diagnosis = diagnose(error) if isinstance(error, SYMPTOMS) else None
        except MemoryError:  # It repeats the operation that failed.
            return out_of_memory()
        if diagnosis:
            fault, stop = diagnosis
            return run_error(fault, stop.place, stop.calls)
        return super().explain(error)

    def class_name(self, value: Any) -> str:
        return class_name(value)

    def visitor_name(self, value: Any) -> str:
        return name_in_errors(value)

    def _run_program(
        self, program: Importer, code_of: Callable[[Importer], ModuleCode], *, main: bool = True
    ) -> Any:
        new = with_dependencies(program, skip=lambda each: each.source in self.exports)
        codes = [code_of(each) for each in new]
        if any(code.keeps_callers for code in codes):
            # For every engine, since Python can pass this code's values to any of them.
            CompiledEngine.frames_per_invocation = FRAMES_PER_INVOCATION

        def action() -> Any:
            for module, code in zip(new, codes, strict=True):
                needed = islice(nearest_first(module), code.modules_needed)
                self._define(code, *[each.source for each in needed])
            return self._mains[program.source]() if main else None

        return self.run(action)

    def _define(self, code: ModuleCode, source: Source, *others: Source) -> None:
        namespace = code.link([self.exports.get(each, {}) for each in (source, *others)])
        namespace.update(_world=self.world, _meter=self.meter)
        CodeUnit._make(code.unit).load(source, namespace, others)
        namespace["define"]()
        self.exports[source] = {
            SymbolKey(kind, name): namespace[global_name]
            for global_name, kind, name in code.exports
        }
        self._mains[source] = namespace["main"]
