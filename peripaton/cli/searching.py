"""What `traverse` and `scan` share: their options for files, and the loop that prints results."""

from __future__ import annotations

import argparse
import os
import sys
import time
import warnings
from collections.abc import Callable, Iterator, Sequence
from contextlib import closing, contextmanager
from typing import NamedTuple

from peripaton.cli.inputs import count
from peripaton.console import report, wants_colour
from peripaton.scanning.exclusions import Glob, Globs, IgnoredFiles, included_files, parse_exclusion
from peripaton.scanning.formats import Format
from peripaton.scanning.python_files import name_of
from peripaton.scanning.searcher import Searcher
from peripaton.scanning.workers import results_in_order
from visicalc.diagnostics import Diagnostic, Error
from visicalc.source.folders import shown

_QUIET_SECONDS = 0.5


def add_file_options(parser: argparse.ArgumentParser, default_jobs: int | None) -> None:
    add = parser.add_argument
    paths = "a Python file, a notebook, a folder, or - for standard input"
    add("paths", nargs="*", metavar="PATH", help=paths)
    exclude = "leave out what this pattern matches, as in .gitignore; may be repeated"
    add("--exclude", type=_glob, action="append", default=[], metavar="GLOB", help=exclude)
    jobs = f"use N processes; 0 is one a core (default: {default_jobs or 'as many as pay'})"
    add("-j", "--jobs", type=count, default=default_jobs, metavar="N", help=jobs)


def _glob(pattern: str) -> Glob:
    try:
        return parse_exclusion(shown(pattern))
    except ValueError as error:
        raise argparse.ArgumentTypeError(str(error)) from None


@contextmanager
def printed_warnings() -> Iterator[None]:
    """Prints the compiler's warnings as we print errors, and not with a line of our own source."""
    with warnings.catch_warnings(record=True, action="always") as caught:
        yield
    for warning in caught:
        plain = Diagnostic(str(warning.message), severity="warning")
        report(Error(getattr(warning.message, "diagnostic", plain)))


class Search:
    """One run of a command: first its files are added, and then it is run."""

    def __init__(self, options: argparse.Namespace) -> None:
        self.status = 0
        """The highest exit status of the errors that have been reported."""
        self.found_something = False
        self._jobs: int | None = options.jobs
        self._exclusions = tuple(options.exclude)
        self._files: list[str] = []
        self._searchers: list[Searcher] = []

    def files_at(
        self,
        path: str,
        suffixes: tuple[str, ...],
        ignored: IgnoredFiles | None,
        configured_in: Callable[[str], list[Globs]] = lambda folder: [],
    ) -> Iterator[str]:
        """The files for one PATH. `configured_in` gives a folder's exclusions from its project."""
        # On the command line a pattern may be written from the current folder or from the PATH.
        bases = {os.getcwd(), os.path.abspath(path)} if self._exclusions else ()
        given = [Globs(base, self._exclusions) for base in bases]
        return included_files(
            path, suffixes, lambda folder: given + configured_in(folder), ignored, self._report
        )

    def add(self, file: str, searcher: Searcher) -> None:
        self._files.append(file)
        self._searchers.append(searcher)

    def run(self, write: Format) -> None:
        if not self._files and not self.status:
            print("peripaton: found no Python files to search", file=sys.stderr)
        job = _Job(self._files, self._searchers, write, wants_colour(sys.stderr))
        results = results_in_order(job.search, self._files, self._jobs)
        with closing(_Progress(len(self._files))) as progress, closing(results):
            for output, errors, status in results:
                if output or errors:
                    progress.close()
                    sys.stdout.write(output)
                if errors:
                    sys.stdout.flush()
                    print(errors, file=sys.stderr)
                self.found_something |= bool(output)
                self.status = max(self.status, status)
                progress.advance()

    def _report(self, error: Error) -> None:
        self.status = max(self.status, report(error))


class _Job(NamedTuple):
    """All that a worker needs. It returns text, which is quicker to send back than findings."""

    files: Sequence[str]
    searchers: Sequence[Searcher]
    write: Format
    colour: bool

    def search(self, index: int) -> tuple[str, str, int]:
        """One file's text for standard output, its text for standard error, and an exit status."""
        file, searcher = self.files[index], self.searchers[index]
        findings, errors = searcher.search(file)
        return (
            self.write(name_of(file), findings, searcher.messages),
            "\n".join([error.report(colour=self.colour) for error in errors]),
            max([error.exit_status for error in errors], default=0),
        )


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
        """Erases the line. It comes back with the next `advance` that is due."""
        if self._width:
            print(f"\r{' ' * self._width}\r", end="", file=sys.stderr, flush=True)
            self._width = 0
