"""How compiled Peripaton makes invocations.

A tail call is returned as `(visitor, acceptor, extras, site)`, and `finish` makes it. Extras
travel as one tuple, which is left out when there are none.

The commonest invocation, `(this x)`, has a faster way, written `x.accept(this)`. Each class of
visitor gets a copy of its methods in which `accept` is renamed to a selector of that class alone.
When it first meets a class of acceptor, the chosen method is stored there under the selector.
From then on, double dispatch is a single call of a Python method.
"""

from __future__ import annotations

import sys
from collections import deque
from collections.abc import Callable
from contextlib import suppress
from functools import cache
from itertools import count
from types import FunctionType
from typing import Any

from peripaton.runtime.values import Bool, Box, Cons, List, Nil, Symbol, Unit
from translators.python.runtime import visitor

_MOST_SELECTORS = 500
"""Built-in classes outlive programs, and must not keep every program that visited them alive."""

_STORED: dict[type, deque[str]] = {
    cls: deque() for cls in (Bool, Box, Cons, List, Nil, Symbol, Unit)
}

_selector_numbers = count(1)


def finish(_call: Any, this: Any = None, extras: Any = None) -> Any:
    """Makes a tail call, and those that it leads to.

    Under a selector it stands in for a method that makes tail calls, and is called as that is:
    with the acceptor first. A separate function for this would cost a frame at each level.
    """
    if this is not None:
        _call = (this, _call, extras, None)
    while True:
        this, acceptor, extras, _ = _call
        try:
            table = this._methods
        except AttributeError:  # A number or a string has only the root's method.
            return acceptor
        if table is None:
            result = this.visit(acceptor) if extras is None else this.visit(acceptor, extras)
        elif extras is None:
            result = table[type(acceptor)](acceptor, this)
        else:
            result = table[type(acceptor)](acceptor, this, extras)
        if type(result) is not tuple:
            return result
        _call = result


def selector_of(cls: Any) -> str:
    """The selector is kept on the class's table, where two threads cannot both set it."""
    return str(vars(cls._methods).setdefault("selector", f"_accept{next(_selector_numbers)}"))


def visits_with_this(method: Any) -> Any:
    """Marks a method that uses `accept`, so that each class's table gets its own copy."""

    @cache
    def specialise(cls: type) -> Callable[..., Any]:
        selector, code = selector_of(cls), method.__code__
        names = tuple(selector if name == "accept" else name for name in code.co_names)
        copy = FunctionType(code.replace(co_names=names), method.__globals__)
        vars(copy).update(vars(method))
        return copy

    method.specialise = specialise
    return method


def meet(this: Any, acceptor: Any, extras: Any = None) -> tuple[Any, Any, Any, None]:
    """Handles the AttributeError of `acceptor.accept(this)`, and gives the call for `finish`."""
    error = sys.exception()
    assert error and error.__traceback__
    if error.__traceback__.tb_next:
        raise  # The method was found; it is the method that failed.
    error.__context__ = None  # Python walks this chain at every raise.
    # Every class inherits from the root in Python, so nothing may be stored on that.
    if isinstance(acceptor, visitor) and type(acceptor) is not visitor:
        method = this._methods[type(acceptor)]
        entry = finish if hasattr(method, "tail_calls") else method
        _store_method(type(acceptor), selector_of(type(this)), entry)
    return this, acceptor, extras, None


def _store_method(cls: type, selector: str, entry: Callable[..., Any]) -> None:
    if cls in _STORED:
        stored = _STORED[cls]
        stored.append(selector)
        if len(stored) > _MOST_SELECTORS:
            with suppress(AttributeError):
                delattr(cls, stored.popleft())
    setattr(cls, selector, entry)
