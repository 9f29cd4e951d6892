"""Traversals of other libraries' trees, against each library's own way of walking them."""

import ast
import inspect
import json.decoder
import re
import warnings
from operator import attrgetter, methodcaller
from xml.etree import ElementTree

import pytest

from peripaton.adaptive import ClassGraph, OpaqueFieldWarning, TraversalError, compile_traversal
from tests.support import ROOT

pytestmark = pytest.mark.filterwarnings("error::peripaton.adaptive.OpaqueFieldWarning")

PYTHON = inspect.getsource(json.decoder)


def assert_finds(spec, graph, root, expected, **options):
    found, expected = compile_traversal(spec, graph, **options).select(root), list(expected)
    assert len(expected) > 1
    assert list(map(id, found)) == list(map(id, expected))


def test_libcst():
    import libcst
    from libcst import matchers

    graph, module = ClassGraph.of(libcst.CSTNode), libcst.parse_module(PYTHON)
    # libcst visits in the order of the source, which is not always that of the fields.
    found = compile_traversal("Call", graph).select(module)
    assert sorted(map(id, found)) == sorted(map(id, matchers.findall(module, matchers.Call())))
    assert len(found) > 50
    assert graph.verify(module) == []


C = """
typedef struct node { int key; struct node *next[2]; } node;
static int depth(node *n) { return n ? 1 + max(depth(n->next[0]), depth(n->next[1])) : 0; }
int main(int count, char **words) {
    node *root = 0;
    for (int i = 1; i < count; i++)
        switch (words[i][0]) { case '-': usage(); break; default: insert(&root, atoi(words[i])); }
    do { printf("%d", depth(root)); } while (shrink(&root, (int) sizeof(node)));
}
"""


@pytest.mark.parametrize("children", [iter, methodcaller("children")])
def test_pycparser(children):
    from pycparser import CParser, c_ast

    class Calls(c_ast.NodeVisitor):
        def visit_FuncCall(self, node):
            calls.append(node)
            self.generic_visit(node)

    unit, calls = CParser().parse(C), []
    Calls().visit(unit)
    graph = ClassGraph.of(c_ast.Node, children={c_ast.Node: children})
    assert_finds("FuncCall", graph, unit, calls)
    assert_finds("Switch . FuncCall", graph, unit, calls[3:6])
    assert graph.verify(unit) == []


def test_sqlglot():
    from sqlglot import exp, parse_one

    query = parse_one(
        """with recent as (select id, sum(total) over (partition by shop) s from orders o
        where day > '2020-01-01' and not exists (select 1 from refunds r where r.id = o.id))
        select case when s > 9 then name else upper(city) end from recent join shops using (id)
        group by name, city having count(*) > 1 order by s desc limit 3"""
    )
    graph = ClassGraph.of(
        exp.Expression, children={exp.Expression: methodcaller("iter_expressions")}
    )
    assert_finds("Column", graph, query, query.find_all(exp.Column, bfs=False))
    assert graph.verify(query) == []


def test_graphql_core_with_the_mend_that_the_hint_gives():
    import graphql
    from graphql import language

    class Names(graphql.Visitor):
        def enter_name(self, node, *_):
            names.append(node)

    text = "type A { x(a: [Int!] = [1]): Int @deprecated } query Q($v: ID) { a(id: $v) { ...F } }"
    document, names, fields = graphql.parse(text), [], {}
    graphql.visit(document, Names())
    # Some versions declare constant directives and values where the parser makes ordinary ones.
    for finding in ClassGraph.of(language.DocumentNode).verify(document):
        fields |= eval(re.search("`fields=(.*?)`", finding)[1], vars(language.ast))
    if fields:
        traversal = compile_traversal("NameNode", ClassGraph.of(type(document)), opaque="skip")
        with pytest.raises(TraversalError, match=r'fields=\{FieldDefinitionNode: \{"directives": '):
            traversal.select(graphql.parse("type A { x: Int @deprecated }"))
    graph = ClassGraph.of(language.DocumentNode, fields=fields | {language.Node: {"loc": None}})
    found = compile_traversal("NameNode", graph).select(document)
    assert sorted(map(id, found)) == sorted(map(id, names))


def test_msgspec():
    import msgspec

    class Package(msgspec.Struct, tag=True):
        name: str

    class Group(msgspec.Struct, tag=True):
        members: dict[str, Package | list[Package] | None]

    class Project(msgspec.Struct):
        needs: list[Package | Group | str]

    def own_walk(value):
        if isinstance(value, Package):
            yield value
        elif isinstance(value, msgspec.Struct):
            yield from own_walk(msgspec.structs.astuple(value))
        elif isinstance(value, dict | list | tuple):
            for part in value.values() if isinstance(value, dict) else value:
                yield from own_walk(part)

    package = {"type": "Package", "name": "lark"}
    group = {"type": "Group", "members": {"a": package, "b": [package] * 2, "c": None}}
    project = msgspec.json.decode(json.dumps({"needs": [package, "x", group]}), type=Project)
    assert_finds("Package", ClassGraph.of(Project), project, own_walk(project))


def test_sqlalchemy_against_the_mapper_s_cascade():
    import sqlalchemy as sql
    from sqlalchemy.orm import DeclarativeBase, Mapped, Session, mapped_column, relationship

    class Base(DeclarativeBase):
        id: Mapped[int] = mapped_column(primary_key=True)

    class Customer(Base):
        __tablename__ = "customer"
        orders: Mapped[list["Order"]] = relationship(back_populates="customer")

    class Order(Base):
        __tablename__ = "purchase"
        customer_id: Mapped[int] = mapped_column(sql.ForeignKey("customer.id"))
        customer: Mapped[Customer] = relationship(back_populates="orders")
        lines = relationship("Line")

    class Line(Base):
        __tablename__ = "line"
        order_id = sql.Column(sql.Integer, sql.ForeignKey("purchase.id"))

    Base.metadata.create_all(engine := sql.create_engine("sqlite://"))
    with Session(engine) as session:
        session.add(Customer(orders=[Order(lines=[Line(), Line()]), Order(lines=[Line()])]))
        session.commit()
        customer, graph = session.get(Customer, 1), ClassGraph.of(Customer)
        lines = compile_traversal("Line bypassing {customer}", graph).select(customer)
        state = sql.inspect(customer)
        cascade = [each for each, *_ in state.mapper.cascade_iterator("save-update", state)]
        assert lines == [each for each in cascade if isinstance(each, Line)]
        assert len(lines) == 3
        assert_finds("Line", graph, customer, lines, cyclic=True)
        assert (graph.verify(customer), list(session.dirty)) == ([], [])
    engine.dispose()


def test_xml_etree(mode):
    root = ElementTree.parse(ROOT / "docs/guide/pruned-class-graph.svg").getroot()
    graph = ClassGraph.of(ElementTree.Element, children={ElementTree.Element: list})
    assert_finds("Element", graph, root, root.iter(), mode=mode)
    assert graph.verify(root) == []


def test_xml_etree_with_no_function_warns():
    root, graph = ElementTree.fromstring("<a><b/><c/></a>"), ClassGraph.of(ElementTree.Element)
    with pytest.warns(OpaqueFieldWarning, match="children="):
        compile_traversal("Element", graph)
    assert_finds("Element", graph, root, root.iter(), opaque="follow")


def test_jinja2_by_its_annotations():
    from jinja2 import Environment, nodes

    text = "{% for x in xs if x %}{{ f(x, k=y)|e }}{% else %}{% set z = {a: b} %}{% endfor %}"
    template = Environment().parse(text)
    fields = {nodes.Node: {"environment": None}, nodes.Const: {"value": str}}
    graph = ClassGraph.of(nodes.Node, fields=fields)
    assert_finds("Name", graph, template, template.find_all(nodes.Name))


def test_astroid():
    from astroid import nodes, parse

    module = parse(PYTHON, apply_transforms=False)
    graph = ClassGraph.of(nodes.NodeNG, children={nodes.NodeNG: methodcaller("get_children")})
    assert_finds("Call", graph, module, module.nodes_of_class(nodes.Call))


def test_docutils():
    from docutils import core, nodes

    with warnings.catch_warnings(action="ignore"):
        document = core.publish_doctree(ast.__doc__, settings_overrides={"report_level": 5})
    graph = ClassGraph.of(nodes.Node, children={nodes.Node: attrgetter("children")})
    assert_finds("Text", graph, document, document.findall(nodes.Text))


def test_lark():
    from lark import Lark, Token, Tree

    tree = Lark('start: item+\nitem: W | "(" item+ ")"\nW: /\\w+/\n%ignore " "').parse(
        "a (b (c)) d"
    )
    children = {Tree: attrgetter("children"), Token: lambda _: None}
    assert_finds("Token", ClassGraph.of(Tree, children=children), tree, tree.scan_values(bool))
