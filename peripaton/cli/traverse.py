"""`peripaton traverse`: searches Python files with an adaptive traversal, or prints its code."""

from __future__ import annotations

import argparse
import ast
import json
import os
import signal
import sys
import time
from collections.abc import Generator, Sequence
from contextlib import closing
from functools import reduce
from importlib import import_module
from typing import NamedTuple

from peripaton.adaptive import ClassGraph, Traversal, compile_traversal
from peripaton.adaptive.searching import PYTHON_SUFFIXES, Match, read_python, search
from peripaton.adaptive.traversal import LANGUAGES, MODES, WRAPPERS
from peripaton.cli.inputs import UsageError, count
from peripaton.console import report, wants_colour
from visicalc.diagnostics import Diagnostic, Error
from visicalc.diagnostics.wording import clip, did_you_mean, quoted
from visicalc.source.files import read_source
from visicalc.source.folders import files_at, shown

EXAMPLES = """examples:
  peripaton traverse 'AsyncFunctionDef . Call' src/
  peripaton traverse --json -j 4 '(For + While) . {body}Try' src/ tests/
  peripaton traverse 'FunctionDef . Import' --emit dot
  peripaton traverse Employee --graph models:Company --emit python

A specification is a set of paths from the root, tightest first:
  B   *                ending at a B; ending anywhere
  {l}p   !p            in p and using the field l; not in p
  p . q                one in p, and from its end one in q
  p bypassing B, {l}   in p, with no B between its ends and no field l
  p & q   p + q        in both; in either"""

_LONGEST_LINE = 400
_QUIET_SECONDS = 0.5


def configure(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("specification", metavar="SPEC", help="the paths to follow")
    add("paths", nargs="*", metavar="PATH", help="a Python file, a folder, or - for standard input")
    add("--json", action="store_true", help="print one JSON object a match")
    add("-j", "--jobs", type=count, default=1, metavar="N", help="use N processes; 0 is one a core")
    add("--emit", choices=LANGUAGES, help="print the traversal's code or graph, and search nothing")
    add("--graph", metavar="FILE|module:Class", help="the class graph, in place of Python's `ast`")
    add("--ordered", action="store_true", help="`p . q` joins its two paths by a field")
    add("--cyclic", action="store_true", help="enter an object once for each state")
    add("--mode", choices=MODES, default="auto", help="how to compile")
    add("--wrappers", choices=WRAPPERS, default="all", help="where emitted code calls wrappers")


def execute(options: argparse.Namespace) -> int:
    if not options.paths and not options.emit:
        raise UsageError("give a PATH to search, or --emit")
    graph = _graph(options.graph)
    traversal = compile_traversal(
        shown(options.specification),
        graph,
        mode=options.mode,
        ordered=options.ordered,
        cyclic=options.cyclic,
        wrappers=options.wrappers,
    )
    if options.emit:
        sys.stdout.write(traversal.emit(options.emit))
        return 0
    if "Module" not in graph.classes:
        raise UsageError("this class graph has no `Module`, so it fits no Python file; use --emit")
    statuses = [0]
    files = [
        file
        for path in options.paths
        for file in files_at(path, PYTHON_SUFFIXES, lambda error: statuses.append(report(error)))
    ]
    if not files and statuses == [0]:
        print("peripaton: found no Python files to search", file=sys.stderr)
    job = _Job(traversal, options.json, wants_colour(sys.stderr))
    with closing(_Progress(len(files))) as progress, closing(_results(job, files, options)) as each:
        for output, complaint, status in each:
            if output or complaint:
                progress.close()
                sys.stdout.write(output)
            if complaint:
                sys.stdout.flush()
                print(complaint, file=sys.stderr)
                statuses.append(status)
            progress.advance()
    return max(statuses)


def _graph(choice: str | None) -> ClassGraph:
    if choice is None:
        return ClassGraph.of(ast.AST)
    module_name, _, names = choice.rpartition(":")
    words = [*module_name.split("."), *names.replace(",", ".").split(".")]
    if not os.path.exists(choice) and all(word.isidentifier() for word in words):
        return ClassGraph.of(*[_imported(module_name, name) for name in names.split(",")])
    if choice.lower().endswith(".py"):
        raise UsageError("--graph takes a class graph's text, or module:Class for Python's classes")
    source = read_source(choice, shown(choice))
    return ClassGraph.parse(source.text, source.name)


def _imported(module_name: str, name: str) -> object:
    """As with `python -m`, the current folder is searched first."""
    sys.path.insert(0, folder := os.getcwd())
    try:
        module = import_module(module_name)
    except Exception as error:
        message = f"cannot import {quoted(module_name)}: {type(error).__name__}: {error}"
        raise Error(Diagnostic(message)) from None
    finally:
        sys.path.remove(folder)
    try:
        return reduce(getattr, name.split("."), module)
    except AttributeError:
        message = f"the module {quoted(module_name)} has no class {quoted(name)}"
        raise Error(Diagnostic(message, None, did_you_mean(name, dir(module)))) from None


class _Job(NamedTuple):
    traversal: Traversal
    as_json: bool
    colour: bool

    def search(self, path: str) -> tuple[str, str, int]:
        """The text for standard output, the text for standard error, and an exit status."""
        try:
            source = read_python(path)
            matches = search(self.traversal, source)
        except Error as error:
            return "", error.report(colour=self.colour), error.exit_status
        write = _as_json if self.as_json else _as_text
        return "".join([write(source.name, match) for match in matches]), "", 0


def _as_text(file: str, match: Match) -> str:
    text = _excerpt(match).strip()
    if not text.isprintable():  # Keeps control characters away from the terminal.
        text = "".join(c if c.isprintable() or c.isspace() else "\ufffd" for c in text)
        text = "".join(c if c.isprintable() or c == "\t" else " " for c in text)
    return f"{file}:{match.line}:{match.column}: {match.kind}: {text}\n"


def _as_json(file: str, match: Match) -> str:
    place = {name: getattr(match, name) for name in ("line", "column", "end_line", "end_column")}
    return json.dumps({"file": file, **place, "class": match.kind, "text": _excerpt(match)}) + "\n"


def _excerpt(match: Match) -> str:
    """The match's line. One long line of generated code may hold thousands of matches."""
    if len(match.text) <= _LONGEST_LINE:
        return match.text
    start = max(0, match.column - _LONGEST_LINE // 4)
    rest = clip(match.text[start : start + _LONGEST_LINE + 1], _LONGEST_LINE)
    return "..." + rest if start else rest


def _results(
    job: _Job, files: Sequence[str], options: argparse.Namespace
) -> Generator[tuple[str, str, int], None, None]:
    """In the order of the files, however many processes search them."""
    processes = min(options.jobs or os.cpu_count() or 1, len(files))
    if processes <= 1 or "-" in files:
        yield from map(job.search, files)
        return
    from concurrent.futures import BrokenExecutor, ProcessPoolExecutor

    sys.stdout.flush()
    pool = ProcessPoolExecutor(processes, initializer=_start_worker, initargs=(job,))
    try:
        chunk = max(1, min(4, len(files) // (8 * processes)))
        yield from pool.map(_search_in_worker, files, chunksize=chunk)
    except BrokenExecutor:
        hint = "it may have run out of memory; try a smaller -j"
        raise Error(Diagnostic("a worker process ended abruptly", None, hint)) from None
    except RuntimeError as error:
        # Ctrl-C inside `Condition.wait` can leave its lock released, which then fails to release.
        if isinstance(error.__context__, KeyboardInterrupt):
            raise KeyboardInterrupt from None
        raise
    finally:
        # After Ctrl-C or a closed pipe, only the few files in hand are finished.
        pool.shutdown(cancel_futures=True)


_worker_job: _Job


def _start_worker(job: _Job) -> None:
    global _worker_job
    _worker_job = job
    signal.signal(signal.SIGINT, signal.SIG_IGN)


def _search_in_worker(path: str) -> tuple[str, str, int]:
    return _worker_job.search(path)


class _Progress:
    """A line on a terminal that counts the files, once the search has taken a while."""

    def __init__(self, total: int) -> None:
        self._total, self._done, self._width = total, 0, 0
        self._due = time.monotonic() + _QUIET_SECONDS if sys.stderr.isatty() else float("inf")

    def advance(self) -> None:
        self._done += 1
        if time.monotonic() >= self._due:
            self._due = time.monotonic() + 0.1
            text = f"searched {self._done:,} of {self._total:,} files"
            self._width = len(text)
            sys.stdout.flush()
            print(f"\r{text}", end="", file=sys.stderr, flush=True)

    def close(self) -> None:
        """Rubs the line out. It comes back with the next `advance` that is due."""
        if self._width:
            print(f"\r{' ' * self._width}\r", end="", file=sys.stderr, flush=True)
            self._width = 0
