"""`:save`: writes the session's definitions to a file that `:load` can read back."""

from __future__ import annotations

import os
from textwrap import indent

from peripaton.frontend.loader import Loader, all_diagnostics
from peripaton.languages import LAMBDA, PERIPATON, VISICALC, Language, language_of
from peripaton.repl.commands import ParsedCommand
from peripaton.repl.exporting import Export
from peripaton.repl.files import check_class_table, path_of
from peripaton.repl.lambdas import flags_of
from peripaton.repl.shell import Shell
from visicalc.diagnostics import Diagnostic, Error, StaticError
from visicalc.diagnostics.wording import counted, listed, quoted
from visicalc.source import Source
from visicalc.source.files import read_source
from visicalc.source.folders import shown
from visicalc.source.writing import replace_file


def save(shell: Shell, request: ParsedCommand) -> None:
    path = _destination(shell, request)
    language = language_of(path) or shell.language
    if language not in (PERIPATON, VISICALC, LAMBDA):
        message = f"a session cannot be saved as {language.title}"
        raise Error(Diagnostic(message, request.span, "name a .per, .vc or .lam file"))
    if "--force" not in request.options and _would_lose_text(shell, path):
        hint = "choose another name, or give --force to replace it"
        raise Error(Diagnostic("the file exists, and is not what `:save` wrote", shown(path), hint))
    if language is LAMBDA:
        _save_terms(shell, path)
    else:
        _save_program(shell, path, language)


def _destination(shell: Shell, request: ParsedCommand) -> str:
    if path := path_of(request.text):
        has_extension = os.path.splitext(path)[1] or os.path.isdir(path)
        return path if has_extension else path + shell.language.extensions[0]
    for path in reversed(shell.saved):
        if (language_of(path) is LAMBDA) == (shell.language is LAMBDA):
            return path
    raise Error(Diagnostic("nothing has been saved yet", request.word, "write `:save FILE`"))


def _would_lose_text(shell: Shell, path: str) -> bool:
    if not os.path.isfile(path) or not os.path.getsize(path):
        return False
    try:
        return read_source(path).text != shell.saved.get(os.path.normpath(path))
    except Error:
        return True


def _write(shell: Shell, path: str, text: str, definitions: int) -> None:
    replace_file(path, text.encode("utf-8", "surrogateescape"))
    shell.saved.pop(os.path.normpath(path), None)
    shell.saved[os.path.normpath(path)] = text
    shell.note(f"saved {counted(definitions, 'definition')} to {shown(path)}")


def _save_terms(shell: Shell, path: str) -> None:
    texts = [each.text for each in shell.lambdas.needed_for(shell.lambdas.latest)]
    if not texts:
        hint = "classes and constants are saved to a .per file"
        raise Error(Diagnostic("there is no lambda definition to save", None, hint))
    flags = flags_of(shell.notation)
    header = f"-- Read this file with {' '.join(flags)}.\n" if flags else ""
    _write(shell, path, header + "\n".join(texts) + "\n", len(texts))
    if any(each.syntax.items for each in shell.session.entered()):
        shell.note("classes and constants are saved apart, with `:save FILE.per`")


def _save_program(shell: Shell, path: str, language: Language) -> None:
    export = Export(shell.session, shell.files.sources, os.path.dirname(path))
    waiting = [candidate.entry.text for candidate in shell.waiting]
    text = export.text + "".join(f"\n{indent(each, '// ', lambda _: True)}\n" for each in waiting)
    if not text:
        hint = "lambda definitions are saved to a .lam file" if shell.lambdas.latest else None
        raise Error(Diagnostic("there is no class, constant or import to save", None, hint))
    source = Source(text, shown(path), path)
    if language is VISICALC:
        try:
            check_class_table(source)
        except StaticError:
            hint = "save it to a .per file"
            raise Error(Diagnostic("the session uses more than VisiCalc", None, hint)) from None
    _write(shell, path, text, export.count)
    if export.renamed:
        names = listed([f"{quoted(old)} as {quoted(new)}" for old, new in export.renamed])
        shell.note(f"earlier meanings that are still in use are saved too: {names}")
    if shell.lambdas.latest:
        shell.note("lambda definitions are saved apart, with `:save FILE.lam`")
    faults = list(dict.fromkeys(export.faults))
    if waiting:
        faults.append("the declarations that are still waiting are saved as comments")
    for fault in faults:
        shell.warn(Diagnostic(fault, source.name, severity="warning"))
    errors = [d for d in all_diagnostics(Loader().examine(source)) if d.severity == "error"]
    if errors and not export.faults:
        message = "the file is saved, but will not load until this is mended"
        shell.warn(Diagnostic(message, source.name, severity="warning"))
        shell.report(Error(*errors))
