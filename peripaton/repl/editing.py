"""`:edit`: opens a file or a definition in the user's text editor, and takes in the result."""

from __future__ import annotations

import os
import tempfile
import unicodedata
from textwrap import dedent

from peripaton.frontend.symbols import class_key, constant_key
from peripaton.ide.comments import with_comments
from peripaton.languages import LAMBDA, PERIPATON, VISITOR_LANGUAGES, Input, language_of
from peripaton.repl.commands import ParsedCommand
from peripaton.repl.declarations import declaration_of, look_up
from peripaton.repl.entries import Entry, numbered
from peripaton.repl.files import file_named
from peripaton.repl.shell import Draft, Shell
from peripaton.repl.terms import enter_terms
from peripaton.stdlib_files import is_standard
from visicalc.diagnostics import Diagnostic, Error
from visicalc.diagnostics.wording import did_you_mean, quoted
from visicalc.source import Source
from visicalc.source.files import read_source
from visicalc.source.folders import shown


def edit(shell: Shell, request: ParsedCommand) -> None:
    if shell.text_editor is None:
        raise Error(Diagnostic("there is no text editor to start here", request.word))
    name, failed = unicodedata.normalize("NFC", request.text), shell.failed_draft
    if failed and name in ("", failed.subject):
        _edit_draft(shell, failed)
    elif name:
        _edit_named(shell, name, request)
    elif shell.files.asked_for:
        _edit_file(shell, [*shell.files.asked_for.values()][-1].source.path or "")
    else:
        _edit_draft(shell, shell.last_entry or Draft("", shell.language))


def _edit_named(shell: Shell, name: str, request: ParsedCommand) -> None:
    """If a lambda definition and a constant share the name, the prompt's language decides."""
    term, scope = shell.lambdas.latest.get(name), shell.session.scope
    keys = class_key(name), constant_key(name)
    waiting = next(filter(None, map(shell.waiting.declaring, keys)), None)
    entity = look_up(scope, keys[0]) or look_up(scope, keys[1])
    path = file_named(request.text)
    if term and (shell.language is LAMBDA or not (waiting or entity)):
        if term.file:
            _edit_file(shell, term.file, term.lines[0].number)
        else:
            _edit_draft(shell, Draft(term.text, LAMBDA, name))
    elif waiting:
        _edit_draft(shell, Draft(waiting.entry.text, PERIPATON, name))
    elif entity:
        source = entity.span.source
        module = shell.session.modules.get(source)
        if not (module and (written := declaration_of(module, entity))) or is_standard(source):
            message = f"{quoted(name)} has no text of yours to edit"
            raise Error(Diagnostic(message, request.span, f"`:info {name}` describes it"))
        if source.path and os.path.isfile(source.path):
            _edit_file(shell, source.path, source.position(entity.span.start)[0])
        else:
            _edit_draft(shell, Draft(dedent(with_comments(written.whole).text), PERIPATON, name))
    elif language_of(path) or os.path.isfile(path):
        _edit_file(shell, path)
    else:
        known = [*scope.classes, *scope.constants, *shell.lambdas.latest]
        hint = did_you_mean(name, known) or "to start a file, give it the extension .per or .lam"
        raise Error(
            Diagnostic(f"there is no definition or file {quoted(name)}", request.span, hint)
        )


def _edit_file(shell: Shell, path: str, line: int | None = None) -> None:
    assert shell.text_editor
    language = language_of(path) or PERIPATON
    Input(Source("", shown(path)), language).require(*VISITOR_LANGUAGES)
    shell.text_editor(path, line)
    if not os.path.exists(path):
        shell.note(f"{shown(path)} was not saved, so there is nothing to load")
    elif shell.files.is_in_use(path):
        shell.reload()
    else:
        shell.load(Input(read_source(path), language))


def _edit_draft(shell: Shell, draft: Draft) -> None:
    """Enters the edited text. If that fails, the next `:edit` opens it again."""
    assert shell.text_editor
    with tempfile.TemporaryDirectory(prefix="peripaton-") as folder:
        path = os.path.join(folder, "entry" + draft.language.extensions[0])
        with open(path, "w", encoding="utf-8") as file:
            file.write(draft.text + "\n" if draft.text else "")
        try:
            shell.text_editor(path, None)
        finally:  # An editor may save the text, and then fail.
            text = read_source(path).text.rstrip() if os.path.exists(path) else ""
            is_changed = text and text != draft.text.rstrip()
            shell.failed_draft = draft._replace(text=text) if is_changed else None
    if not is_changed:
        shell.note("nothing was changed, so nothing is entered")
        return
    shell.last_entry, entry = shell.failed_draft, Entry(numbered(text), "<edit>")
    try:
        if draft.language is LAMBDA:
            enter_terms(shell, entry)
        else:
            shell.enter(entry)
    except Error as error:
        shell.report(error)
        shell.note("`:edit` opens this text again")
    else:
        shell.failed_draft = None
