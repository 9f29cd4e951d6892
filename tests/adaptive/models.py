"""Classes as real programs declare them. Annotations are postponed here."""

from __future__ import annotations

import datetime
import enum
import typing
from abc import ABC
from collections.abc import Callable, Mapping, Sequence
from dataclasses import InitVar, dataclass, field
from typing import Annotated, Any, ClassVar, Generic, Literal, NamedTuple, NewType, TypeVar

import attrs
import pydantic

T = TypeVar("T")


@dataclass(frozen=True, slots=True)
class Item:
    number: int


@dataclass(frozen=True, slots=True)
class Special(Item):
    pass


class Undecorated(Item):
    pass


class Colour(enum.Enum):
    RED = 1


class Row(typing.TypedDict):
    item: Item
    note: str


Code = NewType("Code", Item)
Tree = typing.Union[Item, list["Tree"], dict[str, "Tree"]]  # noqa: UP007


@dataclass
class Everything:
    optional: typing.Optional[Item] = None  # noqa: UP045
    annotated: Annotated[list[Item | None], "note"] = None
    nested: dict[str, list[tuple[Item, ...]]] = None
    pair: tuple[str, Item] = None
    members: frozenset[Item] = None
    either: Item | Sequence[Item] | Colour | datetime.date | Literal["none"] = None
    table: Mapping[Item, Item] = None
    tree: Tree = None
    row: Row = None
    code: Code = None
    date: datetime.date = None
    anything: Any = None
    bare: list = None
    partly: tuple[Item, Any] = None
    callback: Callable[[Item], Item] = None
    unset: Item = field(init=False)
    shared: ClassVar[Item] = Item(-1)
    passing: InitVar[Item] = None


@dataclass
class Box(Generic[T]):
    content: T


@dataclass
class Crate(Box[Item]):
    pass


@dataclass
class Bag(Box[list[T]]):
    pass


@dataclass
class Store:
    boxes: list[Box[Item]]
    labels: Box[str]
    bag: Bag[Item] | None = None


class Shape(ABC):  # noqa: B024
    pass


class Named:
    pass


@attrs.define
class Circle(Shape):
    centre: Point


@attrs.frozen
class Group(Named, Shape):
    _shapes: tuple[Shape, ...]


class Point(NamedTuple):
    x: int
    mark: Item | None = None


class Part(pydantic.BaseModel):
    number: int
    parts: list[Part] = []
    spare: Spare | None = None


class Spare(Part):
    pass


class Page(pydantic.BaseModel, Generic[T]):
    entries: list[T]


class Parts(pydantic.RootModel[list[Part]]):
    pass


class Order(pydantic.BaseModel):
    lines: dict[str, Annotated[Part, pydantic.Field(title="line")]]
    page: Page[Part]
    rest: Parts
    extra: Any = None


@dataclass(eq=False)
class Link:
    number: int = 0
    next: Link | None = None
    others: list[Link] | dict[str, Link] | None = None


def chain(length):
    head = None
    for number in range(length):
        head = Link(number, head)
    return head
