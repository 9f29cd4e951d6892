"""Starts the user's text editor, for `:edit`."""

from __future__ import annotations

import os
import shlex
import shutil
from contextlib import suppress

from visicalc.diagnostics import Diagnostic, Error
from visicalc.diagnostics.wording import quoted

_TAKE_A_LINE = frozenset({"vi", "vim", "nvim", "gvim", "nano", "emacs", "emacsclient", "micro"})
"""These go to line N when given `+N`. Another editor might take that for a file's name."""
_CHOOSE_ONE = "set VISUAL or EDITOR to its command, such as `nano` or `code --wait`"


def run_text_editor(path: str, line: int | None, *, interactive: bool) -> None:
    """Waits until the editor ends. Raises `Error` if it cannot start, or reports a failure."""
    import subprocess

    program, *options = _command(interactive=interactive)
    if line and os.path.basename(program) in _TAKE_A_LINE:
        options.append(f"+{line}")
    # An absolute path cannot be taken for an option.
    command = [shutil.which(program) or program, *options, os.path.abspath(path)]
    try:
        # Piped input holds the entries that follow, so the editor must not read it.
        editor = subprocess.Popen(command, stdin=None if interactive else subprocess.DEVNULL)
    except OSError as error:
        message = f"cannot start the editor {quoted(program)}: {(error.strerror or '').lower()}"
        raise Error(Diagnostic(message, None, _CHOOSE_ONE)) from None
    while editor.returncode is None:
        with suppress(KeyboardInterrupt):  # The key is meant for the editor, which gets it too.
            editor.wait()
    if editor.returncode:
        message = f"the editor ended with status {editor.returncode}, so nothing is loaded"
        raise Error(Diagnostic(message))


def _command(*, interactive: bool) -> list[str]:
    chosen = os.environ.get("VISUAL", "").strip() or os.environ.get("EDITOR", "").strip()
    if shutil.which(chosen):  # The whole of it is a path, even if that has spaces.
        return [chosen]
    if chosen:
        try:
            words = shlex.split(chosen, posix=os.name != "nt")
        except ValueError:
            raise Error(Diagnostic(f"a quote is not closed in {quoted(chosen)}")) from None
        return [word.strip('"') for word in words] if os.name == "nt" else words
    if interactive and (usual := next(filter(shutil.which, ("nano", "vi", "notepad")), None)):
        return [usual]
    raise Error(Diagnostic("no text editor has been chosen", None, _CHOOSE_ONE))
