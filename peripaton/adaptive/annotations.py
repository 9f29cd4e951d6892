"""From a field's annotation to its type in the class graph.

A type is as stdlib/adaptive/requests.per describes it, except that a class stands for its name,
and a `Variable` for whatever a generic class is given anywhere in the graph.
"""

from __future__ import annotations

import builtins
import sys
import typing
from abc import ABCMeta
from collections import Counter, abc
from collections.abc import Callable, Mapping
from enum import Enum
from numbers import Number
from types import NoneType, SimpleNamespace, UnionType
from typing import Any, ForwardRef, NamedTuple, TypeVar, get_args, get_origin

from peripaton.adaptive.errors import graph_error
from peripaton.adaptive.records import Declared, generic_origin, is_foreign
from peripaton.adaptive.tables import origin_of
from visicalc.diagnostics.wording import clip, quoted

ANY = ("any",)
NOTHING = ("union",)

_TRANSPARENT = {"Annotated", "Final", "Required", "NotRequired", "ReadOnly", "Unpack"}


class Variable(NamedTuple):
    generic: type
    parameter: Any


def union(types: list[Any]) -> Any:
    """The union of some types. `Any` among them is kept, since the others are still followed."""
    flat: dict[Any, None] = {}
    is_optional = False
    for each in types:
        is_optional |= each == NOTHING or _is(each, "maybe")
        inner = each[1] if _is(each, "maybe") else each
        flat.update(dict.fromkeys(inner[1:] if _is(inner, "union") else [inner]))
    joined = next(iter(flat)) if len(flat) == 1 else ("union", *flat)
    return ("maybe", joined) if is_optional and flat else joined


def _data(cls: type) -> tuple[str, str]:
    return "data", origin_of(cls).removeprefix("builtins.")


def _is(declared: Any, tag: str) -> bool:
    return type(declared) is tuple and declared[0] == tag


def _may_hide_objects(cls: Any, arguments: tuple[Any, ...]) -> bool:
    """A class of the user's own may, and so may a `Queue[Item]`. They are listed as opaque."""
    if cls in (type, typing.Literal):
        return False
    if cls in (object, Any, SimpleNamespace) or isinstance(cls, str | ForwardRef | TypeVar):
        return True
    if isinstance(cls, type) and not is_foreign(cls) and cls not in (NoneType, UnionType):
        return True
    return any(_may_hide_objects(get_origin(each) or each, get_args(each)) for each in arguments)


def parameters_of(cls: type) -> tuple[Any, ...]:
    found = vars(cls).get("__parameters__", ())
    return found if isinstance(found, tuple) else ()


def _variables_of(cls: type) -> tuple[Any, ...]:
    """`class Index(dict[K, V])` is generic too, though only its base lists the parameters."""
    bases = vars(cls).get("__orig_bases__", ())
    found = [each for base in bases for each in getattr(base, "__parameters__", ())]
    return parameters_of(cls) or tuple(dict.fromkeys(found))


class Context(NamedTuple):
    """What the readers of one graph share."""

    namespace: Mapping[str, Any]
    """The user's names, which come first."""
    met: Mapping[str, list[type]]
    """The classes met so far, by name, for those that no module holds."""
    admit: Callable[[type], bool]
    """Takes a class into the graph, if it is a record or has one under it."""
    given: dict[Variable, list[Any]]


class Reader:
    """Reads the annotation of one field of one class."""

    def __init__(self, context: Context, cls: type, field: Declared) -> None:
        self._context, self._cls, self._field = context, cls, field
        self._owner = field.owner
        self._module = field.owner.__module__
        self._open: list[Any] = []
        """The aliases that are being read, any of which may mention itself."""
        self._arguments: dict[Any, Any] = {}

    def read(self, annotation: Any) -> Any:
        origin, arguments = get_origin(annotation), get_args(annotation)
        if annotation is None or annotation is NoneType:
            return NOTHING
        if isinstance(annotation, str | ForwardRef):
            return self._postponed(annotation)
        if isinstance(annotation, TypeVar):
            return self._variable(annotation)
        if annotation is typing.Self:
            return self.read(self._cls)
        if origin in (typing.Union, UnionType):
            return union([self.read(each) for each in arguments])
        if origin is typing.Literal:
            return union([self.read(type(each)) for each in arguments])
        if getattr(origin, "_name", getattr(origin, "__name__", "")) in _TRANSPARENT and (
            getattr(origin, "__module__", "").startswith("typing")
        ):
            return self.read(arguments[0])
        if isinstance(annotation, typing.NewType):
            return self.read(annotation.__supertype__)
        if type(origin or annotation).__name__ == "TypeAliasType":
            return self._alias(origin or annotation, arguments)
        if isinstance(origin or annotation, type) and annotation is not Any:
            return self._class(origin or annotation, arguments)
        return ANY

    def _class(self, cls: type, arguments: tuple[Any, ...]) -> Any:
        if origin := generic_origin(cls):
            self._context.admit(cls)
            cls, arguments = origin, vars(cls)["__pydantic_generic_metadata__"]["args"]
        if not issubclass(cls, Enum) and self._context.admit(cls):
            given = [self.read(each) for each in arguments]
            for index, parameter in enumerate(parameters_of(cls)):
                uses = self._context.given.setdefault(Variable(cls, parameter), [])
                uses.append(given[index] if index < len(given) else ANY)
            return cls
        if issubclass(cls, Enum | str | bytes | bytearray | Counter | range | memoryview):
            return _data(cls)
        if issubclass(cls, dict) and hasattr(cls, "__total__"):
            return ("map", self._applied(cls, arguments, cls.__annotations__.values()))
        if issubclass(cls, abc.Collection) or cls in (abc.Iterable, abc.Reversible):
            return self._collection(cls, arguments)
        if cls is object or (isinstance(cls, ABCMeta) and not issubclass(cls, Number)):
            return ANY  # Anything at all may implement an interface.
        return (*_data(cls), ANY) if _may_hide_objects(cls, arguments) else _data(cls)

    def _collection(self, cls: type, arguments: tuple[Any, ...]) -> Any:
        # `class Staff(list[Employee])`, or `class Index(dict[K, Employee])`: its base says what it
        # holds, and its own arguments may be about something else.
        for heir in () if is_foreign(cls) else cls.__mro__:
            for base in vars(heir).get("__orig_bases__", ()):
                if isinstance(origin := get_origin(base), type) and issubclass(origin, abc.Sized):
                    return self._applied(heir, arguments, [base])
        if not arguments:
            return ANY
        if issubclass(cls, Mapping):
            return ("map", self.read(arguments[-1]))
        return ("list", union([self.read(each) for each in arguments if each is not Ellipsis]))

    def _applied(
        self, cls: type, arguments: tuple[Any, ...], annotations: abc.Iterable[Any]
    ) -> Any:
        """Reads annotations of a generic class, whose parameters stand for the arguments."""
        outer = self._arguments
        given = [self.read(each) for each in arguments]
        self._arguments = {**outer, **dict(zip(_variables_of(cls), given, strict=False))}
        found = self._within(cls, cls.__module__, annotations)
        self._arguments = outer
        return found

    def _alias(self, alias: Any, arguments: tuple[Any, ...]) -> Any:
        outer = self._arguments
        given = [self.read(each) for each in arguments]
        self._arguments = {**outer, **dict(zip(alias.__type_params__, given, strict=False))}
        try:
            value = alias.__value__
        except NameError as error:
            raise self._unresolved(alias.__name__, error) from None
        found = self._within(alias, alias.__module__, [value])
        self._arguments = outer
        return found

    def _within(self, alias: Any, module: str, annotations: abc.Iterable[Any]) -> Any:
        """Where an alias mentions itself, it is enough to say that collections nest."""
        if alias in self._open:
            return ("list", NOTHING)
        outer, self._module = self._module, module
        self._open.append(alias)
        found = union([self.read(each) for each in annotations])
        self._open.pop()
        self._module = outer
        return found

    def _postponed(self, annotation: str | ForwardRef) -> Any:
        text = annotation if isinstance(annotation, str) else annotation.__forward_arg__
        module = getattr(annotation, "__forward_module__", None) or self._module
        try:
            value = eval(text.strip(), {}, _Names(self._context, self._owner, module))
        except Exception as error:
            raise self._unresolved(text, error) from None
        return self._within((module, text), module, [value])

    def _unresolved(self, text: str, error: Exception) -> Exception:
        place = f"`{self._cls.__qualname__}.{self._field.name}`"
        message = (
            f"cannot resolve the annotation {quoted(text)} of {place}: {clip(str(error), 200)}"
        )
        if not isinstance(error, NameError):
            return graph_error(message, "mend the annotation, or write `Any` to leave it opaque")
        keyword = f"`namespace={{{error.name!r}: {error.name}}}`"
        hint = f"import it in `{self._module}` outside `TYPE_CHECKING`, or pass {keyword}"
        return graph_error(message, f"{hint} to `ClassGraph.of`")

    def _variable(self, parameter: TypeVar) -> Any:
        if parameter in self._arguments:
            return self._arguments[parameter]
        # `class Crate(Box[Item])` settles what the fields of `Box` hold.
        for heir in self._cls.__mro__:
            for base in vars(heir).get("__orig_bases__", ()):
                if get_origin(base) is self._owner and parameter in parameters_of(self._owner):
                    given = dict(zip(parameters_of(self._owner), get_args(base), strict=False))
                    inherited = Declared(self._field.name, given.get(parameter, Any), heir)
                    found = Reader(self._context, self._cls, inherited).read(inherited.annotation)
                    if isinstance(inherited.annotation, TypeVar):
                        return union([found, Variable(self._owner, parameter)])
                    return found
        limits = parameter.__constraints__ or [each for each in [parameter.__bound__] if each]
        if limits:
            return self._within(parameter, parameter.__module__, limits)
        return Variable(self._owner, parameter)


class _Names(dict[str, Any]):
    """What the names in a postponed annotation mean."""

    def __init__(self, context: Context, owner: type, module: str) -> None:
        self._context, self._owner, self._module = context, owner, module

    def __missing__(self, name: str) -> Any:
        owner, met = self._owner, self._context.met.get(name, [])
        # A class's other members would hide a type that has the name of a field.
        nested = vars(owner).get(name)
        is_nested = isinstance(nested, type) and nested.__name__ == name
        scope = owner.__qualname__.rpartition(".")[0]
        beside = [c for c in met if "<locals>" in scope and c.__qualname__ == f"{scope}.{name}"]
        for names in (
            self._context.namespace,
            {each.__name__: each for each in getattr(owner, "__type_params__", ())},
            {name: nested} if is_nested else {},
            {owner.__name__: owner} if self._module == owner.__module__ else {},
            {name: beside[0]} if beside else {},
            getattr(sys.modules.get(self._module), "__dict__", {}),
            vars(builtins),
            {name: met[0]} if len(met) == 1 else {},
        ):
            if name in names:
                return names[name]
        raise KeyError(name)
