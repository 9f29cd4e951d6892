"""From a field's annotation to its type in the class graph.

An annotation is plain data only if it is known to be. All else is understood, or opaque.

The types here are those of stdlib/adaptive/requests.per, except that a class stands for its name,
and that some parts are left for `resolution` to fill in, once all the classes are known.
"""

from __future__ import annotations

import typing
from abc import ABCMeta
from collections import Counter, abc
from collections.abc import Callable, Mapping, Sequence
from enum import Enum
from functools import partial
from types import NoneType, UnionType
from typing import Any, ForwardRef, NamedTuple, Protocol, get_args, get_origin

from peripaton.adaptive.assignments import Unfollowed
from peripaton.adaptive.attributes import BUILT_IN_COLLECTIONS, is_one_shot, own_annotations
from peripaton.adaptive.description import ANY, NOTHING, union
from peripaton.adaptive.families import (
    extends_data,
    family,
    is_foreign,
    is_plain_enum,
    is_protocol,
    is_typed_dict,
)
from peripaton.adaptive.generics import bases_of, is_variable, paired, parameters_of
from peripaton.adaptive.inference import Inference
from peripaton.adaptive.libraries import is_record, pydantic_arguments
from peripaton.adaptive.postponed import AnnotationNames, lazy_attribute, text_of
from peripaton.adaptive.records import ITEMS, has_attributes
from peripaton.adaptive.resolution import (
    Container,
    Expansion,
    Hidden,
    Subtypes,
    TypeParameter,
    data_type,
)

_WRAPPERS = {"Annotated", "Final", "Required", "NotRequired", "ReadOnly", "Unpack", "Mapped"}
_EMPTY = {"Never", "NoReturn", "NoDefault", "NoExtraItems"}
_HOLDERS = {"queue", "weakref", "asyncio", "_asyncio", "concurrent", "contextvars", "_contextvars"}
"""The modules whose generic classes hold nothing but what their arguments say."""

Arguments = Mapping[Any, Callable[[], Any]]
"""What some type variables stand for. Each is read only if a field needs it."""


class Surveyor(Protocol):
    """What reading an annotation needs from the survey of the classes."""

    names: AnnotationNames
    inference: Inference

    def admit(self, cls: type) -> bool:
        """Takes a class into the graph, if it or a subclass has fields that can be read."""

    def use(self, cls: type, arguments: Mapping[Any, Any]) -> None:
        """Notes that a field may hold a class, with these types for its parameters."""


class AnnotationReader(NamedTuple):
    """Reads the annotations that are written in one class or alias."""

    survey: Surveyor
    heir: type
    """The class whose field this is, for which `Self` stands."""
    owner: Any
    module: str
    on_failure: Callable[[str, str, Exception, bool], None]
    """Told the text, the module and the error of an annotation, and whether it is essential."""
    arguments: Arguments
    expanding: Mapping[Any, Expansion]
    """The aliases that are being read, any of which may mention itself."""
    expanded: dict[Any, Expansion]
    """The aliases with no arguments that this field has used. Its readers share them."""
    unread: list[tuple[Expansion, AnnotationReader]] | None = None
    """Inside a `TypedDict`: those that it mentions, which are read after it."""
    is_followed: bool = True
    is_essential: bool = True
    """If not, an undefined name is never an error."""

    def read(self, annotation: Any) -> Any:
        origin, arguments = get_origin(annotation), get_args(annotation)
        subject = annotation if origin is None else origin
        if annotation is None or annotation is NoneType:
            return NOTHING
        if annotation is ITEMS:
            return self._items(self.owner)
        if isinstance(annotation, Unfollowed):
            return self._hidden([annotation.annotation])
        if isinstance(annotation, str | ForwardRef):
            return self._postponed(annotation)
        if is_variable(annotation):
            return self.arguments.get(annotation, partial(self.limit, annotation))()
        if origin in (typing.Union, UnionType):
            return self._union(arguments)
        if type(subject).__name__ == "NewType":
            return self._replace(module=subject.__module__).read(subject.__supertype__)
        if type(subject).__name__ == "TypeAliasType":
            return self._alias(subject, arguments)
        match _special_name(subject):
            case "Self":
                return self.heir if self.is_followed else ANY
            case "Literal":
                return self._union([type(each) for each in arguments])
            case "LiteralString":
                return self.read(str)
            case "Any":
                return ANY
            case name if name in _EMPTY:
                return NOTHING
            case name if name in _WRAPPERS:
                return self.read(arguments[0]) if arguments else ANY
            case _:
                return self._class(subject, arguments) if isinstance(subject, type) else ANY

    def inherited(self, ancestor: type) -> list[AnnotationReader]:
        """Readers for an ancestor of the owner: one for each way in which it is inherited."""
        if ancestor is self.owner:
            return [self]
        if not parameters_of(ancestor):
            return [self._in(ancestor, {})]
        return [
            reader
            for base, arguments in bases_of(self.owner)
            if ancestor in base.__mro__
            for reader in self._applied(base, arguments).inherited(ancestor)
        ] or [self._in(ancestor, {})]

    def limit(self, variable: Any) -> Any:
        """What a type variable allows if nothing is given for it."""
        try:
            bound, constraints = (lazy_attribute(variable, n) for n in ("bound", "constraints"))
        except NameError as error:
            return self._failed(variable.__name__, error)
        limits = constraints if isinstance(constraints, tuple) else ()
        if bound is None and not limits:
            return ANY
        inner = self._replace(module=variable.__module__, arguments={})
        return self._expand(variable, inner, lambda reader: reader._union(limits or [bound]))

    def _union(self, annotations: abc.Iterable[Any]) -> Any:
        return union([self.read(each) for each in annotations if each is not Ellipsis])

    def _hidden(self, annotations: Sequence[Any]) -> Any:
        return Hidden(self._replace(is_followed=False)._union(annotations))

    def _in(self, owner: Any, arguments: Arguments) -> AnnotationReader:
        return self._replace(owner=owner, module=owner.__module__, arguments=arguments)

    def _given(self, parameters: Sequence[Any], arguments: Sequence[Any]) -> Arguments:
        """Each parameter's argument, or its default. An argument is read where it was written."""
        given = paired(parameters, arguments, lambda several: _Several(tuple(several)))
        found: dict[Any, Callable[[], Any]] = {}
        for parameter in parameters:
            if parameter in given:
                several = given[parameter]
                parts = several.annotations if isinstance(several, _Several) else [several]
                found[parameter] = partial(self._union, parts)
            elif getattr(parameter, "has_default", bool)():
                found[parameter] = partial(self._default, parameter, dict(found))
        return found

    def _default(self, parameter: Any, earlier: Arguments) -> Any:
        try:
            default = lazy_attribute(parameter, "default")
        except NameError as error:
            return self._failed(parameter.__name__, error)
        return self._replace(module=parameter.__module__, arguments=earlier).read(default)

    def _applied(self, cls: type, arguments: Sequence[Any]) -> AnnotationReader:
        return self._in(cls, self._given(parameters_of(cls), arguments))

    def _class(self, cls: type, arguments: tuple[Any, ...]) -> Any:
        applied = pydantic_arguments(cls)
        if applied and not is_foreign(applied[0]):
            cls, arguments = applied
        if is_typed_dict(cls):
            return self._typed_dict(cls, arguments)
        if hasattr(cls, "__get__") and not extends_data(cls):
            return ANY  # A descriptor gives something other than itself.
        if self.is_followed and self.survey.admit(cls):
            reader = self if is_record(cls) else self._replace(is_essential=False)
            given = reader._given(parameters_of(cls), arguments)
            self.survey.use(cls, {parameter: read() for parameter, read in given.items()})
            # An interface may have implementations that do not extend it.
            return Subtypes(cls, NOTHING) if isinstance(cls, ABCMeta) else cls
        return self._outsider(cls, arguments)

    def _outsider(self, cls: type, arguments: tuple[Any, ...]) -> Any:
        """The type for a class that is not in the graph, though some of its subclasses may be."""
        if issubclass(cls, Enum):
            return Subtypes(cls, data_type(cls) if is_plain_enum(cls) else ANY)
        if issubclass(cls, type):
            return data_type(cls)
        if extends_data(cls):
            hidden = [self._hidden(arguments)] if arguments else []
            # An abstract one, such as `Number`, is there to be extended.
            heirs = family(cls) if isinstance(cls, ABCMeta) else [cls]
            extra = [ANY for heir in heirs if has_attributes(heir, self.survey.inference)]
            return Subtypes(cls, union([data_type(cls), *hidden, *extra]))
        if cls in (abc.Iterable, abc.Reversible) or (
            issubclass(cls, abc.Collection) and not is_one_shot(cls) and not is_protocol(cls)
        ):
            items = self._collection(cls, arguments)
            if issubclass(cls, BUILT_IN_COLLECTIONS) and has_attributes(cls, self.survey.inference):
                return union([items, ANY])
            return Container(cls, items) if self.is_followed else items
        if cls is object or cls.__module__ == "collections.abc":
            return ANY
        if is_protocol(cls):
            self._replace(is_essential=False)._union(arguments)  # Their classes join the graph.
            return Subtypes(cls, NOTHING)
        if arguments and is_foreign(cls) and cls.__module__.partition(".")[0] in _HOLDERS:
            return Subtypes(cls, union([data_type(cls), self._hidden(arguments)]))
        return Subtypes(cls, ANY)

    def _collection(self, cls: type, arguments: tuple[Any, ...]) -> Any:
        # `class Staff(list[Employee])`, or `class Index(dict[K, Employee])`: its base says what it
        # holds, and its own arguments may be about something else.
        if not is_foreign(cls) and _collection_base(cls):
            return self._expand(cls, self._applied(cls, arguments), lambda r: r._items(cls))
        if not arguments:
            return ANY
        if issubclass(cls, Counter):
            return union([data_type(cls), self._hidden(arguments)])
        if issubclass(cls, Mapping):
            return union([("map", self.read(arguments[-1])), self._hidden(arguments[:-1])])
        return ("list", self._union(arguments))

    def _items(self, cls: type) -> Any:
        """What the objects of the owner hold as a collection."""
        if base := _collection_base(cls):
            return self._collection(*base)
        return self._collection(
            abc.Mapping if issubclass(cls, Mapping) else list, parameters_of(cls)
        )

    def _typed_dict(self, cls: type, arguments: tuple[Any, ...]) -> Any:
        """A schema may have hundreds that mention each other, so they are not read recursively."""
        inner = self._applied(cls, arguments)
        if self.unread is None:
            unread: list[tuple[Expansion, AnnotationReader]] = []
            found = self._replace(unread=unread)._typed_dict(cls, arguments)
            while unread:
                expansion, reader = unread.pop()
                expansion.type = reader._values()
            return found
        if inner.arguments:
            return self._expand(cls, inner, lambda reader: ("map", reader._values()))
        if (key := (cls, self.is_followed)) not in self.expanded:
            self.expanded[key] = Expansion()
            self.unread.append((self.expanded[key], inner))
        return ("map", self.expanded[key])

    def _values(self) -> Any:
        """The types of the owner's keys, if it is a `TypedDict`. It has copies of its bases'."""
        try:
            annotations = own_annotations(self.owner)
        except NameError as error:
            return self._failed(self.owner.__name__, error)
        found = []
        for base, arguments in bases_of(self.owner):
            if is_typed_dict(base):
                inherited = own_annotations(base)
                annotations = {k: a for k, a in annotations.items() if a != inherited.get(k, ...)}
                found.append(self._applied(base, arguments)._values())
        extra = [self.owner.__extra_items__] if hasattr(self.owner, "__extra_items__") else []
        return union([*found, self._union([*annotations.values(), *extra])])

    def _alias(self, alias: Any, arguments: tuple[Any, ...]) -> Any:
        try:
            value = lazy_attribute(alias, "value")
        except NameError as error:
            return self._failed(alias.__name__, error)
        inner = self._in(alias, self._given(alias.__type_params__, arguments))
        return self._expand(alias, inner, lambda reader: reader.read(value))

    def _expand(
        self, alias: Any, inner: AnnotationReader, read: Callable[[AnnotationReader], Any]
    ) -> Any:
        """Reads an alias with the reader `inner`. One that recurs stands for itself.

        The empty list beside it tells the compiler that the field's collections may nest.
        """
        key = alias, self.is_followed
        if key in self.expanding:
            is_text = isinstance(alias, tuple)
            given = [] if is_text else [each() for each in inner.arguments.values()]
            return union([self.expanding[key], ("list", NOTHING), *given])
        if not inner.arguments and (known := self.expanded.get(key)):
            # Reading it again could take exponential time, where many aliases mention each other.
            return union([known, ("list", NOTHING)]) if known.is_nested() else known.type
        expansion = Expansion()
        if not inner.arguments:
            self.expanded[key] = expansion
        expansion.type = read(inner._replace(expanding={**self.expanding, key: expansion}))
        return expansion.type

    def _postponed(self, annotation: str | ForwardRef) -> Any:
        module = getattr(annotation, "__forward_module__", None) or self.module
        inner = self._replace(module=module)
        try:
            value = self.survey.names.evaluate(annotation, self.owner, module)
        except RecursionError:
            raise
        except Exception as error:
            return inner._failed(text_of(annotation), error)
        # A text may name an alias that has the same text in it.
        key = self.owner, module, text_of(annotation)
        return self._expand(key, inner, lambda reader: reader.read(value))

    def _failed(self, text: str, error: Exception) -> Any:
        self.on_failure(text, self.module, error, self.is_followed and self.is_essential)
        return ANY


class _Several(NamedTuple):
    """The arguments that a `*Ts` takes."""

    annotations: tuple[Any, ...]


def own_parameters(cls: type) -> Arguments:
    """A class's parameters, each standing for all that it is given anywhere in the graph."""
    return {each: partial(TypeParameter, cls, each) for each in parameters_of(cls)}


def _special_name(subject: Any) -> str:
    """The name of a special form such as `Final`, or of SQLAlchemy's `Mapped`."""
    package = str(getattr(subject, "__module__", "")).partition(".")[0]
    if package not in ("typing", "typing_extensions", "sqlalchemy"):
        return ""
    return str(
        getattr(subject, "_name", None) or getattr(subject, "__name__", repr(subject))
    ).split(".")[-1]


def _collection_base(cls: type) -> tuple[type, tuple[Any, ...]] | None:
    """The base that says what a collection holds, and its arguments."""
    bases = [(base, given) for base, given in bases_of(cls) if issubclass(base, abc.Iterable)]
    for base, arguments in bases:
        if arguments or (not is_foreign(base) and _collection_base(base)):
            return base, arguments
    return None
