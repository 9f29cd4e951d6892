"""`peripaton scan`: checks a Python project against the rules in its pyproject.toml."""

from __future__ import annotations

import argparse
import os
import re
from collections.abc import Callable, Iterator
from functools import cache, partial

from peripaton.cli.searching import Search, add_file_options
from peripaton.console import report
from peripaton.scanning import formats
from peripaton.scanning.configuration import nearest_configuration, read_configuration
from peripaton.scanning.exclusions import IgnoredFiles, folder_of
from peripaton.scanning.projects import Project
from peripaton.scanning.python_files import NOTEBOOK_SUFFIX, PYTHON_SUFFIXES
from peripaton.scanning.searcher import Searcher

EXAMPLES = """examples:
  peripaton scan
  peripaton scan --format github src/ tests/
  peripaton scan --config examples/adaptive/lint.toml .

A rule is a table in pyproject.toml. `peripaton traverse --help` has the syntax of `find`.
  [tool.peripaton.scan.rules.no-print]
  find = 'Call[func.id = "print"]'
  message = "use logging"

`# peripaton: ignore[no-print]` on the first line of a match silences it.
The exit status is 1 if anything is found, or if a file cannot be read."""

_FORMATS = {"text": formats.as_text, "json": formats.as_json, "github": formats.as_github}
_SUFFIXES = (*PYTHON_SUFFIXES, NOTEBOOK_SUFFIX)


def configure(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("--config", metavar="FILE", help="take the rules from FILE, not the nearest pyproject.toml")
    add("--format", choices=_FORMATS, default="text", help="how to print what is found")
    add_file_options(parser, default_jobs=None)


def execute(options: argparse.Namespace) -> int:
    search = Search(options)
    project_in = _project_finder(options.config)
    seen = set()
    for path in options.paths or [os.curdir]:
        for file, linter in _targets(path, search, project_in):
            if (key := os.path.abspath(file)) not in seen:
                seen.add(key)
                search.add(file, linter)
    search.run(_FORMATS[options.format])
    return 1 if search.found_something or search.status else 0


def _project_finder(config: str | None) -> Callable[[str], Project]:
    """A function from a folder to the project whose rules hold in it."""
    load = cache(partial(Project, on_warning=report))
    if config is not None:
        project = load(read_configuration(config))
        return lambda folder: project
    nearest = nearest_configuration()
    return lambda folder: load(nearest(folder))


def _targets(
    path: str, search: Search, project_in: Callable[[str], Project]
) -> Iterator[tuple[str, Searcher]]:
    named = os.path.abspath(path)
    ignored = IgnoredFiles(named, project_in(folder_of(named)).exclusions.folder)
    files = search.files_at(path, _SUFFIXES, ignored, lambda at: [project_in(at).exclusions])
    for file in files:
        absolute = os.path.abspath(file)
        if linter := project_in(os.path.dirname(absolute)).linter_for(absolute, named):
            yield _without_leading_dot(file), linter


def _without_leading_dot(file: str) -> str:
    """`./a.py` as `a.py`, which is how editors and GitHub name it."""
    return re.sub(rf"^\.[/{re.escape(os.sep)}]+(?=..)", "", file)
