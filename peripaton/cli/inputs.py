"""The options that subcommands share: where the source comes from, its language, and limits."""

from __future__ import annotations

import argparse
import re
import sys
from collections.abc import Callable, Collection, Sequence

from peripaton.console import report
from peripaton.languages import LAMBDA, LANGUAGES, Input, Language, lambda_terms, language_of
from translators.lambda_calculus.notation import PLAIN, Notation
from visicalc.diagnostics import Diagnostic, Error
from visicalc.diagnostics.wording import listed
from visicalc.source import Source
from visicalc.source.encoding import argument_bytes
from visicalc.source.files import decode, read_source, read_stream
from visicalc.source.folders import files_at, shown


class UsageError(Exception):
    """The command line is wrong. Ends in the usage line and exit status 2."""


def attach_inline_text(arguments: Sequence[str]) -> list[str]:
    """Joins `-e` to its text, which argparse would take for an option if it began with `-`."""
    words = list(arguments)
    if "-e" in words[:-1]:
        index = words.index("-e")
        text = words[index + 1]
        words[index : index + 2] = ["--inline=-- " if text == "--" else f"--inline={text}"]
    # Before Python 3.13 argparse turns a value that is `--` alone into an empty list.
    if any(re.fullmatch(r"(--[\w-]+=|-\w=?)--", word) for word in words):
        raise UsageError("an option's value cannot be `--`")
    return words


def add_input(parser: argparse.ArgumentParser, *, many: bool = False) -> None:
    """FILE, `-e TEXT` and `--from LANGUAGE`."""
    parser.add_argument(
        "files" if many else "file",
        nargs="*" if many else "?",
        metavar="FILE",
        help=f"a source file{', a folder' if many else ''}, or - for standard input",
    )
    parser.add_argument(
        "-e", "--inline", metavar="TEXT", help="the source itself, in place of FILE"
    )
    parser.add_argument(
        "--from",
        dest="language",
        choices=LANGUAGES,
        help="the source's language, where no file extension says it",
    )


def add_notation(parser: argparse.ArgumentParser) -> None:
    """The options that say how lambda terms are written. They also imply `--from lambda`."""
    group = parser.add_argument_group("notation of lambda terms")
    for option, meaning in (
        ("--letters", "a variable is one letter, so λxy.yx is \\x y.y x"),
        ("--recursive", "every let and definition that uses its own name is rec"),
        ("--prelude", "define S, K, I, Y, TRUE, PLUS, PAIR and the like"),
    ):
        group.add_argument(option, action="store_true", help=meaning)


def notation_of(options: argparse.Namespace) -> Notation:
    return Notation(*[getattr(options, name, False) for name in Notation._fields])


def stated_language(file: str | None, options: argparse.Namespace) -> Language | None:
    """The language that the options or the file's extension give, if any does."""
    language = LANGUAGES.get(options.language) or language_of(file or "")
    notation = notation_of(options)
    return lambda_terms(notation) if notation != PLAIN and language in (None, LAMBDA) else language


def read_input(options: argparse.Namespace, default: Language) -> Input:
    """The one source that `add_input`'s options name."""
    if (options.file is None) == (options.inline is None):
        raise UsageError("give either FILE or -e TEXT")
    given = read_named(options.file, options, default)
    if given.language.notation is None:
        refuse_notation(options, given.language)
    return given


def refuse_notation(options: argparse.Namespace, language: Language) -> None:
    for name, is_given in notation_of(options)._asdict().items():
        if is_given:
            raise UsageError(f"--{name} is for lambda terms, and this is {language.title}")


def input_names(
    options: argparse.Namespace,
    on_error: Callable[[Error], object],
    languages: Collection[Language] = LANGUAGES.values(),
) -> list[str | None]:
    """What to give `read_named`. A folder stands for the files under it in these languages."""
    if not options.files and options.inline is None:
        raise UsageError("give FILE or -e TEXT")
    names = [file for name in options.files for file in _files_at(name, languages, on_error)]
    return [*names, *([] if options.inline is None else [None])]


def _files_at(
    path: str, languages: Collection[Language], on_error: Callable[[Error], object]
) -> list[str]:
    """Warns of a folder with nothing to read, since silence would mean that all is well."""
    extensions = tuple(each for language in languages for each in language.extensions)
    errors: list[Error] = []
    files = list(files_at(path, extensions, errors.append))
    for error in errors:
        on_error(error)
    if not (files or errors):
        message = f"this folder has no {listed(extensions, 'or')} file, so nothing in it was read"
        others = [each for language in languages for each in language.extensions_if_named]
        hint = None
        if others and any(files_at(path, tuple(others), errors.append)):
            hint = f"a {listed(others, 'or')} file is read only if you name it"
        report_warning(Diagnostic(message, shown(path), hint, severity="warning", code="no-files"))
    return files


def read_named(file: str | None, options: argparse.Namespace, default: Language) -> Input:
    """Reads a file, standard input for "-", or the inline text for None."""
    if file is None:
        source = Source(decode(argument_bytes(options.inline), "<inline>"), "<inline>")
    elif file == "-":
        source = read_stream(sys.stdin.buffer, "<stdin>") if sys.stdin else Source("", "<stdin>")
    else:
        source = read_source(file)
    return Input(source, stated_language(file, options) or default)


def report_warning(warning: Diagnostic) -> None:
    report(Error(warning))


def add_max_steps(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--max-steps", type=count, metavar="N", help="allow exactly N invocations")


def add_max_depth(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--max-depth",
        type=count,
        metavar="N",
        help="allow N nested invocations (default: 2,000,000); tail calls do not nest",
    )


def add_strict(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--strict",
        action="store_true",
        help="make it an error to fall through to the root's method",
    )


def count(text: str) -> int:
    """An argparse type. Takes 1000000, 1_000_000 and 1,000,000."""
    digits = text.replace(",", "").replace("_", "")
    if not digits.isdecimal():
        raise argparse.ArgumentTypeError(f"`{text}` is not a whole number, zero or more")
    return int(digits)
