"""What generated code runs on: the root class, dispatch, equality and printing.

A class becomes a Python class with a slot for each field. It names its parent in `_parent` and
does not inherit from it, because Python takes quadratic time to make a deep hierarchy. For the
same reason, one that inherits many fields lists only its own, and its values have a `__dict__`.

A method becomes a function of `(acceptor, this)`. A class that has one method, for any acceptor,
is in effect a function, and defines `visit(this, acceptor)` itself. A method that ends in an
invocation returns it as a tuple for its caller to make, so tail calls take no space. Peripaton
adds faster ways of its own.
"""

from __future__ import annotations

import io
import os
import sys
from collections.abc import Callable, Iterator, Sequence
from contextlib import AbstractContextManager
from contextvars import ContextVar
from errno import EINVAL
from typing import Any, ClassVar, TypeVar

from visicalc.diagnostics.wording import terminal_safe
from visicalc.dispatch import find_method
from visicalc.limits.recursion import DEFAULT_MAX_DEPTH, deep_recursion, own_the_process
from visicalc.limits.stack_memory import StackFull, watched_stack

_Function = TypeVar("_Function", bound=Callable[..., Any])

is_strict = ContextVar("is_strict", default=False)
"""Whether this thread's run forbids the root's method."""


class FellThrough(Exception):
    def __init__(self, this: Any, acceptor: Any, name: str | None = None) -> None:
        """`name` is given if the visitor was inlined, since there is then no value to name."""
        self.this, self.acceptor, self.name = this, acceptor, name


class MethodTable(dict[type, Callable[..., Any]]):
    """One class's method for each class of acceptor, filled in as they meet."""

    def __init__(self, cls: type) -> None:
        self.cls = cls

    def __missing__(self, acceptor: type) -> Callable[..., Any]:
        owner, accepted = find_method(lineage(self.cls), lineage(acceptor), declared_methods)
        found = declared_methods(owner)[accepted]
        # A method with `specialise` wants a copy of itself for each class that has it.
        specialise = getattr(found, "specialise", None)
        self[acceptor] = specialise(self.cls) if specialise else found
        return self[acceptor]


class AllFields:
    """Descriptor: makes `__slots__` and `_fields` at first use, for a class with `_own_slots`."""

    def __init__(self, wanted: str) -> None:
        self.wanted = wanted

    def __get__(self, value: object, cls: Any) -> Any:
        slots: dict[str, str] = {}
        base = cls
        while isinstance(vars(base)["__slots__"], AllFields):
            slots |= base._own_slots
            base = base._parent
        cls._fields = (*slots, *getattr(base, "_fields", base.__slots__))
        cls.__slots__ = (*slots.values(), *base.__slots__)
        return getattr(cls, self.wanted)


class visitor:
    """The root class."""

    __slots__: tuple[str, ...] = ()
    _name: ClassVar[str] = "visitor"
    _declared: ClassVar[dict[type, Callable[..., Any]]] = {}
    _methods: ClassVar[Any]
    """A `MethodTable`, or None in a class that defines `visit`."""

    def __init_subclass__(cls) -> None:
        cls._name = vars(cls).get("_name", cls.__name__)
        cls._declared = {}
        cls._methods = None if "visit" in vars(cls) else MethodTable(cls)
        if "_own_slots" in vars(cls):
            for name in ("__slots__", "_fields"):
                setattr(cls, name, AllFields(name))

    def visit(this, acceptor: Any, extras: Any = None) -> Any:
        chosen = this._methods[type(acceptor)]
        return chosen(acceptor, this) if extras is None else chosen(acceptor, this, extras)

    def __eq__(this, other: object) -> bool:
        """The same class and equal fields. Keeps its own stack, so depth is no limit."""
        pending: list[tuple[Any, Any]] = [(this, other)]
        while pending:
            left, right = pending.pop()
            cls: Any = type(left)
            if cls.__eq__ is not visitor.__eq__:
                if left != right:
                    return False
            elif cls is not type(right):
                return False
            elif left is not right:
                for slot in reversed(cls.__slots__):
                    pending.append((getattr(left, slot), getattr(right, slot)))
        return True

    def __repr__(this) -> str:
        return show(this)


visitor._methods = MethodTable(visitor)


def lineage(cls: type) -> Iterator[type]:
    while cls is not visitor:
        yield cls
        cls = getattr(cls, "_parent", visitor)
    yield visitor


def declared_methods(cls: type) -> dict[type, Callable[..., Any]]:
    return getattr(cls, "_declared", {})


def method(
    owner: type[visitor], accepted: type, **notes: object
) -> Callable[[_Function], _Function]:
    """Declares a function as `owner`'s method for `accepted`. `notes` become its attributes."""

    def declare(function: _Function) -> _Function:
        vars(function).update(notes)
        owner._declared[accepted] = function
        return function

    return declare


@method(visitor, visitor)
def return_acceptor(acceptor: Any, this: Any, *extras: Any) -> Any:
    """The root's method. `--strict` is checked here, so it slows no other invocation."""
    if is_strict.get():
        raise FellThrough(this, acceptor)
    return acceptor


def new(cls: type[visitor], *fields: Any) -> Any:
    """`new cls[fields]`. Generated code sets the slots itself, which is twice as fast."""
    value = cls()
    for slot, field in zip(cls.__slots__, fields, strict=True):
        setattr(value, slot, field)
    return value


Spelling = list[str | tuple[Any]]
"""One level of a value's text: strings, and between them its parts, each in a 1-tuple."""


def spell_parts(opening: str, parts: Sequence[Any]) -> Spelling:
    spelling: Spelling = [opening]
    for part in parts:
        spelling += ((part,), ", ")
    spelling[len(spelling) - bool(parts) :] = ["]"]
    return spelling


def spell_creation(value: Any) -> Spelling:
    return spell_parts(f"new {value._name}[", [getattr(value, slot) for slot in value.__slots__])


def pieces(value: Any, spell: Callable[[Any], Spelling] = spell_creation) -> Iterator[str]:
    """A value's text, a little at a time. Keeps its own stack, so depth is no limit."""
    pending: Spelling = [(value,)]
    while pending:
        item = pending.pop()
        if isinstance(item, str):
            yield item
        else:
            pending += reversed(spell(item[0]))


def show(value: Any) -> str:
    """The expression that builds a value."""
    return "".join(pieces(value))


def with_frame_room(action: Callable[[], Any]) -> Any:
    """Calls `action` with 16 MiB for its frames in one piece. Only what is used takes memory.

    CPython keeps frames in chunks of 16 KiB, and frees a chunk as soon as it is empty. A program
    whose depth swings across a chunk's edge pays the system for a new one at every swing, which
    can take longer than the program itself. A frame that is too large for a chunk gets a chunk of
    the next power of two. This function's frame is declared to be just over 16 MiB, so it leaves
    nearly as much again.
    """
    return action()


with_frame_room.__code__ = with_frame_room.__code__.replace(co_stacksize=2**21)


def run_as_script(
    script: Callable[[], object],
    frames: int = DEFAULT_MAX_DEPTH,
    watch: Callable[[], AbstractContextManager[None]] = watched_stack,
) -> None:
    """Runs a program as `peripaton run` does, with the same exit statuses."""
    use_utf8()
    own_the_process()
    try:
        with deep_recursion(frames), watch():
            with_frame_room(script)
        sys.stdout.flush()
    except RecursionError as error:
        limit = f"the depth limit of {DEFAULT_MAX_DEPTH:,} nested invocations"
        if isinstance(error, StackFull):
            limit = "the depth limit: nested invocations fill the memory that the stack may take"
        print(f"{terminal_safe(sys.argv[0])}: error: reached {limit}", file=sys.stderr)
        sys.exit(3)
    except MemoryError:
        print(f"{terminal_safe(sys.argv[0])}: error: reached the memory limit", file=sys.stderr)
        sys.exit(3)
    except KeyboardInterrupt:
        sys.exit(130)
    except OSError as error:
        if not is_closed_pipe(error):
            raise
        discard_output()


def use_utf8() -> None:
    """Output is UTF-8 under any locale. A file's name keeps the bytes that it has."""
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(encoding="utf-8", errors="surrogateescape")


def is_closed_pipe(error: OSError) -> bool:
    """Whether the reader of our output has gone. Windows reports that as an invalid argument."""
    if sys.platform == "win32" and error.errno == EINVAL and error.filename is None:
        return True
    return isinstance(error, BrokenPipeError)


def discard_output() -> None:
    """After a closed pipe: Python flushes standard output as it exits, which would fail again."""
    os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
