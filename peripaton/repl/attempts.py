"""Turns the failure of an entry into an error to report, so that the session can go on."""

from __future__ import annotations

from collections.abc import Callable

from peripaton.repl.actions import Quit
from visicalc.diagnostics import Diagnostic, Error
from visicalc.diagnostics.wording import clip
from visicalc.limits import out_of_memory


def failure_of(action: Callable[[], object]) -> Error | None:
    """Runs `action`. Lets through `Quit`, Ctrl-C, and an `OSError` such as a closed pipe."""
    try:
        action()
    except Error as error:
        return error
    except MemoryError:
        return out_of_memory()
    except (Quit, OSError):
        raise
    except Exception as bug:  # Even a bug of ours must not lose the user's session.
        return Error(Diagnostic(f"internal error: {type(bug).__name__}: {clip(str(bug), 200)}"))
    return None
