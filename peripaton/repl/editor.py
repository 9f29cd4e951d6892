"""The prompt on a terminal: editing, highlighting, completion and history."""

from __future__ import annotations

import os
from collections.abc import Iterable, Iterator
from contextlib import suppress
from itertools import takewhile

from prompt_toolkit import PromptSession
from prompt_toolkit.completion import CompleteEvent, Completer, Completion
from prompt_toolkit.document import Document
from prompt_toolkit.filters import has_focus
from prompt_toolkit.history import FileHistory
from prompt_toolkit.input.typeahead import store_typeahead
from prompt_toolkit.key_binding import KeyBindings, KeyPress, KeyPressEvent
from prompt_toolkit.keys import Keys
from prompt_toolkit.layout.processors import HighlightMatchingBracketProcessor
from prompt_toolkit.lexers import DynamicLexer, Lexer, PygmentsLexer
from prompt_toolkit.output import create_output
from prompt_toolkit.output.vt100 import Vt100_Output
from prompt_toolkit.styles import Style

from peripaton.highlighting import LambdaLexer, PeripatonLexer
from peripaton.languages import LAMBDA
from peripaton.repl.commands import COMMAND_WORD, find_command
from peripaton.repl.completion import complete
from peripaton.repl.continuation import INDENT, goes_on, indentation
from peripaton.repl.entries import CONTINUATION
from peripaton.repl.shell import Shell

_ENTER = (Keys.ControlM, Keys.ControlJ)

# The terminal's own sixteen colours suit its background, whether that is light or dark.
_STYLE = Style.from_dict(
    {
        "prompt": "bold",
        "pygments.keyword": "ansimagenta",
        "pygments.operator.word": "ansimagenta",
        "pygments.name.builtin": "ansimagenta",
        "pygments.name.class": "ansicyan",
        "pygments.name.namespace": "ansicyan",
        "pygments.name.function": "bold",
        "pygments.literal.string": "ansigreen",
        "pygments.literal.number": "ansiyellow",
        "pygments.comment": "ansibrightblack",
        "matching-bracket.cursor": "noinherit",
        "matching-bracket.other": "noinherit bold underline",
    }
)


class EntryDropped(Exception):
    """Ctrl-D was pressed at the end of an entry that had been begun."""


def history_path() -> str:
    state = os.environ.get("XDG_STATE_HOME", "")
    if not os.path.isabs(state):
        state = os.path.join(os.path.expanduser("~"), ".local", "state")
    return os.path.join(state, "peripaton", "history")


class _History(FileHistory):
    """If the file cannot be read or written, the history lasts only for the session."""

    def load_history_strings(self) -> Iterable[str]:
        try:
            return super().load_history_strings()
        except OSError:
            return []

    def store_string(self, string: str) -> None:
        with suppress(OSError, UnicodeError):
            os.makedirs(os.path.dirname(history_path()), mode=0o700, exist_ok=True)
            super().store_string(string)


class _Completer(Completer):
    def __init__(self, shell: Shell) -> None:
        self._shell = shell

    def get_completions(self, document: Document, event: CompleteEvent) -> Iterator[Completion]:
        for text, typed, kind in complete(self._shell, document.text_before_cursor):
            yield Completion(text, -len(typed), display_meta=kind)


class Editor:
    def __init__(self, shell: Shell) -> None:
        self._shell = shell
        self._lexers = PygmentsLexer(PeripatonLexer), PygmentsLexer(LambdaLexer)
        output = create_output()
        if isinstance(output, Vt100_Output):
            # Nothing here needs the cursor's position, and some terminals never tell it.
            output.enable_cpr = False
        self._session: PromptSession[str] = PromptSession(
            lambda: [("class:prompt", shell.prompt)],
            prompt_continuation=CONTINUATION,
            multiline=True,
            lexer=DynamicLexer(self._lexer),
            style=_STYLE,
            include_default_pygments_style=False,
            input_processors=[HighlightMatchingBracketProcessor("()[]{}")],
            completer=_Completer(shell),
            complete_while_typing=False,
            reserve_space_for_menu=6,
            history=_History(history_path()),
            key_bindings=self._key_bindings(),
            enable_suspend=True,
            output=output,
        )

    def read(self) -> str:
        """Raises `EOFError` or `EntryDropped` at Ctrl-D, and `KeyboardInterrupt` at Ctrl-C."""
        terminal = self._session.input
        with terminal.raw_mode():
            # The terminal has turned a Ctrl-D that was typed during an evaluation into a NUL.
            early = terminal.read_keys()
            keys = [KeyPress(Keys.ControlD) if key.key == Keys.ControlAt else key for key in early]
            store_typeahead(terminal, keys)
            return self._session.prompt()

    def _lexer(self) -> Lexer:
        text = self._session.default_buffer.text
        word = COMMAND_WORD.match(text)
        command = find_command(word[1]) if word else None
        has_term = command is not None and (command.takes == "term" or "\\" in text)
        return self._lexers[has_term or self._shell.language is LAMBDA]

    def _key_bindings(self) -> KeyBindings:
        bindings, editing = KeyBindings(), has_focus("DEFAULT_BUFFER")
        bindings.add("enter", filter=editing)(self._enter)
        bindings.add("tab", filter=editing)(self._tab)
        bindings.add("c-d", filter=editing)(_control_d)
        for closer in ")]}":
            bindings.add(closer, filter=editing)(self._close)
        return bindings

    def _tab(self, event: KeyPressEvent) -> None:
        """Completes synchronously. prompt_toolkit would do it later, perhaps after the next key."""
        buffer = event.current_buffer
        if buffer.complete_state:
            buffer.complete_next()
        elif not buffer.document.current_line_before_cursor.strip():
            buffer.insert_text(INDENT)
        elif offers := complete(self._shell, buffer.document.text_before_cursor):
            columns = zip(*[offer.text for offer in offers], strict=False)
            shared = "".join([same[0] for same in takewhile(lambda c: len(set(c)) == 1, columns)])
            buffer.insert_text(shared[len(offers[0].typed) :])
            if len(offers) > 1:
                buffer.start_completion()

    def _enter(self, event: KeyPressEvent) -> None:
        buffer = event.current_buffer
        if buffer.complete_state and buffer.complete_state.current_completion:
            buffer.complete_state = None
            return
        document, is_pasting = buffer.document, _has_another_line(event)
        is_above_last_line = "\n" in document.text_after_cursor.rstrip()
        if is_above_last_line or goes_on(document.text, self._shell.language, is_pasting):
            buffer.insert_text("\n" + ("" if is_pasting else self._indentation(document)))
        else:
            buffer.text = document.text.rstrip()
            buffer.validate_and_handle()

    def _close(self, event: KeyPressEvent) -> None:
        """A closing bracket at the start of a line goes back to the indentation of its opener."""
        buffer = event.current_buffer
        before = buffer.document.current_line_before_cursor
        if before.isspace() and before == self._indentation(buffer.document):
            buffer.delete_before_cursor(len(INDENT))
        buffer.insert_text(event.data)

    def _indentation(self, document: Document) -> str:
        return indentation(document.text_before_cursor, self._shell.language)


def _has_another_line(event: KeyPressEvent) -> bool:
    """Whether another whole line is already queued, as in a paste without bracketed-paste marks."""
    for press in event.key_processor.input_queue:
        if isinstance(press.key, Keys) and press.key != Keys.Tab:
            return press.key in _ENTER
    return False


def _control_d(event: KeyPressEvent) -> None:
    """Deletes the next character. At the end it drops the entry, or leaves if there is none."""
    buffer = event.current_buffer
    if not buffer.document.is_cursor_at_the_end:
        buffer.delete()
    elif buffer.text.strip():
        buffer.text = buffer.text.rstrip()
        buffer.append_to_history()  # So that Up brings it back.
        event.app.exit(exception=EntryDropped, style="class:aborting")
    else:
        event.app.exit(exception=EOFError, style="class:exiting")
