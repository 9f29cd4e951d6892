"""The compiled engine: runs generated code, and turns what goes wrong into diagnostics."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from contextlib import nullcontext
from types import ModuleType
from typing import Any

from translators.python import runtime
from translators.python.meter import FellThrough, Meter, OutOfSteps, needs_meter
from translators.python.stack import find_stop
from translators.python.units import CodeUnit
from visicalc import dispatch
from visicalc.diagnostics import Error, wording
from visicalc.limits import (
    DEFAULT_LIMITS,
    Limits,
    fell_through,
    out_of_memory,
    out_of_steps,
    recursion,
    stack_full,
    stack_memory,
    too_deep,
)
from visicalc.source import Source

RUNTIME = (wording, dispatch, recursion, stack_memory, runtime)
"""The modules that generated code runs on, each after those that it imports."""


def runtime_namespace(modules: Sequence[ModuleType]) -> dict[str, Any]:
    """The globals that generated code starts with; a standalone module has the same."""
    everything = {name: value for module in modules for name, value in vars(module).items()}
    return {name: value for name, value in everything.items() if not name.startswith("__")}


class CodeRunner:
    """One run's limits, and the only door into generated code. A language extends `explain`."""

    def __init__(self, limits: Limits = DEFAULT_LIMITS, *, is_guest: bool = False) -> None:
        """A guest in another program leaves its signals alone, so it cannot watch the memory."""
        self.limits = limits
        self.meter = Meter(limits)
        self._watch = nullcontext if is_guest else stack_memory.watched_stack

    def run(self, action: Callable[[], Any]) -> Any:
        """Calls generated code with a fresh allowance of steps and depth."""
        self.meter.restart()
        # An invocation takes one Python frame or two. Unmetered, the frames are what is limited.
        frames = self.limits.depth * (2 if needs_meter(self.limits) else 1)
        try:
            with recursion.deep_recursion(frames), self._watch(self.limits.depth):
                return action()
        except Exception as error:
            explained = self.explain(error)
            if explained is None:
                raise
        # Raised out here, it does not keep millions of frames alive as its context.
        raise explained

    def explain(self, error: Exception) -> Error | None:
        """The user's error behind a Python exception, if there is one."""
        if isinstance(error, MemoryError):
            return out_of_memory()
        if not isinstance(error, RecursionError | OutOfSteps | FellThrough):
            return None
        place, _, operands, calls = find_stop(error, with_operands=False)
        if isinstance(error, FellThrough):
            visitor, acceptor, _ = operands
            return fell_through(self.class_name(visitor), self.class_name(acceptor), place, calls)
        if isinstance(error, OutOfSteps):
            return out_of_steps(self.limits.max_steps or 0, place, calls)
        if self.meter.unwound:
            place, *calls = self.meter.unwound
        if isinstance(error, stack_memory.StackFull):
            return stack_full(place, calls)
        if needs_meter(self.limits):
            return too_deep(self.limits.depth, place, calls)
        # Frames ran out, not invocations, so the run may have got less far, or a little further.
        del calls[: max(len(calls) - self.limits.depth, 0)]
        return too_deep(len(calls) or self.limits.depth, place, calls)

    def class_name(self, value: Any) -> str:
        return str(value._name)


def run_unit(unit: CodeUnit, source: Source, limits: Limits = DEFAULT_LIMITS) -> Any:
    """The value of a VisiCalc program that was compiled as `needs_meter(limits)` asks."""
    engine = CodeRunner(limits)
    namespace = runtime_namespace(RUNTIME)
    namespace["_meter"] = engine.meter
    unit.load(source, namespace)
    return engine.run(namespace["main"])
