"""`ClassGraph.of` on real classes."""

import ast
import collections
import datetime
import queue
import re
import sys
import weakref
from dataclasses import dataclass, make_dataclass
from decimal import Decimal
from types import ModuleType, SimpleNamespace
from typing import Generic, TypedDict, TypeVar, Unpack

import attrs
import pytest

from peripaton.adaptive import ClassGraph, ClassGraphError, SpecificationError, compile_traversal
from tests.adaptive import models as m
from tests.adaptive.test_definition import standalone
from tests.support import cli


def numbers(spec, root, *classes, **options):
    options.setdefault("opaque", "skip")
    traversal = compile_traversal(spec, ClassGraph.of(*classes or [type(root)]), **options)
    return [each.number for each in traversal.select(root)]


def test_every_sort_of_annotation(mode):
    i = m.Item
    everything = m.Everything(
        optional=i(0),
        annotated=[i(1), None, m.Special(2)],
        nested={"a": [(i(3), None), None], "b": None, "c": [(m.Undecorated(4),)]},
        pair=("text", i(5)),
        members=frozenset([i(6)]),
        either=collections.deque([i(7)]),
        table={i(-1): i(8)},
        tree=[{"a": [[i(9)]]}, i(10)],
        row={"note": "", "item": i(11)},
        code=i(12),
        anything=i(-1),
        bare=[i(-1)],
        partly=(i(13), m.Everything(i(-1))),
    )
    assert numbers("Item", everything, mode=mode) == list(range(14))
    assert numbers("Item", m.Everything(), mode=mode) == []
    for data in (m.Colour.RED, datetime.datetime(2000, 1, 1), "none"):
        assert numbers("Item", m.Everything(either=data), mode=mode) == []


def test_generic_collections_hold_what_their_bases_say():
    K, V = TypeVar("K"), TypeVar("V")

    class Index(dict[K, m.Item]): ...

    class Backwards(dict[K, V], Generic[V, K]): ...

    class Tagged(list[m.Item], Generic[K]): ...

    class Pile(list[V]): ...

    class Row(TypedDict, Generic[V]):
        cell: V

    i = m.Item
    fields = [
        (Index[str], Index(key=i(0))),
        (Backwards[i, str], Backwards(key=i(1))),
        (Tagged[int], Tagged([i(2)])),
        (Pile[Pile[i]], Pile([Pile([i(3)])])),
        (Row[i], {"cell": i(4)}),
        (tuple[str, Unpack[tuple[i, ...]]], ("text", i(5))),  # noqa: UP044
    ]
    holder = make_dataclass("Holder", [(f"f{n}", each) for n, (each, _) in enumerate(fields)])
    assert numbers("Item", holder(*[value for _, value in fields])) == list(range(6))
    assert ClassGraph.of(holder).opaque_fields == []


def test_python_s_own_holders_are_opaque_if_they_may_hold_objects():
    opaque = [weakref.ref[m.Item], queue.Queue[list[m.Item | None]], SimpleNamespace]
    plain = [queue.Queue[int | None], re.Pattern[str], type[m.Item]]
    holder = make_dataclass("Holder", [(f"f{n}", each) for n, each in enumerate(opaque + plain)])
    assert ClassGraph.of(holder).opaque_fields == ["Holder.f0", "Holder.f1", "Holder.f2"]


def test_opaque_fields_are_listed():
    fields = [name.partition(".")[2] for name in ClassGraph.of(m.Everything).opaque_fields]
    assert fields == ["table", "anything", "bare", "partly", "callback"]


def test_a_class_that_slots_replaced_is_left_out():
    assert ClassGraph.of(m.Item).classes == ["Item", "Special", "Undecorated"]
    assert sorted(ClassGraph.of(m.Shape).classes)[:2] == ["Circle", "Group"]


def test_a_union_as_the_root():
    assert ClassGraph.of(list[m.Link | None] | m.Special).classes == ["Link", "Item", "Special"]
    with pytest.raises(ClassGraphError, match="names no class"):
        ClassGraph.of(int | None)


def test_generics():
    boxes = [m.Box(m.Item(1)), m.Crate(m.Item(2))]
    assert numbers("Item", m.Store(boxes, m.Box("text"), m.Bag([m.Item(3)]))) == [1, 2, 3]
    assert numbers("Item", m.Box(m.Item(4)), m.Box[m.Item]) == [4]
    assert ClassGraph.of(m.Store).opaque_fields == []
    assert "Box.content" in ClassGraph.of(m.Box).opaque_fields


def test_attrs_named_tuples_and_plain_bases(mode):
    shapes = m.Group((m.Circle(m.Point(1, m.Item(1))), m.Group((m.Circle(m.Point(2)),))))
    assert numbers("Named . Circle . Item", shapes, m.Shape, mode=mode) == [1]
    log = []
    visitor = SimpleNamespace(
        before_Named=lambda _: log.append("named"), before_Shape=lambda _: log.append("shape")
    )
    compile_traversal("Shape", ClassGraph.of(m.Shape), mode=mode).run(shapes, visitor)
    assert log == ["named", "shape", "named", "shape"]


def test_pydantic(mode):
    order = m.Order.model_validate(
        {
            "lines": {"a": {"number": 1, "parts": [{"number": 2, "spare": {"number": 3}}]}},
            "page": {"entries": [{"number": 4}]},
            "rest": [{"number": 5}],
        }
    )
    assert numbers("Part", order, mode=mode) == [1, 2, 3, 4, 5]
    assert numbers("Page . Part + Spare", order, mode=mode) == [3, 4]
    assert ClassGraph.of(m.Order).opaque_fields == ["Order.extra"]


def test_untyped_fields_are_opaque():
    old = attrs.make_class("Old", {"loose": attrs.field(), "item": attrs.field(type=m.Item)})
    pair = collections.namedtuple("Pair", "left right")
    assert ClassGraph.of(old, pair).opaque_fields == ["Old.loose", "Pair.left", "Pair.right"]
    plain = make_dataclass("Plain", [("own", type("Own", (), {})), ("sum", Decimal)])
    assert ClassGraph.of(plain).opaque_fields == ["Plain.own"]


@pytest.mark.skipif(sys.version_info < (3, 12), reason="the syntax is new in 3.12")
def test_type_statements():
    names = {"dataclass": dataclass, "Item": m.Item, "__name__": __name__}
    text = "type Nest[T] = T | list[Nest[T]]\n@dataclass\nclass Cell[T]:\n one: 'T'\n"
    exec(text + "@dataclass\nclass Top:\n nest: Nest[Cell[Item]]", names)
    assert numbers("Item", names["Top"]([[names["Cell"](m.Item(1))]])) == [1]


def test_local_classes_find_each_other():
    @dataclass
    class Leaf:
        number: int

    @dataclass
    class Branch:
        children: "list[Branch | Leaf]"

    assert numbers("Leaf", Branch([Branch([Leaf(1)]), Leaf(2)]), Branch, Leaf) == [1, 2]


def test_an_annotation_that_cannot_be_resolved():
    invoice = make_dataclass("Invoice", [("total", "Money | None")])
    with pytest.raises(ClassGraphError, match=r"(?s)`Money \| None` of `Invoice.total`.*namespace"):
        ClassGraph.of(invoice)
    assert ClassGraph.of(invoice, namespace={"Money": Decimal}).classes == ["Invoice"]


@pytest.mark.parametrize(
    "classes, message",
    [((), "needs a class"), ((m.Item(1),), "not an object"), ((int,), "cannot read the fields")],
)
def test_what_cannot_be_reflected(classes, message):
    with pytest.raises(ClassGraphError, match=message):
        ClassGraph.of(*classes)


def in_module(monkeypatch, name):
    monkeypatch.setitem(sys.modules, name, module := ModuleType(name))
    exec("import dataclasses\n@dataclasses.dataclass\nclass Entry:\n number: int", vars(module))
    return module.Entry


def test_classes_of_one_name(monkeypatch):
    bank, shop = in_module(monkeypatch, "bank"), in_module(monkeypatch, "shop")
    root = make_dataclass("Both", [("a", bank), ("b", shop)])(bank(1), shop(2))
    assert numbers('"shop.Entry"', root) == [2]
    traversal = compile_traversal('"bank.Entry"', ClassGraph.of(type(root)))
    assert standalone(traversal).select(root) == [root.a]
    with pytest.raises(SpecificationError, match=r'`"bank.Entry"` or `"shop.Entry"`'):
        numbers("Entry", root)


def test_a_class_that_was_defined_twice(monkeypatch):
    old, new = in_module(monkeypatch, "notebook"), in_module(monkeypatch, "notebook")
    root = make_dataclass("Both", [("a", old), ("b", new)])(old(1), new(2))
    assert numbers("Entry", root) == [1, 2]


ODD = ["class", "end", "None", "visitor", "Nil", "bypassing", "ﬁ", "größe", 'a"b\\', "x\n'''#", "1"]


@pytest.mark.parametrize("how", ["static", "dynamic"])
def test_odd_names_stay_text(how):
    classes, root = [], None
    for name in ODD:
        members = {"_fields": (name,), "__annotations__": {name: type(root)}}
        classes.append(type(name, (tuple,), {**members, name: property(lambda self: self[0])}))
        root = classes[-1]([root])
    graph = ClassGraph.of(classes[-1])
    spec = '"1" . {"x\\n\'\'\'#"}bypassing . {end}class'
    traversal = compile_traversal(spec, graph, mode=how)
    for select in [traversal.select, standalone(traversal).select] * 2:
        assert [type(found) for found in select(root)] == classes[:1]
    assert cli("check", "-e", traversal.emit("peripaton")) == (0, "", "")
    assert ClassGraph.parse(str(graph)).classes == graph.classes


def test_the_ast_graph():
    graph = ClassGraph.of(ast.Module)
    assert {"AST", "expr", "Call", "Load", "TypeIgnore"} <= set(graph.classes)
    assert not {"Num", "Index", "Suite"} & set(graph.classes)
    assert graph.opaque_fields == []
