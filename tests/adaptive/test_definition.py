"""Every mode and back end does what the definition of a specification's paths says."""

import json
from random import Random
from types import ModuleType

import pytest
from hypothesis import assume, example, given, settings
from hypothesis import strategies as st

import peripaton
from peripaton.adaptive import ClassGraph, SpecificationError, TraversalError, compile_traversal
from tests.adaptive.oracle import (
    Class,
    Graph,
    Node,
    Oracle,
    graphs,
    grow,
    show,
    specs,
    to_python,
    value_of,
)

pytestmark = pytest.mark.filterwarnings("ignore::peripaton.adaptive.SpecificationWarning")

MODES = ["static", "dynamic", "interpreted"]
EXAMPLES = settings.default.max_examples


@st.composite
def cases(draw):
    graph = draw(graphs())
    spec = draw(specs(graph, draw(st.sampled_from([4, 3, 5, 2, 6]))))
    return graph, spec, draw(st.booleans()), draw(st.booleans()), draw(st.integers(0, 999))


class Recorder:
    """Has a wrapper for every class."""

    def __init__(self):
        self.events = []

    def __getattr__(self, name):
        sign = int if name.startswith("before_") else int.__invert__
        return lambda node: self.events.append(sign(node.number))


def outcome(traversal, root):
    traversal.run(root, recorder := Recorder())
    return [node.number for node in traversal.select(root)], recorder.events


def compiled(graph, spec, ordered, successful, **options):
    wrappers = "successful" if successful else "all"
    parsed = ClassGraph.parse(repr(graph))
    return compile_traversal(show(spec), parsed, ordered=ordered, wrappers=wrappers, **options)


def each_mode(case, **options):
    try:
        return [compiled(*case[:4], mode=mode, **options) for mode in MODES]
    except SpecificationError as error:
        assert "no path" in str(error)
        assert not Oracle(*case[:3]).is_satisfiable()
        assume(False)


def standalone(traversal):
    module = ModuleType("standalone")
    exec(traversal.source, vars(module))
    return module


CHAIN = Graph(
    [
        Class("A", True, (), (("f", "one", ("A", "B")), ("g", "list", ("A", "B")))),
        Class("B", True, (), ()),
    ]
)


# The paper's derivative would commit at the first A, and then meet the second as an inner node.
@example((CHAIN, (".", "A", ("bypassing", "B", ("A",))), False, False, 0))
@example((CHAIN, (".", "A", ("!", ("via", "f", "*"))), True, True, 1))
@settings(max_examples=EXAMPLES // 2)
@given(cases())
def test_python(case):
    graph, spec, ordered, successful, seed = case
    traversals, oracle = each_mode(case), Oracle(graph, spec, ordered)
    assert oracle.is_satisfiable() is not False
    traversals.append(standalone(traversals[seed % 2]))
    for attempt in range(3):
        root = grow(graph, Random(seed + attempt))
        expected = oracle.select(root), oracle.events(root, successful)
        objects = to_python(graph, root)
        # The second time, the classes are bound and the quick code runs.
        for traversal in traversals * 2:
            assert outcome(traversal, objects) == expected


def reachable(oracle, root, longest=9):
    """The objects that a short path in the specification reaches."""
    paths = [(root, (root,))]
    for node, path in paths:
        if len(path) < longest:
            paths += [(c, (*path, f, c)) for f, held in node.fields.items() for c in held]
    return {node.number for node, path in paths if oracle.holds(oracle.spec, path)}


def unrolled(traversal, root):
    try:
        return outcome(traversal, root)
    except TraversalError as error:
        assert "cyclic=True" in str(error)
        return None


@settings(max_examples=EXAMPLES // 4)
@given(cases())
def test_cycles(case):
    graph, spec, ordered, _, seed = case
    traversals, oracle = each_mode(case, cyclic=True), Oracle(graph, spec, ordered)
    root = grow(graph, Random(seed), cyclic=True)
    objects = to_python(graph, root)
    (selected, events), *others = [outcome(traversal, objects) for traversal in traversals]
    assert others == [(selected, events)] * 2
    assert len(selected) == len(set(selected))
    assert reachable(oracle, root) <= set(selected) <= set(events)
    if not set(selected) <= reachable(oracle, root):
        assert set(selected) <= reachable(oracle, root, 17)

    first, *others = [unrolled(traversal, objects) for traversal in each_mode(case)]
    assert others == [first] * 2
    assert first is None or list(dict.fromkeys(first[0])) == selected


def peripaton_classes(graph):
    lines = ["Numbered : visitor { number; }"]
    for cls in graph.classes.values():
        fields = "".join(f"{label}; " for label in [*(f[0] for f in cls.fields), *cls.data])
        lines.append(f"{cls.name} : {next(iter(cls.parents), 'Numbered')} {{ {fields}}}")
    return "\n".join(lines)


def peripaton_object(graph, node):
    def text(value):
        if isinstance(value, list):
            return f"[{', '.join(map(text, value))}]"
        if isinstance(value, Node):
            return peripaton_object(graph, value)
        return "new None[]" if value is None else json.dumps(value)

    values = []
    for cls in map(graph.classes.get, graph.lineage(node.cls)):
        values += [value_of(shape, node.fields[label]) for label, shape, _ in cls.fields]
        values += [node.data[name] for name in cls.data]
    return f"new {node.cls}{text([*values, node.number])}"


PROGRAM = """
import adaptive as a  import classes  import lists  import options
import static as s  import dynamic as d
Before : a.Wrapper {{ (Numbered n <log> -> new Cons[n.number, log]) }}
After : a.Wrapper {{ (Numbered n <log> -> new Cons[-1 - n.number, log]) }}
def root = {root}
def direct = (a.compileWith "{spec}" <"{graph}", {options}>)
def outcome = fn select <run> ->
  [(map (select root) <fn n -> n.number>), (reverse (run root <new Before[], new After[], []>))]
def results = [
  (outcome s.select <s.run>),
  (outcome d.select <d.run>),
  (outcome fn r -> (a.select direct <r>) <fn r <b, f, v> -> (a.run direct <r, b, f, v>)>)
]
"""


@settings(max_examples=EXAMPLES // 10)
@given(cases())
def test_peripaton(tmp_path_factory, case):
    graph, spec, ordered, successful, seed = case
    cyclic = seed % 3 == 0
    folder = tmp_path_factory.mktemp("emitted")
    traversals = each_mode(case, cyclic=cyclic)
    (folder / "classes.per").write_text(peripaton_classes(graph))
    for traversal in traversals[:2]:
        head, _, code = traversal.emit("peripaton").split("\n\n", 3)[1:]
        (folder / f"{traversal.mode}.per").write_text(f"{head}\nimport classes\n{code}")
    root, oracle = grow(graph, Random(seed)), Oracle(graph, spec, ordered)
    options = ["ordered"] * ordered + ["successful"] * successful + ["cyclic"] * cyclic
    (folder / "main.per").write_text(
        PROGRAM.format(
            root=peripaton_object(graph, root),
            spec=show(spec),
            graph=repr(graph).replace("\n", " "),
            options=str(options).replace("'", '"'),
        )
    )
    expected = [oracle.select(root), oracle.events(root, successful)]
    if cyclic:
        expected = list(outcome(traversals[0], to_python(graph, root)))
    assert peripaton.load(folder / "main.per").results == [expected] * 3
