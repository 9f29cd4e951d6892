"""`peripaton kernel`: registers the Jupyter kernel, and is the command that Jupyter starts."""

from __future__ import annotations

import argparse
import os
import sys
from importlib.util import find_spec

from peripaton.cli.inputs import UsageError, add_max_depth, add_max_steps, add_strict, count
from visicalc.diagnostics import Diagnostic, Error
from visicalc.diagnostics.wording import terminal_safe
from visicalc.limits import Limits

EXAMPLES = """examples:
  peripaton kernel install
  peripaton kernel install --sys-prefix --max-steps 10000000
  jupyter lab examples/calculus.ipynb

`install` registers the kernel with Jupyter, along with any limits that you give. `start` is for
Jupyter to call. Both need the extra `jupyter`: pip install 'peripaton[jupyter]'"""

_OUTPUT_LINES, _MEMORY_MEBIBYTES = 10_000, 4_096
_COUNTED_LIMITS = ("max_steps", "max_depth", "max_output", "max_memory")


def configure(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("action", choices=("install", "start"))
    place = parser.add_mutually_exclusive_group()
    place.add_argument("--user", action="store_true", help="install for this user (the default)")
    place.add_argument(
        "--sys-prefix", action="store_true", help="install in this Python environment"
    )
    place.add_argument("--prefix", metavar="DIR", help="install in DIR/share/jupyter/kernels")
    add_max_steps(parser)
    add_max_depth(parser)
    add_strict(parser)
    parser.add_argument(
        "--max-output",
        type=count,
        metavar="N",
        help=f"allow a cell N lines of output (default: {_OUTPUT_LINES:,})",
    )
    parser.add_argument(
        "--max-memory",
        type=count,
        metavar="N",
        help=f"allow the kernel N MiB of memory (default: {_MEMORY_MEBIBYTES:,})",
    )
    parser.add_argument("--connection-file", metavar="FILE", help="Jupyter gives this to `start`")


def parse(parser: argparse.ArgumentParser, words: list[str]) -> argparse.Namespace:
    """`start` ignores unknown arguments, since `jupyter run` passes its own on to the kernel."""
    options, _ = parser.parse_known_args(words)
    return options if options.action == "start" else parser.parse_args(words)


def execute(options: argparse.Namespace) -> int:
    if (options.action == "start") != (options.connection_file is not None):
        raise UsageError("`start` goes with --connection-file; you may want `kernel install`")
    if options.prefix == "":
        raise UsageError("--prefix needs a folder")
    if 0 in (options.max_output, options.max_memory):
        raise UsageError("--max-output and --max-memory must be at least 1")
    if missing := [name for name in ("ipykernel", "psutil") if not find_spec(name)]:
        hint = "install it with `pip install 'peripaton[jupyter]'`"
        raise Error(Diagnostic(f"the notebook kernel needs {missing[0]}", None, hint))
    if options.action == "install":
        _install(options)
    else:
        _start(options)
    return 0


def _install(options: argparse.Namespace) -> None:
    from peripaton.kernel.kernelspec import install_kernel

    given = {name: value for name in _COUNTED_LIMITS if (value := vars(options)[name]) is not None}
    limits = [f"--{name.replace('_', '-')}={value}" for name, value in given.items()]
    prefix = sys.prefix if options.sys_prefix else options.prefix
    folder = install_kernel(limits + ["--strict"] * options.strict, prefix)
    print(f"installed the kernel `peripaton` in {terminal_safe(folder)}")


def _start(options: argparse.Namespace) -> None:
    from peripaton.kernel.protocol import KernelLimits, serve_notebook

    limits = KernelLimits(
        Limits(options.max_steps, options.max_depth, options.strict),
        min(options.max_output or _OUTPUT_LINES, sys.maxsize),
        options.max_memory or _MEMORY_MEBIBYTES,
    )
    serve_notebook(os.path.abspath(options.connection_file), limits)
