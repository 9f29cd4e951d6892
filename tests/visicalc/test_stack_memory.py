"""Runaway recursion with large frames stops before it has filled the memory."""

import gc
import signal
import sys
from contextlib import suppress

import pytest

from tests.support import cli, run_standalone
from translators.python.meter import Meter
from visicalc.limits import stack_memory
from visicalc.limits.recursion import deep_recursion

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="needs Linux's account of memory")

# Each level builds values, or the limit on depth could come before the timer had fired.
RUNAWAY = f"""S : visitor {{ p; q; }} W : visitor {{ (visitor -> new S[
{"new S[acceptor, " * 10}acceptor{"]" * 10},
(acceptor acceptor)]) }} (new W[] new W[])"""


@pytest.fixture(autouse=True)
def no_collector_callbacks():
    """Hypothesis gives the collector a callback, in which a stop would be lost."""
    callbacks, gc.callbacks[:] = gc.callbacks[:], []
    yield
    gc.callbacks[:] = callbacks


@pytest.fixture
def growing_memory(monkeypatch):
    """Every look finds 1 GiB more, on a machine that has none to spare."""
    sizes = iter(range(0, 2**60, 2**30))
    monkeypatch.setattr(stack_memory, "_resident_bytes", lambda: next(sizes))
    monkeypatch.setattr(stack_memory, "_free_bytes", lambda: 0)


def at_depth(depth):
    return lambda other: depth > other


@pytest.mark.parametrize("language", ["visicalc", "peripaton"])
@pytest.mark.parametrize("options", [[], ["--max-depth", 2_000_000], ["--engine", "reference"]])
def test_a_full_stack_is_a_depth_limit(growing_memory, language, options):
    status, _, stderr = cli("run", *options, "--from", language, "-e", RUNAWAY)
    assert status == 3
    assert stderr.startswith("<inline>:3:1: error: reached the depth limit: ")
    assert "the call above" in stderr
    assert signal.getsignal(signal.SIGVTALRM) is signal.SIG_DFL


def test_a_standalone_module_stops_too():
    module = cli("translate", "--from", "visicalc", "--to", "python", "-e", RUNAWAY).stdout
    status, _, stderr = run_standalone(
        module.replace("= 1600 * 2**20", "= -1").replace("= 512 * 2**20", "= 2**70")
    )
    assert (status, "fill the memory" in stderr) == (3, True)


@pytest.fixture
def look(monkeypatch):
    """Makes the timer fire now, and never by itself, on a stack that is always full."""
    monkeypatch.setattr(stack_memory.StackGauge, "is_full", lambda *_: True)
    monkeypatch.setattr(stack_memory, "_SECONDS_BETWEEN_LOOKS", 3600)

    def look():
        seconds_left, _ = signal.setitimer(signal.ITIMER_VIRTUAL, 0)
        assert seconds_left
        signal.raise_signal(signal.SIGVTALRM)

    return look


def test_a_stop_that_a_finaliser_swallows_comes_again(look):
    with stack_memory.watched_stack():
        with suppress(stack_memory.StackFull):
            look()
        with pytest.raises(stack_memory.StackFull):
            look()
    assert signal.getitimer(signal.ITIMER_VIRTUAL) == (0, 0)


def test_a_stop_under_way_is_not_interrupted(look):
    with pytest.raises(MemoryError), stack_memory.watched_stack():
        try:
            raise MemoryError
        finally:
            look()


def test_only_what_is_gained_under_a_deep_stack_counts(growing_memory):
    gauge = stack_memory.StackGauge(100)
    depths = [5, 5, 5, 20_000, 5, 20_000, 20_000]
    assert [gauge.is_full(at_depth(each)) for each in depths] == [False] * 6 + [True]


def test_a_million_invocations_may_take_what_the_machine_has(growing_memory, monkeypatch):
    monkeypatch.setattr(stack_memory, "_free_bytes", lambda: 2**33)
    gauge = stack_memory.StackGauge(2_000_000)
    assert not any(gauge.is_full(at_depth(1_000_000)) for _ in range(5))
    assert gauge.is_full(at_depth(1_000_001))


def test_a_higher_limit_on_depth_brings_more_memory(growing_memory):
    gauge = stack_memory.StackGauge(4_000_000)
    assert [gauge.is_full(at_depth(20_000)) for _ in range(5)] == [False] * 4 + [True]


def test_a_deep_run_stops_just_short_of_a_cap(monkeypatch, engine):
    monkeypatch.setattr(stack_memory, "_room_under_cap", lambda: 2**20)
    outcome = cli("run", "--engine", engine, "-e", RUNAWAY)
    assert outcome == (3, "", "peripaton: error: reached the memory limit\n")


def test_no_room_for_a_frame_is_a_lack_of_memory():
    with pytest.raises(MemoryError), deep_recursion():
        raise SystemError("error return without exception set")


def test_the_meter_can_leave_its_handler_with_no_memory():
    assert len(Meter.invoke.__code__.co_code) // 2 <= 256


@pytest.mark.parametrize(("one_in", "is_deeper"), [(1, True), (2, True), (4, False)])
def test_only_the_frames_that_are_invocations_count(monkeypatch, one_in, is_deeper):
    monkeypatch.setattr(stack_memory, "_PROMISED_DEPTH", 10_000)

    def is_invocation(frame):
        return frame.f_locals.get("levels", 1) % one_in == 0

    def down(levels):
        if levels:
            return down(levels - 1)
        return stack_memory._is_python_deeper_than(10_000, is_invocation)

    with deep_recursion():
        assert down(30_000) is is_deeper
