"""Random families of classes from every supported library, mixed in one hierarchy, with objects."""

import collections
import dataclasses
import functools
import types
import typing
from collections.abc import Callable, Iterable, Mapping, Sequence
from typing import Annotated, Any, Generic, NamedTuple, NewType, TypeVar

import attrs
import msgspec
import pydantic
import sqlalchemy
from sqlalchemy import orm
from typing_extensions import TypeAliasType, TypedDict

T = TypeVar("T")


@dataclasses.dataclass(eq=False)
class Gem:
    pass


@dataclasses.dataclass(eq=False)
class Box(Generic[T]):
    item: T


class Slot(TypedDict, Generic[T]):
    item: T


class Pile(list[T]):
    pass


class Holder:
    """Declares nothing, so it is opaque."""

    def __init__(self, held):
        self.held = held


Twice = TypeAliasType("Twice", tuple[T, T], type_params=(T,))

UNDERSTOOD = [
    (lambda t: list[t], lambda make: [make(), make()]),
    (lambda t: tuple[str, t], lambda make: ("text", make())),
    (lambda t: Sequence[t], lambda make: (make(),)),
    (lambda t: Iterable[t], lambda make: [make()]),
    (lambda t: collections.deque[t], lambda make: collections.deque([make()])),
    (lambda t: dict[str, t], lambda make: {"key": make()}),
    (lambda t: Mapping[int, t], lambda make: types.MappingProxyType({1: make()})),
    (lambda t: typing.Optional[t], lambda make: make()),  # noqa: UP045
    (lambda t: typing.Union[t, str], lambda make: make()),  # noqa: UP007
    (lambda t: typing.Union[t, str], lambda make: "text"),  # noqa: UP007
    (lambda t: Annotated[t, "note"], lambda make: make()),
    (lambda t: NewType("New", t), lambda make: make()),
    (lambda t: Box[t], lambda make: Box(make())),
    (lambda t: Slot[t], lambda make: {"item": make()}),
    (lambda t: Pile[t], lambda make: Pile([make()])),
    (lambda t: Twice[t], lambda make: (make(), make())),
]
"""Ways to wrap an annotation, and to make a value for it."""

OPAQUE = [
    (lambda t: Any, lambda make: make()),
    (lambda t: object, lambda make: [make()]),
    (lambda t: list, lambda make: [make()]),
    (lambda t: tuple[Gem, Any], lambda make: (Gem(), make())),
    (lambda t: dict[Gem, t], lambda make: {Gem(): make()}),
    (lambda t: Holder, lambda make: Holder(make())),
    (lambda t: types.SimpleNamespace, lambda make: types.SimpleNamespace(held=make())),
    (lambda t: Callable[[], t], lambda make: functools.partial(print, make())),
]

KINDS = ["dataclass", "slots", "attrs", "pydantic", "msgspec", "tuple", "mapped"]
KINDS += ["plain", "initialiser", "list"]


class Family:
    """`is_understood` says that no annotation is opaque. `choose` is a `random.Random`."""

    def __init__(self, choose, is_understood):
        self._choose, self._is_understood = choose, is_understood
        self._makers = {}
        """For each class, a function for each field that makes its value, given a depth."""
        self._heirs = {}
        self.classes = []
        for number in range(choose.randint(2, 5)):
            self._add(f"C{number}")

    def make(self, cls, depth):
        """An object of a class or of a subclass."""
        cls = self._choose.choice(self._heirs[cls])
        values = {name: make(depth) if depth else None for name, make in self._makers[cls].items()}
        if issubclass(cls, tuple):
            made = cls(*[values.pop(name) for name in cls._fields])
        elif issubclass(cls, pydantic.BaseModel):
            made = cls.model_construct()
        else:
            made = cls()
        if isinstance(made, list):
            made.append(Gem())
        for name, value in values.items():
            setter = setattr if isinstance(made, msgspec.Struct) else object.__setattr__
            setter(made, name, value)
        return made

    def _add(self, name):
        choose = self._choose
        kind, base = choose.choice(KINDS), choose.choice([None, *self.classes])
        fields = {f"{name.lower()}_{n}": self._annotation(2) for n in range(choose.randint(1, 2))}
        annotations = {field: annotation for field, (annotation, _) in fields.items()}
        if base is None or not _can_extend(kind, base):
            base = None
        cls = _define(kind, name, base, annotations)
        inherited = self._makers.get(base, {})
        self._makers[cls] = inherited | {field: make for field, (_, make) in fields.items()}
        self._heirs[cls] = []
        for ancestor in self._heirs.keys() & cls.__mro__:
            self._heirs[ancestor].append(cls)
        self.classes.append(cls)

    def _annotation(self, layers):
        choose = self._choose
        if not layers or choose.random() < 0.3:
            cls = choose.choice([Gem, Gem, int, *self.classes])
            return cls, lambda depth: cls() if cls in (Gem, int) else self.make(cls, depth - 1)
        inner, make = self._annotation(layers - 1)
        wrap, fill = choose.choice(UNDERSTOOD + ([] if self._is_understood else OPAQUE * 2))
        return wrap(inner), lambda depth: fill(lambda: make(depth))


def _can_extend(kind, base):
    """Python's layouts and the libraries' metaclasses rule some mixtures out."""
    if kind in ("tuple", "mapped") or hasattr(base, "__mapper__"):
        return False
    if kind == "msgspec" or issubclass(base, msgspec.Struct):
        return kind == "msgspec" and issubclass(base, msgspec.Struct)
    if issubclass(base, pydantic.BaseModel):
        return kind == "pydantic"
    if issubclass(base, tuple):
        return kind == "plain"
    if kind in ("pydantic", "list"):
        return not any(issubclass(c, list) or vars(c).get("__slots__") for c in base.__mro__)
    return True


def _define(kind, name, base, annotations):
    bases = () if base is None else (base,)
    members = {"__module__": __name__, "__annotations__": annotations}
    defaults = dict.fromkeys(annotations)
    match kind:
        case "dataclass" | "slots":
            cls = type(name, bases, members | defaults)
            return dataclasses.dataclass(eq=False, slots=kind == "slots")(cls)
        case "attrs":
            return attrs.define(eq=False)(type(name, bases, members | defaults))
        case "pydantic":
            config = pydantic.ConfigDict(arbitrary_types_allowed=True, defer_build=True)
            bases = (
                bases
                if base and issubclass(base, pydantic.BaseModel)
                else (pydantic.BaseModel, *bases)
            )
            return _new_class(name, bases, members | defaults | {"model_config": config})
        case "msgspec":
            return _new_class(name, bases or (msgspec.Struct,), members | defaults)
        case "tuple":
            return NamedTuple(name, list(annotations.items()))
        case "mapped":
            return _mapped(name, annotations)
        case "initialiser":
            return type(
                name, bases, {"__module__": __name__, "__init__": _initialiser(annotations)}
            )
        case "list":
            return _new_class(name, (*bases, list[Gem]), members)
        case _:
            return type(name, bases, members)


def _new_class(name, bases, members):
    return types.new_class(name, bases, exec_body=lambda namespace: namespace.update(members))


def _initialiser(annotations):
    """It has no source, as in an interactive session."""
    parameters = ", ".join(f"{name}=None" for name in annotations)
    body = "; ".join(f"self.{name} = {name}" for name in annotations)
    exec(f"def __init__(self, {parameters}): {body}", names := {"__name__": __name__})
    names["__init__"].__annotations__ = annotations
    return names["__init__"]


def _mapped(name, annotations):
    columns = {field: orm.mapped_column(sqlalchemy.PickleType) for field in annotations}
    members = {
        "__module__": __name__,
        "__tablename__": name,
        "__annotations__": {field: orm.Mapped[each] for field, each in annotations.items()},
        "id": orm.mapped_column(sqlalchemy.Integer, primary_key=True),
    }
    base = _new_class("Base", (orm.DeclarativeBase,), {"__module__": __name__})
    return _new_class(name, (base,), members | columns)
