"""The calling convention of compiled Peripaton. docs/internals/compiler.md has examples.

Entries. Any visitor can be invoked as `v._visit2(acceptor, x, y)`, where 2 counts the extras. A
class with few methods has them all in that one function. The others inherit the root's, which
looks the method up in a table.

Selectors. Where the class of `v` is known, `acceptor._select7(v, x, y)` is faster. `_select7`
is that class's own selector. The first call on each class of acceptor fails, and `meet` stores
the method there. From then on, double dispatch is one call of a Python method.

Tail calls. A function whose tail calls could go on without end exists in two copies. The outer
copy, which `_visit2` and selectors lead to, makes the call and always returns a value. It calls
an inner copy, such as `_step2`, which instead returns its own tail call as a tuple
`(visitor, acceptor, *extras, site)`. The trampoline `finish` makes that one and all that follow.
"""

from __future__ import annotations

import sys
from collections import deque
from collections.abc import Callable, Mapping, Sequence
from contextlib import suppress
from functools import cache
from itertools import count
from types import FunctionType
from typing import Any

from peripaton.runtime.values import Bool, Box, Cons, List, Nil, Symbol, Unit
from translators.python.runtime import FellThrough, is_strict, lineage, return_acceptor, visitor
from translators.python.stack import placeless_site

MOST_PASSED = 5
"""How many extras are passed one by one. Any more follow them as one tuple."""

FRAMES_PER_INVOCATION = 5
"""At most: an outer copy, the trampoline, and three functions that tail-call each other."""

_OUTER, _INNER = True, False
"""Generated code tests `_OUTER`. In the inner copy of a function, that name reads `_INNER`."""

_NO_CLASS = None
"""Takes the place of a class in a test that must always fail."""

_met_hosted = False
"""Set in a module's globals once a selector has failed there on a number or a string. That is slow,
so from then on a visitor with a catch-all method, which may well get more, tests for them first."""

_MOST_SELECTORS = 500
"""Built-in classes outlive programs, and must not keep every program that visited them alive."""

_STORED: dict[type, deque[str]] = {
    cls: deque() for cls in (Bool, Box, Cons, List, Nil, Symbol, Unit)
}

_selector_numbers = count(1)


def invoke(this: Any, acceptor: Any, extras: Sequence[Any] = ()) -> Any:
    """Makes an invocation from Python, on code that is not metered."""
    rest = [extras[MOST_PASSED:]] if len(extras) > MOST_PASSED else []
    return finish((this, acceptor, *extras[:MOST_PASSED], *rest, placeless_site(len(extras))))


def finish(_call: Any) -> Any:
    """The trampoline: makes a tail call, and those that it leads to. `stack` reads `_call`.

    Each count of extras is spelt out, since `f(*extras)` would use up the C stack.
    """
    while True:
        passed = len(_call) - 3
        try:
            has_entry = _call[0]._passed == passed
        except AttributeError:
            return return_acceptor(_call[1], _call[0])
        if passed == 0:
            v, a, _ = _call
            result = v._step0(a) if has_entry else v._steps[type(a)](a, v)
        elif passed == 1:
            v, a, b, _ = _call
            result = v._step1(a, b) if has_entry else v._steps[type(a)](a, v, b)
        elif passed == 2:
            v, a, b, c, _ = _call
            result = v._step2(a, b, c) if has_entry else v._steps[type(a)](a, v, b, c)
        elif passed == 3:
            v, a, b, c, d, _ = _call
            result = v._step3(a, b, c, d) if has_entry else v._steps[type(a)](a, v, b, c, d)
        elif passed == 4:
            v, a, b, c, d, e, _ = _call
            result = v._step4(a, b, c, d, e) if has_entry else v._steps[type(a)](a, v, b, c, d, e)
        elif passed == 5:
            v, a, b, c, d, e, f, _ = _call
            if has_entry:
                result = v._step5(a, b, c, d, e, f)
            else:
                result = v._steps[type(a)](a, v, b, c, d, e, f)
        else:
            v, a, b, c, d, e, f, rest, _ = _call
            if has_entry:
                result = v._step6(a, b, c, d, e, f, rest)
            else:
                result = v._steps[type(a)](a, v, b, c, d, e, f, rest)
        if type(result) is not tuple:
            return result
        _call = result


def invoke_hosted(this: Any, acceptor: Any) -> Any:
    """Handles the AttributeError of an entry. A number or a string has only the root's method."""
    if isinstance(this, visitor):
        raise  # The entry was found, and the method failed.
    return return_acceptor(acceptor, this)


def fall_through(name: str, acceptor: Any) -> Any:
    """The root's method, for code that knows its visitor only by name."""
    if is_strict.get():
        raise FellThrough(None, acceptor, name)
    return acceptor


# Copies of functions


def _renamed(function: Any, names: Mapping[str, str]) -> Any:
    """A copy of `function` that uses other names for some globals and attributes."""
    code = function.__code__
    code = code.replace(co_names=tuple(map(names.get, code.co_names, code.co_names)))
    copy = FunctionType(code, function.__globals__)
    copy.__dict__ |= function.__dict__
    return copy


def _inner_copy(function: Any) -> Any:
    has_two = "_OUTER" in function.__code__.co_names
    return _renamed(function, {"_OUTER": "_INNER"}) if has_two else function


# Entries


def entry(cls: Any, extras: int, *accepted: type) -> Callable[[Any], None]:
    """Declares the function that holds all the methods of `cls`, which each take `extras` extras.

    An anonymous class has no other code for them, and lists the classes that they accept. Its
    table then serves only an invocation with another count of extras.
    """

    def declare(function: Any) -> None:
        passed = cls._passed = min(extras, MOST_PASSED + 1)
        setattr(cls, f"_visit{passed}", function)
        setattr(cls, f"_step{passed}", _inner_copy(function))
        for each in accepted:
            cls._declared[each] = _refusal(extras)

    return declare


@cache
def _refusal(extras: int) -> Callable[..., Any]:
    def refuse(*_: Any) -> Any:
        raise TypeError  # As a method's own function does. `failures` words the error.

    vars(refuse)["_extras"] = extras
    return refuse


class Cases(dict[type, type]):
    """For code that tests an acceptor's class: the nearest of its ancestors that has a method."""

    def __init__(self, *accepted: type) -> None:
        self._accepted = {*accepted, visitor}
        self.others: set[type] = set()
        """The classes seen so far for which that is the root. A set is quicker to search."""

    def __missing__(self, acceptor: type) -> type:
        self[acceptor] = next(each for each in lineage(acceptor) if each in self._accepted)
        if self[acceptor] is visitor:
            self.others.add(acceptor)
        return self[acceptor]


class _StepTable(dict[type, Callable[..., Any]]):
    """A class's `_steps`: the inner copy of each function in its `_methods`."""

    def __init__(self, cls: Any) -> None:
        self._cls = cls
        self._copy = cache(_inner_copy)

    def __missing__(self, acceptor: type) -> Callable[..., Any]:
        methods = self._cls._methods
        self[acceptor] = _by_visit if methods is None else self._copy(methods[acceptor])
        return self[acceptor]


def _by_visit(acceptor: Any, this: Any, *extras: Any) -> Any:
    """Calls a visitor that is written in Python. Its `visit` takes the extras as one tuple."""
    if len(extras) > MOST_PASSED:
        extras = (*extras[:-1], *extras[-1])
    return this.visit(acceptor, extras or None)


class _LazyStepTable:
    """Gives a class its `_steps` at first use. Most classes never need one."""

    def __get__(self, value: object, cls: Any) -> _StepTable:
        table = _StepTable(cls)
        if cls is not visitor:  # Every class would inherit the root's.
            cls._steps = table
        return table


def _by_table0(v: Any, a: Any) -> Any:
    result = v._steps[type(a)](a, v)
    return finish(result) if type(result) is tuple and _OUTER else result


def _by_table1(v: Any, a: Any, b: Any) -> Any:
    result = v._steps[type(a)](a, v, b)
    return finish(result) if type(result) is tuple and _OUTER else result


def _by_table2(v: Any, a: Any, b: Any, c: Any) -> Any:
    result = v._steps[type(a)](a, v, b, c)
    return finish(result) if type(result) is tuple and _OUTER else result


def _by_table3(v: Any, a: Any, b: Any, c: Any, d: Any) -> Any:
    result = v._steps[type(a)](a, v, b, c, d)
    return finish(result) if type(result) is tuple and _OUTER else result


def _by_table4(v: Any, a: Any, b: Any, c: Any, d: Any, e: Any) -> Any:
    result = v._steps[type(a)](a, v, b, c, d, e)
    return finish(result) if type(result) is tuple and _OUTER else result


def _by_table5(v: Any, a: Any, b: Any, c: Any, d: Any, e: Any, f: Any) -> Any:
    result = v._steps[type(a)](a, v, b, c, d, e, f)
    return finish(result) if type(result) is tuple and _OUTER else result


def _by_table6(v: Any, a: Any, b: Any, c: Any, d: Any, e: Any, f: Any, rest: Any) -> Any:
    result = v._steps[type(a)](a, v, b, c, d, e, f, rest)
    return finish(result) if type(result) is tuple and _OUTER else result


def _give_the_root_its_entries(root: Any) -> None:
    for passed in range(MOST_PASSED + 2):
        entry(root, passed)(globals()[f"_by_table{passed}"])
    root._passed = -1
    root._steps = _LazyStepTable()


_give_the_root_its_entries(visitor)


# Selectors


def selector_of(cls: Any) -> str:
    """The selector is kept on the class's table, where two threads cannot both set it."""
    return str(vars(cls._methods).setdefault("selector", f"_select{next(_selector_numbers)}"))


def selects(**classes: type) -> Callable[[Any], Any]:
    """Puts the selector of each class in place of the name that a function uses for it."""
    selectors = {placeholder: selector_of(cls) for placeholder, cls in classes.items()}
    return lambda function: _renamed(function, selectors)


def selects_this(owner: type) -> Callable[[Any], Any]:
    """Marks a method that uses `_this_selector`, so that each class's table gets its own copy.

    A method may also do the work of its owner's leaf method in line, behind a test for the class
    `_leaf_of_...`. A subclass may have overridden that method, so its copy never passes the test.
    """

    def mark(method: Any) -> Any:
        @cache
        def specialise(cls: type) -> Any:
            names = {"_this_selector": selector_of(cls)}
            if cls is not owner:
                names[f"_leaf_of_{owner.__name__}"] = "_NO_CLASS"
            return _renamed(method, names)

        method.specialise = specialise
        return method

    return mark


def meet(this: Any, acceptor: Any) -> Any:
    """Handles the AttributeError of a selector, and gives the method to call instead."""
    error = sys.exception()
    assert error and error.__traceback__
    if error.__traceback__.tb_next:
        raise  # The selector was found, and the method failed.
    error.__context__ = None  # Python walks this chain at every raise.
    method = this._methods[type(acceptor)]
    if not isinstance(acceptor, visitor):
        error.__traceback__.tb_frame.f_globals["_met_hosted"] = True
    elif type(acceptor) is not visitor:  # Every class would inherit what is stored on the root.
        _store_method(type(acceptor), selector_of(type(this)), method)
    return method


def _store_method(cls: type, selector: str, method: Callable[..., Any]) -> None:
    if cls in _STORED:
        stored = _STORED[cls]
        stored.append(selector)
        if len(stored) > _MOST_SELECTORS:
            with suppress(AttributeError):
                delattr(cls, stored.popleft())
    setattr(cls, selector, method)
