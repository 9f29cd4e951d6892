"""`peripaton traverse`: searches Python files with an adaptive traversal, or prints its code."""

from __future__ import annotations

import argparse
import ast
import os
import sys
from functools import reduce
from importlib import import_module

from peripaton.adaptive import ClassGraph, compile_traversal
from peripaton.adaptive.opacity import POLICIES
from peripaton.adaptive.query import LANGUAGES, MODES, WRAPPERS
from peripaton.cli.inputs import UsageError
from peripaton.cli.searching import Search, add_file_options, printed_warnings
from peripaton.scanning import formats
from peripaton.scanning.exclusions import IgnoredFiles
from peripaton.scanning.python_files import PYTHON_SUFFIXES
from peripaton.scanning.searcher import Searcher
from visicalc.diagnostics import Diagnostic, Error
from visicalc.diagnostics.wording import did_you_mean, quoted
from visicalc.source.files import read_source
from visicalc.source.folders import shown

EXAMPLES = """examples:
  peripaton traverse 'AsyncFunctionDef . Call' src/
  peripaton traverse -l --skip-ignored 'Call[func.id = "eval"]' .
  peripaton traverse --json -j 4 '(For + While) . {body}Try' src/ tests/
  peripaton traverse 'FunctionDef . Import' --emit dot
  peripaton traverse Employee --graph models:Company --emit python

A specification is a set of paths from the root, tightest first:
  B   *                ending at a B; ending anywhere
  p[c]                 in p, and ending at an object that satisfies the condition c
  {l}p   !p            in p and using the field l; not in p
  p . q                one in p, and from its end one in q
  p > B   p > {l}B     one in p, and then exactly one field (l) to a B
  p bypassing B, {l}   in p, with no B between its ends and no field l
  p & q   p + q        in both; in either

A condition tests fields, such as func.id, and combines with not, and, or:
  f                    f holds something
  f = "x"   f < 3      f holds a value that compares so
  f ~ "regex"          f holds a string that matches
  f is B               f holds a B
  has p                p selects something below the object"""


def configure(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("specification", metavar="SPEC", help="the paths to follow")
    add_file_options(parser, default_jobs=1)
    add("--skip-ignored", action="store_true", help="honour .gitignore; skip virtual environments")
    add("--json", action="store_true", help="print one JSON object a match")
    add("-l", "--files-with-matches", action="store_true", help="print only the files' names")
    add("--emit", choices=LANGUAGES, help="print the traversal's code or graph, and search nothing")
    add("--graph", metavar="FILE|module:Class", help="the class graph, in place of Python's `ast`")
    add("--ordered", action="store_true", help="`p . q` joins its two paths by a field")
    add("--cyclic", action="store_true", help="enter an object once for each state")
    add("--opaque", choices=POLICIES, default="warn", help="what to do about opaque fields")
    add("--mode", choices=MODES, default="auto", help="how to compile")
    add("--wrappers", choices=WRAPPERS, default="all", help="where emitted code calls wrappers")


def execute(options: argparse.Namespace) -> int:
    if not options.paths and not options.emit:
        raise UsageError("give a PATH to search, or --emit")
    with printed_warnings():
        graph = _graph(options.graph)
        traversal = compile_traversal(
            shown(options.specification),
            graph,
            mode=options.mode,
            ordered=options.ordered,
            cyclic=options.cyclic,
            wrappers=options.wrappers,
            opaque=options.opaque,
        )
    if options.emit:
        sys.stdout.write(traversal.emit(options.emit))
        return 0
    if "Module" not in graph.classes:
        raise UsageError("this class graph has no `Module`, so it fits no Python file; use --emit")
    search, searcher = Search(options), Searcher(traversal)
    for path in options.paths:
        ignored = IgnoredFiles(os.path.abspath(path)) if options.skip_ignored else None
        for file in search.files_at(path, PYTHON_SUFFIXES, ignored):
            search.add(file, searcher)
    search.run(_format(options))
    return search.status


def _format(options: argparse.Namespace) -> formats.Format:
    if options.files_with_matches:
        return formats.as_json_name if options.json else formats.as_name
    return formats.as_json if options.json else formats.as_text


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
