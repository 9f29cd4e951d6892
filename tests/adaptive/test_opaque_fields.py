"""What a traversal says when it might miss a match, and the ways to mend that."""

import ast
import re
import warnings
from collections.abc import Iterable
from dataclasses import dataclass, make_dataclass
from types import SimpleNamespace
from typing import Any, NamedTuple

import pydantic
import pytest

from peripaton.adaptive import (
    ClassGraph,
    ClassGraphError,
    OpaqueFieldWarning,
    SpecificationError,
    TraversalError,
    compile_rules,
    compile_traversal,
)
from tests.adaptive.test_definition import standalone

pytestmark = pytest.mark.filterwarnings("error")


@dataclass(frozen=True)
class Gem:
    size: int = 0


@dataclass
class Loose:
    first: Gem
    rest: Any


@dataclass
class Stream:
    gems: Iterable[Gem]
    nested: dict[str, Iterable[Gem]] | None = None


@dataclass
class Branch:
    parts: Any


LOOSE = ClassGraph.of(Loose)


def sizes(graph, root, spec="Gem", **options):
    return [gem.size for gem in compile_traversal(spec, graph, **options).select(root)]


def test_one_warning_names_the_fields_the_mends_and_the_caller():
    with pytest.warns(OpaqueFieldWarning) as caught:
        assert sizes(LOOSE, Loose(Gem(1), Gem(2))) == [1]
    (warning,) = caught
    assert warning.filename == __file__
    assert re.search(
        r'`Loose.rest`.*fields=\{Loose: \{"rest".*"follow".*"skip"', str(warning.message)
    )


@pytest.mark.parametrize(
    "spec, named",
    [
        ("Gem bypassing {rest}", ["Branch.parts"]),
        ("Gem & !(Branch . *)", ["Loose.rest"]),
        ("Gem bypassing {rest}, {parts}", []),
        ("Loose[has Gem] bypassing {rest}, {parts}", ["Loose.rest", "Branch.parts"]),
    ],
)
def test_only_fields_that_a_match_could_lie_behind_are_named(spec, named):
    with warnings.catch_warnings(record=True, action="always") as caught:
        compile_traversal(spec, ClassGraph.of(Loose, Branch))
    assert re.findall(r"`(\w+\.\w{3,})`", "".join(str(each.message) for each in caught)) == named


def test_a_rule_set_warns_too():
    with pytest.warns(OpaqueFieldWarning, match=r"Loose\.rest"):
        compile_rules({"a": "Gem bypassing {rest}", "b": "Loose"}, LOOSE)
    rules = compile_rules({"gem": "Gem"}, LOOSE, opaque="follow")
    assert rules.select(Loose(Gem(1), [Gem(2)])) == {"gem": [Gem(1), Gem(2)]}


def test_skipping_and_refusing():
    assert sizes(LOOSE, Loose(Gem(1), Gem(2)), opaque="skip") == [1]
    with pytest.raises(ClassGraphError, match=r"Loose\.rest"):
        compile_traversal("Gem", LOOSE, opaque="error")
    with pytest.raises(SpecificationError, match="did you mean `follow`"):
        compile_traversal("Gem", LOOSE, opaque="folow")


def test_an_inherited_field_is_named_once_among_many():
    base = make_dataclass("Base", [("note", Any)])
    heirs = [type(f"Heir{n}", (base,), {}) for n in range(20)]
    with pytest.warns(OpaqueFieldWarning, match="field `Base.note`, which subclasses inherit"):
        compile_traversal(heirs[0].__name__, ClassGraph.of(base))


def test_following_looks_through_anything(mode):
    ring = SimpleNamespace(gem=Gem(4), code=[print, Gem, ast])
    ring.again = [ring]
    root = Loose(Gem(1), [{Gem(2): (Loose(Gem(3), ring),)}, "text", None])
    traversal = compile_traversal("Gem", LOOSE, mode=mode, opaque="follow")
    for select in traversal.select, standalone(traversal).select:
        assert [gem.size for gem in select(root)] == [1, 2, 3, 4]
    assert sizes(LOOSE, root, "{rest}Gem", mode=mode, opaque="follow") == [2, 3, 4]


@pytest.mark.parametrize(
    "make, options",
    [
        (Stream, {}),
        (lambda gems: Stream([], {"key": gems}), {}),
        (lambda gems: Loose(None, [gems]), {"opaque": "follow"}),
    ],
)
def test_an_iterator_is_reported_and_not_used_up(mode, make, options):
    root = make(gems := iter([Gem(1)]))
    graph = ClassGraph.of(type(root))
    traversal = compile_traversal("Gem", graph, mode=mode, **options)
    for act in traversal.select, lambda root: traversal.run(root, object()):
        with pytest.warns(OpaqueFieldWarning, match=rf"`{type(root).__name__}\.\w+`.* iterator"):
            assert not act(root)
    assert sizes(graph, root, mode=mode, opaque="skip") == []
    assert graph.verify(root) == []
    assert list(gems) == [Gem(1)]


def test_a_wrapper_round_an_iterator_is_not_used_up():
    gems = iter([Gem(1)])
    wrapper = type("Wrapper", (), {"__iter__": lambda _: gems})()
    with pytest.warns(OpaqueFieldWarning, match="iterator"):
        assert sizes(ClassGraph.of(Stream), Stream(wrapper)) == []
    assert list(gems) == [Gem(1)]


def test_a_mapping_that_stands_for_its_keys_in_a_nested_collection():
    with pytest.warns(OpaqueFieldWarning, match="keys of a mapping"):
        assert sizes(ClassGraph.of(Stream), Stream([], {"key": {Gem(1): None}})) == []


def test_an_iterator_can_be_refused():
    traversal = compile_traversal("Gem", ClassGraph.of(Stream), opaque="error")
    assert traversal.select(Stream((Gem(1),))) == [Gem(1)]
    for select in traversal.select, standalone(traversal).select:
        with pytest.raises(ValueError, match=r"Stream\.gems"):
            select(Stream(iter([])))


def test_pydantic_makes_an_iterator_of_an_iterable():
    model = pydantic.create_model("Model", gems=(Iterable[Gem], ...))
    root = model(gems=[Gem(1)])
    with pytest.warns(OpaqueFieldWarning) as caught:
        assert sizes(ClassGraph.of(model), root) == []
    assert (len(caught), list(root.gems)) == (1, [Gem(1)])


@pytest.mark.parametrize(
    "rest, annotation",
    [
        (Gem(2), "Gem"),
        ([Gem(2), None], "list[Gem | None]"),
        ({"a": (Gem(2),), "b": 1}, "dict[str, int | list[Gem]]"),
    ],
)
def test_verify_gives_the_fields_that_mend_the_graph(rest, annotation):
    root = Loose(Gem(1), rest)
    (text,) = LOOSE.verify(root)
    mend = f'{{Loose: {{"rest": {annotation}}}}}'
    assert text.startswith("`Loose.rest` holds `Gem`")
    assert f"`fields={mend}`" in text
    graph = ClassGraph.of(Loose, fields=eval(mend))
    assert (graph.verify(root), sizes(graph, root)) == ([], [1, 2])


def test_verify_where_no_annotation_would_do():
    (text,) = LOOSE.verify(Loose(Gem(1), SimpleNamespace(gem=Gem(2))))
    assert 'opaque="follow"' in text
    (text,) = LOOSE.verify(Loose(type("Late", (Gem,), {})(), None))
    assert re.match("`Loose.first` holds `Late`.* after all the subclasses", text)
    with pytest.raises(TraversalError, match="the root is"):
        LOOSE.verify([Gem()])


def test_verify_goes_round_cycles_and_to_any_depth():
    root = last = Loose(Gem(), None)
    for _ in range(3_000):
        root = Loose(Gem(), root)
    last.rest = root
    assert len(LOOSE.verify(root)) == 1


def test_fields_apply_to_subclasses_that_do_not_declare_them_again():
    base = make_dataclass("Base", [("held", Any)])
    heir, own = type("Heir", (base,), {}), make_dataclass("Own", [("held", list)], bases=(base,))
    graph = ClassGraph.of(base, fields={base: {"held": Gem, "added": "list[Gem]"}})
    assert graph.opaque_fields == [f"{own.__name__}.held"]
    root = heir(Gem(1))
    root.added = [Gem(2)]
    assert sizes(graph, root, opaque="skip") == [1, 2]


def test_a_wrong_annotation_is_reported_with_its_mend():
    graph = ClassGraph.of(Loose, fields={Loose: {"rest": list[Gem]}})
    with pytest.raises(TraversalError, match=re.escape('{Loose: {"rest": list[Gem | Loose]}}')):
        sizes(graph, Loose(Gem(), [Loose(Gem(), [])]))


@pytest.mark.parametrize(
    "options", [{"fields": {Loose: ["rest"]}}, {"fields": {"Loose": {}}}, {"children": {Loose: 1}}]
)
def test_arguments_of_the_wrong_form(options):
    with pytest.raises(TypeError, match=f"`{next(iter(options))}` maps classes"):
        ClassGraph.of(Loose, **options)


@pytest.mark.parametrize(
    "parts, expected",
    [
        ([Gem(1), "text", 7, SimpleNamespace(hidden=Gem(0)), ("name", [Gem(2)])], [1, 2]),
        ({"key": Gem(1)}, [1]),
        ({Gem(1)}, [1]),
        (Gem(1), [1]),
        (Branch([Gem(1)]), [1]),
        ("text", []),
        (None, []),
    ],
)
def test_what_a_children_function_may_give(mode, parts, expected):
    graph = ClassGraph.of(Branch, Gem, children={Branch: lambda branch: branch.parts})
    assert sizes(graph, Branch(parts), "{children}Gem", mode=mode) == expected


def test_children_take_the_place_of_inherited_fields():
    base = make_dataclass("Base", [("gem", Gem)])
    heir = type("Heir", (base,), {})
    graph = ClassGraph.of(base, children={heir: lambda node: [node.gem]})
    assert sizes(graph, heir(Gem(1))) == sizes(graph, base(Gem(1))) == [1]


def test_an_error_in_a_children_function_comes_out(mode):
    graph = ClassGraph.of(Branch, children={Branch: lambda branch: branch.prats})
    with pytest.raises(AttributeError, match="prats"):
        compile_traversal("Branch", graph, mode=mode).select(Branch([]))


def test_the_text_of_a_graph_with_children_needs_the_function_again():
    children = {Branch: lambda branch: branch.parts}
    text = str(ClassGraph.of(Branch, Gem, children=children))
    assert sizes(ClassGraph.parse(text, children=children), Branch([Gem(1)])) == [1]
    with pytest.raises(TraversalError, match="no function"):
        sizes(ClassGraph.parse(text), Branch([Gem(1)]))


class Pair(NamedTuple):
    first: Gem


@pytest.mark.parametrize("root", [Loose(Gem(1), None), Pair(Gem(1))])
def test_a_parsed_field_that_the_class_cannot_have(mode, root):
    graph = ClassGraph.parse(f"{type(root).__name__} = <frist> Gem. Gem = <size> Int.")
    traversal = compile_traversal("Gem", graph, mode=mode)
    for select in traversal.select, standalone(traversal).select:
        with pytest.raises(ValueError, match=r"(?s)\.frist`.*did you mean `first`"):
            select(root)


def test_a_parsed_field_that_the_class_may_have():
    graph = ClassGraph.parse("Loose = <added> Gem. Open = <added> Gem. Gem = .")
    root = Loose(None, None)
    root.added = Gem(1)
    assert sizes(graph, root) == [1]
    assert sizes(graph, type("Open", (), {})()) == []


def test_a_visitor_with_visit_methods_and_no_wrapper(mode):
    class Calls(ast.NodeVisitor):
        def visit_Call(self, node): ...

    traversal = compile_traversal("Call", ClassGraph.of(ast.AST), mode=mode)
    with pytest.warns(UserWarning, match="`Calls` has `visit_` methods and no wrapper"):
        traversal.run(ast.parse("f()"), Calls())
    with warnings.catch_warnings(action="error"):
        traversal.run(ast.parse("f()"), SimpleNamespace(visit_Call=print, after_Call=id))
