"""How many processes search, and that their results keep the order of the files."""

import concurrent.futures
import os
import sys

import pytest

from peripaton.scanning import workers
from peripaton.scanning.workers import results_in_order, worker_count

LARGE = [10**7] * 200


@pytest.fixture
def many_cores(monkeypatch):
    monkeypatch.setattr(workers, "_cores", lambda: 128)


@pytest.mark.parametrize("jobs", [None, 0, 100])
def test_windows_has_at_most_61_workers(many_cores, monkeypatch, jobs):
    assert worker_count(jobs, LARGE) > 61 or sys.platform == "win32"
    monkeypatch.setattr(sys, "platform", "win32")
    assert worker_count(jobs, LARGE) == 61


def test_workers_start_only_where_they_pay(many_cores):
    assert worker_count(None, [1000] * 100) == 1
    assert 1 < worker_count(None, [10_000] * 300) < 128
    assert worker_count(None, LARGE[:3]) == 3
    assert worker_count(4, [0] * 100) == 4


def test_every_file_has_its_result_in_order(write):
    files = {f"{number}.py": "x" * (number % 7 * 1000) for number in range(50)}
    write(files)
    assert list(results_in_order(str, [*files, "missing.py"], 2)) == list(map(str, range(51)))


def test_a_system_without_process_pools(monkeypatch):
    def refuse(*arguments, **options):
        raise OSError(38, "Function not implemented")

    monkeypatch.setattr(concurrent.futures, "ProcessPoolExecutor", refuse)
    assert list(results_in_order(lambda _: os.getpid(), ["a", "b"], 2)) == [os.getpid()] * 2
