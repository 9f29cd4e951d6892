"""Picks the subcommand, and turns every way that it can end into a message and an exit status."""

from __future__ import annotations

import argparse
import gc
import os
import sys
from collections.abc import Sequence
from functools import partial
from importlib import import_module
from typing import NoReturn

from peripaton.cli.inputs import UsageError, attach_inline_text
from peripaton.console import report, terminal_width
from peripaton.garbage import collect_garbage_rarely
from translators.python.runtime import discard_output, is_closed_pipe, use_utf8
from visicalc.diagnostics import Diagnostic, Error
from visicalc.diagnostics.wording import did_you_mean, terminal_safe
from visicalc.limits import out_of_memory
from visicalc.limits.recursion import own_the_process

COMMANDS = {
    "repl": ("repl", "start the interactive prompt (the default)"),
    "run": ("run", "run a program"),
    "check": ("check", "report errors and warnings without running anything"),
    "step": ("step", "show each reduction, and the method that dispatch chose"),
    "dispatch": ("dispatch", "show which method each pair of classes gets, and why"),
    "translate": ("translate", "translate to VisiCalc, Featherweight Java, Java or Python"),
    "lambda": ("normalise", "normalise lambda terms, or trace their reduction"),
    "lower": ("lower", "rewrite a program in a smaller subset of Peripaton"),
    "scan": ("scan", "check a Python project against the rules in its pyproject.toml"),
    "traverse": ("traverse", "search Python files with an adaptive traversal"),
    "fmt": ("fmt", "format source files"),
    "lsp": ("lsp", "start the language server, for an editor"),
    "kernel": ("kernel", "install the kernel for Jupyter notebooks"),
}
"""Each subcommand's module in `peripaton.cli`, and its summary.

The module has `EXAMPLES`, `configure(parser)` and `execute(options)`, and may have its own
`parse(parser, words)`. It calls its paths `file`, `files` or `paths`, so that on Windows their
wildcards are expanded.
"""

_EXAMPLES = r"""examples:
  peripaton run -e '6 * 7'
  peripaton translate -e '\f.\x.f x'
  peripaton lambda --as number -e '(\m n f.m (n f)) 6 7'
  peripaton traverse 'FunctionDef . Call' src/

`peripaton COMMAND --help` says more. Exit status: 0 for success, 1 for an error in your
program or file, 2 for wrong usage, 3 for a limit reached, 130 for Ctrl-C."""

_WHERE_EXAMPLES_ARE = "\nThe folder examples/ comes with Peripaton's source, and is not installed."


def main() -> NoReturn:
    """The entry point. Settings of the whole process are made here and nowhere else."""
    for name in ("stdout", "stderr"):
        if getattr(sys, name) is None:  # The caller closed it, as with `>&-`.
            setattr(sys, name, open(os.devnull, "w"))  # noqa: SIM115
    use_utf8()
    own_the_process()
    collect_garbage_rarely()
    status = run_command(sys.argv[1:])
    gc.freeze()  # Saves the collection at exit, which would walk every object only to free it.
    sys.exit(status)


def run_command(arguments: Sequence[str]) -> int:
    """Runs the command line that follows `peripaton`, and returns its exit status."""
    try:
        try:
            return _execute(list(arguments))
        finally:
            sys.stdout.flush()
    except SystemExit as stop:
        return stop.code if isinstance(stop.code, int) else 1
    except Error as error:
        return report(error)
    except MemoryError:
        pass  # Reported below, once the frames that hold the memory are gone.
    except KeyboardInterrupt:
        print("peripaton: interrupted", file=sys.stderr)
        return 130
    except OSError as error:
        if error.filename is None:
            discard_output()
        if is_closed_pipe(error):
            return 0
        return report(Error(Diagnostic((error.strerror or str(error)).lower(), error.filename)))
    return report(out_of_memory())


def _execute(arguments: list[str]) -> int:
    name, *rest = arguments or ["repl"]
    if name == "help" and rest and rest[0] in COMMANDS:
        name, rest = rest[0], ["--help"]
    if name not in COMMANDS:
        if not _is_input(name):
            _refuse_or_help(arguments)
        name, rest = "repl", arguments
    module_name, summary = COMMANDS[name]
    command = import_module(f"peripaton.cli.{module_name}")
    examples = command.EXAMPLES + _WHERE_EXAMPLES_ARE * ("examples/" in command.EXAMPLES)
    parser = _parser(f"peripaton {name}", summary[0].upper() + summary[1:] + ".", examples)
    command.configure(parser)
    parse = getattr(command, "parse", _parse)
    try:
        options = parse(parser, rest)
        if sys.platform == "win32":
            from peripaton.cli.wildcards import expand_wildcards

            expand_wildcards(options)
        return int(command.execute(options))
    except UsageError as error:
        parser.error(str(error))


def _parse(parser: argparse.ArgumentParser, arguments: list[str]) -> argparse.Namespace:
    return parser.parse_intermixed_args(attach_inline_text(arguments))


def _is_input(word: str) -> bool:
    """Whether a first word that is no command names a source, for the REPL to load."""
    if word.startswith("-"):
        return word in ("-", "-e", "--inline")
    return "." in word or os.path.exists(word)


def _refuse_or_help(arguments: list[str]) -> NoReturn:
    summaries = "\n".join(f"  {name:<11}{summary}" for name, (_, summary) in COMMANDS.items())
    description = f"Visitor-oriented programming.\n\ncommands:\n{summaries}"
    parser = _parser("peripaton", description, _EXAMPLES)
    parser.usage = "peripaton [COMMAND] ..."
    parser.add_argument("-V", "--version", action="store_true", help="show the version and exit")
    word = arguments[0]
    if word in ("--version", "-V", "version"):
        from importlib.metadata import version

        print("peripaton", version("peripaton"))
        parser.exit()
    if word in ("-h", "--help", "help"):
        parser.print_help()
        parser.exit()
    if word.startswith("-"):
        parser.error(f"unknown option `{word}`; a command's options go after its name")
    parser.error(f"unknown command `{word}`; {did_you_mean(word, COMMANDS) or 'see --help'}")


class _ArgumentParser(argparse.ArgumentParser):
    def error(self, message: str) -> NoReturn:
        """A message may quote an argument, which may be a file's name from a shell's wildcard."""
        super().error(terminal_safe(message))


def _help_width() -> int:
    columns = os.environ.get("COLUMNS", "")
    return (int(columns) if columns.isdecimal() else terminal_width(sys.stdout) or 80) - 2


def _parser(program: str, description: str, examples: str) -> argparse.ArgumentParser:
    return _ArgumentParser(
        program,
        description=description,
        epilog=examples,
        # Without a width, argparse would import shutil and its compression libraries to find one.
        formatter_class=partial(argparse.RawDescriptionHelpFormatter, width=_help_width()),
        allow_abbrev=False,
    )
