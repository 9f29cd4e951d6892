"""The type parameters of classes, and how a class passes them on to its bases."""

from __future__ import annotations

import typing
from collections import abc
from collections.abc import Callable, Iterator, Sequence
from typing import Any, TypeVar, get_args, get_origin

from peripaton.adaptive.families import is_foreign
from peripaton.adaptive.libraries import is_pydantic, pydantic_arguments

T = TypeVar("T")


def is_variable(annotation: Any) -> bool:
    return isinstance(annotation, TypeVar) or _is_variadic(annotation)


def parameters_of(cls: type) -> tuple[Any, ...]:
    """`class Index(dict[K, V])` is generic too, though only its base lists the parameters."""
    if "__pydantic_generic_metadata__" in vars(cls):
        return tuple(vars(cls)["__pydantic_generic_metadata__"]["parameters"])
    own = vars(cls).get("__parameters__")
    if own and isinstance(own, tuple):
        return own
    aliases = [base for base in vars(cls).get("__orig_bases__", ()) if get_origin(base)]
    return tuple(dict.fromkeys(p for base in aliases for p in getattr(base, "__parameters__", ())))


def bases_of(cls: type) -> Iterator[tuple[type, tuple[Any, ...]]]:
    """Each direct base, and the arguments that the class gives it."""
    if applied := pydantic_arguments(cls):
        yield applied
        return
    written = vars(cls).get("__orig_bases__", ())
    given = {get_origin(base) or base: get_args(base) for base in written}
    for base in dict.fromkeys([*given, *cls.__bases__]):
        if isinstance(base, type) and base not in (typing.Generic, typing.Protocol):
            # In pydantic, `Box[T]` is `Box` itself.
            passed = parameters_of(base) if is_pydantic(base) else ()
            is_passed_on = {*passed} <= {*parameters_of(cls)}
            yield base, given.get(base) or (passed if is_passed_on else ())


def paired(
    parameters: Sequence[Any], arguments: Sequence[T], together: Callable[[Sequence[T]], T]
) -> dict[Any, T]:
    """Each parameter's argument. A `*Ts` takes `together` those that the others leave."""
    star = next((n for n, each in enumerate(parameters) if _is_variadic(each)), None)
    if star is None or not arguments:
        return dict(zip(parameters, arguments, strict=False))
    end = max(star, len(arguments) - (len(parameters) - star - 1))
    grouped = [*arguments[:star], together(arguments[star:end]), *arguments[end:]]
    return dict(zip(parameters, grouped, strict=False))


def passed_on(cls: type, parameter: Any) -> Iterator[tuple[type, Any]]:
    """Each ancestor and parameter of it whose argument settles one of a class's parameters."""
    for base, arguments in bases_of(cls):
        for above, argument in paired(parameters_of(base), arguments, tuple).items():
            if _exposes(argument, parameter):
                yield base, above
                yield from passed_on(base, above)


def _exposes(argument: Any, parameter: Any) -> bool:
    """Whether an argument is a parameter, or Python's collections of it."""
    if argument is parameter:
        return True
    origin = get_origin(argument)
    if isinstance(origin, type) and not (is_foreign(origin) and issubclass(origin, abc.Collection)):
        return False
    parts = argument if type(argument) is tuple else get_args(argument)
    if isinstance(origin, type) and issubclass(origin, abc.Mapping):
        parts = parts[-1:]
    return any(_exposes(part, parameter) for part in parts)


def _is_variadic(annotation: Any) -> bool:
    return type(annotation).__name__ == "TypeVarTuple"
