"""Objects and collections are rebuilt with changes, and the originals stay as they were."""

import ast
import collections
import dataclasses
import itertools
import pickle
from dataclasses import InitVar, dataclass, field
from functools import cached_property
from types import MappingProxyType, SimpleNamespace
from typing import NamedTuple

import attrs
import msgspec
import pydantic
import pytest

from peripaton.adaptive.copying import CannotRebuild, refilled
from peripaton.adaptive.rebuilding import rebuilder


def rebuilt(node, **changes):
    return rebuilder(type(node))(node, changes)


class Total:
    @cached_property
    def total(self):
        return sum(self.parts)


class Plain(Total):
    def __init__(self, parts, other):
        self.parts, self.other = parts, other


class Slotted:
    __slots__ = ("other", "parts")
    __init__ = Plain.__init__


class Wrapped(Total):
    def __init__(self, parts, other):
        self._fields, self.other = {"parts": parts}, other

    parts = property(
        lambda self: self._fields["parts"], lambda self, new: self._fields.update(parts=new)
    )


@dataclass(frozen=True)
class Frozen(Total):
    parts: list
    other: object = field(kw_only=True)


@dataclass(frozen=True, slots=True)
class FrozenSlots:
    parts: list
    other: object


@dataclass
class OwnInit:
    parts: list
    other: object

    def __init__(self, *parts, other):
        self.parts, self.other = list(parts), other


@attrs.frozen
class Attrs:
    parts: list = attrs.field(alias="items")
    other: object

    total = cached_property(lambda self: sum(self.parts))


class Struct(msgspec.Struct, frozen=True):
    parts: list
    other: object


class Model(pydantic.BaseModel, Total, frozen=True):
    parts: list
    other: object


@pydantic.dataclasses.dataclass(frozen=True)
class Validated:
    parts: list
    other: object


class Pair(NamedTuple):
    parts: list
    other: object


class PairWithTotal(Pair, Total):
    pass


OTHER = object()


@pytest.mark.parametrize(
    "node",
    [
        *[cls([1], OTHER) for cls in (Plain, Slotted, Wrapped, FrozenSlots, Attrs, Struct)],
        *[cls([1], OTHER) for cls in (Validated, Pair, PairWithTotal)],
        *[cls(parts=[1], other=OTHER) for cls in (Frozen, Model, SimpleNamespace)],
        OwnInit(1, other=OTHER),
    ],
    ids=lambda node: type(node).__name__,
)
def test_one_field_changes_and_no_cache_is_stale(node):
    assert getattr(node, "total", 1) == 1
    new = rebuilt(node, parts=[2, 3])
    assert (type(new), new.parts, new.other, getattr(new, "total", 5)) == (
        type(node),
        [2, 3],
        OTHER,
        5,
    )
    assert (node.parts, getattr(node, "total", 1)) == ([1], 1)


def test_syntax_trees():
    import libcst

    call = ast.parse("\nf(1)").body[0].value
    new = rebuilt(call, args=[])
    assert (ast.unparse(new), new.lineno, ast.unparse(call)) == ("f()", 2, "f(1)")
    concrete = rebuilt(libcst.parse_expression("f (1)"), args=[])
    assert libcst.Module([]).code_for_node(concrete) == "f ()"


def test_derived_attributes_are_derived_again_and_assigned_ones_are_kept():
    @dataclass
    class Order:
        parts: list
        count: int = field(init=False, default=0)
        note: str = field(init=False, default="")
        spare: object = field(init=False, default=None)

        def __post_init__(self):
            self.count = len(self.parts)
            self.view = Plain(self.parts, None)
            self.views = [Plain(part, None) for part in self.parts]

    order = Order([1])
    order.note, order.stray = "urgent", True
    new = rebuilt(order, parts=[], spare=2)
    assert (dataclasses.astuple(new), new.stray) == (([], 0, "urgent", 2), True)
    assert new.view.parts == new.views == []


@dataclass(frozen=True, slots=True)
class Priced:
    parts: list
    other: int

    def __post_init__(self):
        object.__setattr__(self, "other", self.other * 100)


class PricedStruct(msgspec.Struct):
    parts: list
    other: int

    def __post_init__(self):
        self.other *= 100


@attrs.frozen
class Converted:
    parts: list = attrs.field(converter=lambda parts: [part * 10 for part in parts])
    other: str = attrs.field(converter="hash of {}".format)


@pydantic.dataclasses.dataclass
class Aliased:
    parts: list
    other: int = pydantic.Field(0, validation_alias=pydantic.AliasChoices("a", "b"))


@dataclass
class Numbered:
    parts: list
    other: int = field(init=False, default_factory=itertools.count().__next__)


@dataclass
class Logged:
    parts: list
    other: list

    def __post_init__(self):
        self.other.append("made")


@pytest.mark.parametrize(
    "node",
    [
        *[cls([1], 2) for cls in (Priced, PricedStruct, Converted)],
        *(Aliased([1], b=2), Numbered([1]), Logged([1], [])),
    ],
    ids=lambda node: type(node).__name__,
)
def test_a_constructor_damages_neither_the_other_fields_nor_the_original(node):
    before = repr(node)
    new = rebuilt(node, parts=[3])
    assert (new.parts, repr(node)) == ([3], before)
    assert new.other is node.other


def test_a_constructor_that_spoils_nothing_is_called_once():
    calls = []

    @dataclass
    class Counted:
        parts: list
        other: list

        def __post_init__(self):
            calls.append(self)

    node = Counted([1], [2])
    new = rebuilt(node, parts=[])
    assert calls == [node, new]
    assert new.other is node.other


@pytest.mark.parametrize(
    "source, name",
    [
        ("{a: 1, b: 2}", "values"),
        ("a < b > c", "comparators"),
        ("lambda *, a=1, b=2: 0", "kw_defaults"),
        ("lambda a=1, b=2: 0", "defaults"),
        ("lambda a, b=2: 0", "args"),
    ],
)
def test_lists_of_a_node_that_fall_out_of_step(source, name):
    node = ast.parse(source, mode="eval").body
    node = getattr(node, "args", node)
    with pytest.warns(RuntimeWarning, match=rf"\.{name}`.* out of step"):
        rebuilt(node, **{name: getattr(node, name)[:-1]})


@pytest.mark.filterwarnings("error")
def test_parameters_may_change_while_their_defaults_stay_with_them():
    node = ast.parse("lambda a, b=2: 0", mode="eval").body.args
    assert ast.unparse(rebuilt(node, args=node.args[1:])) == "b=2"
    assert ast.unparse(rebuilt(node, args=[node.args[0], ast.arg("c")])) == "a, c=2"


def test_attrs_validates_and_hashes_again():
    @attrs.frozen(cache_hash=True, slots=False)
    class Point:
        _x: int = attrs.field(validator=attrs.validators.ge(0))

    point = Point(1)
    assert hash(point) != hash(rebuilt(point, _x=2)) == hash(Point(2))
    with pytest.raises(ValueError, match=">= 0"):
        rebuilt(point, _x=-1)


def test_pydantic_roots_extras_and_private_attributes():
    class Open(pydantic.BaseModel, extra="allow", frozen=True):
        _hidden: int = 1

    model = Open(more=1)
    new = rebuilt(model, _hidden=2, __pydantic_extra__={"more": 3})
    assert (new._hidden, new.model_dump(), model._hidden, model.more) == (2, {"more": 3}, 1, 1)
    assert rebuilt(pydantic.RootModel[list[int]]([1]), root=[2]).root == [2]


class Block(list):
    def __init__(self, label, *items):
        super().__init__(items)
        self.label = label


def test_an_object_with_items_of_its_own():
    block = Block("a", 1)
    relabelled, emptied = rebuilt(block, label="b"), rebuilt(block, **{"[]": []})
    assert [(each.label, each) for each in (block, relabelled, emptied)] == [
        *(("a", [1]), ("b", [1]), ("a", []))
    ]


@pytest.mark.parametrize(
    "make",
    [
        *(list, tuple, set, frozenset, collections.UserList, type("Row", (tuple,), {}), Pair._make),
        lambda items: collections.deque(items, 5),
        *(dict, collections.OrderedDict, collections.UserDict, collections.Counter),
        *(
            collections.ChainMap,
            MappingProxyType,
            lambda items: collections.defaultdict(int, items),
        ),
    ],
)
def test_collections(make):
    old, new = {1: 2, 3: 4}, {5: 6, 7: 8}
    if not isinstance(make(old), collections.abc.Mapping):
        old, new = list(old), list(new)
    collection = make(old.copy())
    assert (repr(refilled(collection, new)), collection) == (repr(make(new)), make(old))


@dataclass
class Scaled:
    parts: list
    factor: InitVar[int]


@dataclass
class Family:
    parts: list
    parent: object = field(init=False, default=None)

    def __post_init__(self):
        for part in self.parts:
            part.parent = self


@dataclass
class Weighted:
    parts: list
    factor: InitVar[int] = 1

    def __post_init__(self, factor):
        self.weight = factor * len(self.parts)


@dataclass
class Ranking:
    parts: list

    def __post_init__(self):
        for rank, part in enumerate(self.parts):
            part.rank = rank


class ReadOnly:
    parts = property(lambda self: [1])


class Proxy:
    def __init__(self):
        self.target = SimpleNamespace(parts=[1])

    parts = property(
        lambda self: self.target.parts, lambda self, new: setattr(self.target, "parts", new)
    )


class Singleton(Plain):
    def __copy__(self):
        return self


@pytest.mark.parametrize(
    "node, reason",
    [
        (Scaled([1], 2), "needs `factor`"),
        (Family([Family([]), Family([])]), "would change `parent`"),
        (Weighted([1, 2], 10), "cannot work out `weight`"),
        (Ranking([SimpleNamespace(), SimpleNamespace()]), "would change `rank`"),
        (ReadOnly(), "`parts` cannot be set"),
        (Proxy(), "shares its field `parts`"),
        (Singleton([1], 2), "the object itself"),
    ],
    ids=lambda each: type(each).__name__,
)
def test_refusals_leave_the_original_whole(node, reason):
    before = pickle.dumps(node)
    with pytest.raises(CannotRebuild, match=f"`{type(node).__name__}`: .*{reason}"):
        rebuilt(node, parts=node.parts[1:])
    assert pickle.dumps(node) == before


def test_a_mapped_class_is_refused():
    from sqlalchemy import orm

    class Base(orm.DeclarativeBase):
        pass

    class Row(Base):
        __tablename__ = "rows"
        id: orm.Mapped[int] = orm.mapped_column(primary_key=True)

    with pytest.raises(CannotRebuild, match="SQLAlchemy"):
        rebuilt(Row(id=1), id=2)


@pytest.mark.parametrize(
    "collection, items",
    [({1}, [[]]), (Pair(1, 2), [1]), (collections.deque([1], 1), [1, 2]), ({1: 2}.values(), [3])],
)
def test_items_that_do_not_fit(collection, items):
    with pytest.raises(CannotRebuild, match=type(collection).__name__):
        refilled(collection, items)


def test_the_sentinels_of_libcst_are_refused():
    import libcst

    call = libcst.parse_expression("f(1)")
    for sentinel in libcst.RemoveFromParent(), libcst.FlattenSentinel(call.args):
        with pytest.raises(CannotRebuild, match=type(sentinel).__name__):
            rebuilt(call, args=(sentinel,))
