"""The compiled engine: runs generated code, and turns what goes wrong into diagnostics."""

from __future__ import annotations

import gc
import sys
from collections.abc import Callable, Sequence
from types import ModuleType
from typing import Any

from translators.python import runtime
from translators.python.meter import Meter, OutOfSteps, needs_meter
from translators.python.runtime import FellThrough
from translators.python.stack import find_stop, is_no_trampoline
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

_AMPLE_FRAMES = 10
"""For each invocation of metered code, so that the meter reaches its limit before Python does."""

_RARE_FULL_COLLECTIONS = 1500
"""The collector's third threshold: with the usual other two, about twelve million new objects."""


def runtime_namespace(modules: Sequence[ModuleType]) -> dict[str, Any]:
    """The globals that generated code starts with; a standalone module has the same."""
    everything = {name: value for module in modules for name, value in vars(module).items()}
    return {name: value for name, value in everything.items() if not name.startswith("__")}


class CodeRunner:
    """Calls generated code within one run's limits. A language extends `explain`."""

    frames_per_invocation = 2
    """The most Python frames that an invocation takes in code that is not metered."""

    is_invocation = staticmethod(is_no_trampoline)
    """Tells the frames that count towards the depth."""

    def __init__(self, limits: Limits = DEFAULT_LIMITS, *, is_guest: bool = False) -> None:
        """A guest in another program leaves its signals alone, so it cannot watch the memory."""
        self.limits = limits
        self.meter = Meter(limits)
        self._is_guest = is_guest

    def run(self, action: Callable[[], Any], *, is_brief: bool = False) -> Any:
        """Calls generated code with a fresh allowance of steps and depth.

        Room for frames takes a few microseconds, which a guest saves if the action `is_brief`.
        """
        self.meter.restart()
        depth, is_metered = self.limits.depth, needs_meter(self.limits)
        # Without a meter the limit falls on Python's frames, and half of the depth is promised.
        frames = depth * _AMPLE_FRAMES if is_metered else depth * self.frames_per_invocation // 2
        was_strict = runtime.is_strict.set(self.limits.strict)
        # Python 3.11 collects garbage even as it unwinds the stack. After runaway recursion, its
        # full collections would go over the millions of frames in the traceback again and again.
        young, middle, full = gc.get_threshold()
        postpones = sys.version_info < (3, 12) and full < _RARE_FULL_COLLECTIONS
        try:
            if postpones:
                gc.set_threshold(young, middle, _RARE_FULL_COLLECTIONS)
            with recursion.deep_recursion(frames):
                if self._is_guest:
                    return action() if is_brief else runtime.with_frame_room(action)
                limits_depth = frames > depth and not is_metered
                with stack_memory.watched_stack(
                    depth, self.is_invocation, limits_depth=limits_depth
                ):
                    return runtime.with_frame_room(action)
        except Exception as error:
            explained = self.explain(error)
            if explained is None:
                raise
        finally:
            runtime.is_strict.reset(was_strict)
            if postpones and gc.get_threshold() == (young, middle, _RARE_FULL_COLLECTIONS):
                gc.set_threshold(young, middle, full)
        # Raised outside the handler, so that its context does not keep millions of frames alive.
        raise explained

    def explain(self, error: Exception) -> Error | None:
        """The user's error behind a Python exception, if there is one."""
        if isinstance(error, MemoryError):
            return out_of_memory()
        if not isinstance(error, RecursionError | OutOfSteps | FellThrough):
            return None
        place, _, _, calls = find_stop(error, with_operands=False)
        if isinstance(error, FellThrough):
            visitor = error.name or self.visitor_name(error.this)
            return fell_through(visitor, self.class_name(error.acceptor), place, calls)
        if isinstance(error, OutOfSteps):
            return out_of_steps(self.limits.max_steps or 0, place, calls)
        if self.meter.unwound:
            place, *calls = self.meter.unwound
        if isinstance(error, stack_memory.StackFull):
            return stack_full(place, calls)
        if needs_meter(self.limits):
            return too_deep(self.limits.depth, place, calls)
        # Nothing counted invocations, so the run may have stopped short of the limit, or past it.
        del calls[: max(len(calls) - self.limits.depth, 0)]
        return too_deep(len(calls) or self.limits.depth, place, calls)

    def class_name(self, value: Any) -> str:
        return str(value._name)

    def visitor_name(self, value: Any) -> str:
        return self.class_name(value)


def run_unit(unit: CodeUnit, source: Source, limits: Limits = DEFAULT_LIMITS) -> Any:
    """The value of a VisiCalc program that was compiled for these limits."""
    engine = CodeRunner(limits)
    namespace = runtime_namespace(RUNTIME)
    namespace["_meter"] = engine.meter
    unit.load(source, namespace)
    return engine.run(namespace["main"])
