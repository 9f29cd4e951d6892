"""Evaluating the annotations that Python has put off: strings, and from 3.14 all of them."""

from __future__ import annotations

import builtins
import sys
import typing
from collections.abc import Mapping
from contextlib import suppress
from functools import cached_property
from typing import Any, ForwardRef

from peripaton.adaptive.attributes import own_annotations
from peripaton.adaptive.families import family


class AnnotationNames:
    """The names that a graph's annotations can use besides those of their modules."""

    def __init__(self, namespace: Mapping[str, Any]) -> None:
        self.namespace = namespace
        """The user's names, which come first."""
        self.met: dict[str, list[type]] = {}
        """The classes of the graph so far, by name, for those that no module holds."""

    @cached_property
    def local_classes(self) -> dict[tuple[str, str], list[type]]:
        """All the classes that were defined inside functions, by module and qualified name."""
        found: dict[tuple[str, str], list[type]] = {}
        for cls in family(object):
            if "<locals>" in cls.__qualname__:
                found.setdefault((str(cls.__module__), cls.__qualname__), []).append(cls)
        return found

    def evaluate(self, annotation: str | ForwardRef, owner: Any, module: str) -> Any:
        """An annotation's value. `owner` is the class or the alias in which it is written."""
        names = _Lookup(self, owner, module)
        try:
            return eval(f"[{text_of(annotation).strip()}\n][0]", {}, names)
        except NameError:
            if sys.version_info >= (3, 14) and isinstance(annotation, ForwardRef):
                return _evaluate_deferred(annotation, names)
            raise


def text_of(annotation: str | ForwardRef) -> str:
    return annotation if isinstance(annotation, str) else annotation.__forward_arg__


def lazy_attribute(subject: Any, name: str) -> Any:
    """A `type` statement's `value`, or a type parameter's `bound`, `constraints` or `default`."""
    if sys.version_info >= (3, 14) and (evaluate := getattr(subject, f"evaluate_{name}", None)):
        from annotationlib import Format, call_evaluate_function

        return call_evaluate_function(evaluate, Format.FORWARDREF, owner=subject)
    return getattr(subject, f"__{name}__", None)


def _evaluate_deferred(reference: Any, names: _Lookup) -> Any:
    """Only `annotationlib` knows the placeholders and the closure of one of its references."""
    supplied: dict[str, Any] = {}
    while True:
        try:
            return reference.evaluate(locals=dict(supplied))
        except NameError as error:
            if error.name and error.name not in supplied:
                with suppress(KeyError):
                    supplied[error.name] = names[error.name]
                    continue
            raise


class _Lookup(dict[str, Any]):
    """What the names in one postponed annotation mean."""

    def __init__(self, shared: AnnotationNames, owner: Any, module: str) -> None:
        self._shared, self._owner, self._module = shared, owner, module

    def __missing__(self, name: str) -> Any:
        owner, met = self._owner, self._shared.met.get(name, [])
        members = vars(owner) if isinstance(owner, type) else {}
        # A class's other members would hide a type that has the name of a field.
        is_nested = isinstance(members.get(name), type) and members[name].__name__ == name
        in_module = getattr(sys.modules.get(self._module), "__dict__", {})
        for names in (
            self._shared.namespace,
            {each.__name__: each for each in getattr(owner, "__type_params__", ())},
            members if is_nested else {},
            {owner.__name__: owner} if self._module == owner.__module__ else {},
            self._beside(name, met, is_hiding=name in in_module),
            in_module,
            vars(builtins),
            {name: met[0]} if len(met) == 1 else {},
            {"typing": typing},  # `make_dataclass` writes "typing.Any" for a field with no type.
        ):
            if name in names:
                return names[name]
        if name in members and name not in own_annotations(owner):
            return members[name]  # An alias in the class's body.
        raise KeyError(name)

    def _beside(self, name: str, met: list[type], is_hiding: bool) -> dict[str, Any]:
        """A class of the function in which the owner is defined."""
        scope = getattr(self._owner, "__qualname__", "").rpartition(".")[0]
        if "<locals>" not in scope:
            return {}
        found = [cls for cls in met if cls.__qualname__ == f"{scope}.{name}"][:1]
        if is_hiding and not found:
            # The module's meaning would be wrong, and nothing would say so.
            found = self._shared.local_classes.get((self._module, f"{scope}.{name}"), [])
        return {name: typing.Union[tuple(found)]} if found else {}  # noqa: UP007
