"""Runs the commands of `algol` and `tdpe` without loading the modules again each time."""

import contextlib
import io
import sys
from functools import cache
from unittest import mock

import peripaton
from peripaton.api import load_source
from tests.support import Outcome, cli
from visicalc.source import Source

DRIVER = """
import algol
import io
import sources
import tdpe
import tdpe.command

def _program = fn text -> (parse new Source["p.alg", text])
def interpreted = fn text -> (interpret (_program text))
def executed = fn text -> (run (_program text))
def listed = fn text -> (print (listing (compile (_program text))))
def translated = fn text -> (print (toPeripaton (_program text)))
def residualized = fn text -> (runTdpe ["residualize", "-e", text] <residualize>)
"""

WAYS = ["interpreted", "executed", "standalone"]


@cache
def driver():
    return load_source(Source(DRIVER))


def outcome(way, text, stdin=""):
    """`way` is a constant of the driver, or "standalone" to run the translated program."""
    if way == "standalone":
        translated = outcome("translated", text)
        return translated if translated.status else cli("run", "-e", translated.stdout, stdin=stdin)
    with (
        mock.patch.object(sys, "stdin", io.TextIOWrapper(io.BytesIO(stdin.encode()))),
        contextlib.redirect_stdout(io.StringIO()) as stdout,
    ):
        try:
            driver()[way](text)
        except peripaton.Error as error:
            return Outcome(1, stdout.getvalue(), str(error))
    return Outcome(0, stdout.getvalue(), "")
