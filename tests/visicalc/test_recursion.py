"""Deep recursion works from any thread and endangers no other.

A failure here would kill the interpreter, so each scenario runs in a process of its own.
"""

import ast
import sys
import threading
from textwrap import dedent

import pytest

from tests.support import ROOT, cli, process
from visicalc.limits.large_stack import on_large_stack
from visicalc.limits.recursion import deep_recursion

HOST = """
import json, sys, threading
from visicalc.limits.recursion import deep_recursion, own_the_process

def reach(depth=0):
    try:
        return reach(depth + 1)
    except RecursionError:
        return depth

def descend(depth, action=int):
    return descend(depth - 1, action) if depth else action()

def elsewhere(action):
    results = []
    thread = threading.Thread(target=lambda: results.append(action()))
    thread.start()
    thread.join()
    return results[0]

def is_c_stack_guarded():
    try:
        json.loads("[" * 200_000)
    except RecursionError:
        return True
"""

WITHOUT_CTYPES = {
    "missing": "import sys; sys.modules['ctypes'] = None",
    "forbidden": "import sys; sys.addaudithook(lambda event, _: 'ctypes' in event and 1 / 0)",
    "another layout": "import visicalc.limits.recursion as r; r._INTS_SEARCHED = 4",
}

SUM = "def sum = fn n -> if n = 0 then 0 else n + (sum n - 1)"


def host(scenario, before=""):
    """What a scenario prints, as words."""
    status, stdout, stderr = process(
        sys.executable, "-c", before + HOST + dedent(scenario), cwd=ROOT
    )
    assert (status, stderr) == (0, "")
    return stdout.split()


def reach(depth=0):
    try:
        return reach(depth + 1)
    except RecursionError:
        return depth


def test_other_threads_keep_their_limit():
    scenario = """
        usual = elsewhere(reach)
        with deep_recursion():
            print(descend(5000, lambda: elsewhere(reach)) == usual, elsewhere(is_c_stack_guarded))
            print(sys.getrecursionlimit())
    """
    assert host(scenario) == ["True", "True", "1000"]


@pytest.mark.parametrize("first", ["", "own_the_process()"], ids=["guest", "owner"])
def test_a_thread_that_is_deep_survives_the_end_of_anothers_block(first):
    scenario = f"""
        {first}
        is_deep, may_go_on = threading.Event(), threading.Event()

        def wait():
            is_deep.set()
            may_go_on.wait()
            print(descend(100))

        def work():
            with deep_recursion():
                descend(5000, wait)

        with deep_recursion():
            (thread := threading.Thread(target=work)).start()
            is_deep.wait()
        may_go_on.set()
        thread.join()
        with deep_recursion():
            pass
        print(sys.getrecursionlimit())
    """
    assert host(scenario) == ["0", "1000"]


def test_the_host_may_change_the_limit_while_we_are_deep():
    scenario = """
        def go_on():
            elsewhere(lambda: sys.setrecursionlimit(500))
            return descend(100)

        with deep_recursion():
            print(descend(5000, go_on))
        print(490 < reach() < 500)
    """
    assert host(scenario) == ["0", "True"]


def test_a_million_nested_invocations_work_on_a_small_thread():
    scenario = f"""
        import peripaton
        total = peripaton.evaluate({SUM + " sum"!r})
        threading.stack_size(256 * 1024)
        print(elsewhere(lambda: total(1_000_000)))
    """
    assert host(scenario) == ["500000500000"]


def test_no_call_from_python_sets_the_process_wide_limit(tmp_path):
    (tmp_path / "sum.per").write_text(SUM)
    module = tmp_path / "standalone.py"
    assert cli("translate", "--to", "python", "-o", module, ROOT / "examples/peano.vc").status == 0
    scenario = f"""
        import ast, runpy, peripaton
        from peripaton.adaptive import ClassGraph, compile_traversal
        sys.setrecursionlimit = threading.stack_size = None
        print(peripaton.load({str(tmp_path / "sum.per")!r}).sum(5000))
        names = compile_traversal("Name", ClassGraph.of(ast.AST))
        print(len(names.select(ast.parse("a + b"))))
        standalone = runpy.run_path({str(module)!r})
        with standalone["deep_recursion"]():
            print(descend(5000), elsewhere(is_c_stack_guarded))
    """
    assert host(scenario) == ["12502500", "2", "0", "True"]


def test_the_command_does_not_pay_for_ctypes():
    scenario = f"""
        from peripaton.cli.main import main
        sys.argv[1:] = ["run", "-e", {SUM + " (sum 5000)"!r}]
        try:
            main()
        except SystemExit:
            print("ctypes" in sys.modules)
    """
    assert host(scenario) == ["12502500", "False"]


@pytest.mark.parametrize("before", WITHOUT_CTYPES.values(), ids=WITHOUT_CTYPES)
def test_without_the_count_the_limit_is_raised_only_where_that_is_safe(before):
    scenario = """
        import warnings

        def beside_another_thread():
            with warnings.catch_warnings(record=True) as caught:
                try:
                    with deep_recursion():
                        print(elsewhere(is_c_stack_guarded))
                        return descend(5000)
                except RecursionError:
                    return caught[0].category.__name__

        with deep_recursion():
            print(descend(5000))
        print(elsewhere(beside_another_thread), sys.getrecursionlimit())
    """
    beside = "RuntimeWarning" if sys.version_info < (3, 12) else "0"
    assert host(scenario, before) == ["0", "True", beside, "1000"]


def test_the_largest_of_nested_requests_holds_and_all_is_given_back():
    usual = reach()
    with deep_recursion(300):
        with deep_recursion(100):
            assert reach() == usual + 300
        with pytest.raises(KeyboardInterrupt), deep_recursion(500):
            assert reach() == usual + 500
            raise KeyboardInterrupt
        assert reach() == usual + 300
    assert reach() == usual


def test_an_interrupt_while_the_room_is_given_back_leaves_none():
    def interrupt(frame, *_):
        if frame.f_code.co_name == "resize":
            raise KeyboardInterrupt

    usual, tracer = reach(), sys.gettrace()
    with pytest.raises(KeyboardInterrupt), deep_recursion(300):
        sys.settrace(interrupt)
    sys.settrace(tracer)
    assert reach() == usual


def test_blocks_may_end_out_of_order():
    usual = reach()
    first, second = deep_recursion(300), deep_recursion(200)
    first.__enter__()
    second.__enter__()
    first.__exit__(None, None, None)
    assert reach() == usual + 200
    second.__exit__(None, None, None)
    assert reach() == usual


def test_a_block_may_outlive_its_thread():
    usual, block = reach(), deep_recursion(300)
    (thread := threading.Thread(target=block.__enter__)).start()
    thread.join()
    block.__exit__(None, None, None)
    assert reach() == usual


def test_python_still_compiles_under_a_vast_request():
    with deep_recursion(10**30):
        assert eval("1 + 2") == 3


def test_a_large_stack_gives_results_and_errors_and_leaves_the_process_as_it_was():
    def settings():
        return sys.getrecursionlimit(), threading.stack_size()

    before = settings()
    with pytest.raises(SyntaxError):
        on_large_stack(lambda: ast.parse(")"))
    assert on_large_stack(reach) > 100_000
    assert settings() == before
