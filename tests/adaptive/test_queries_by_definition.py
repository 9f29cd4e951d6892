"""Conditions, steps, rule sets and rewriting do what a brute-force reading of them does."""

import copy
import json
import pickle
import warnings
from random import Random

import pytest
from hypothesis import assume, given, settings
from hypothesis import strategies as st

import peripaton
from peripaton.adaptive import (
    REMOVE,
    ClassGraph,
    SpecificationError,
    TraversalError,
    compile_rules,
    compile_traversal,
)
from tests.adaptive.oracle import Oracle, graphs, grow, paths_from, show, to_python
from tests.adaptive.random_queries import Queries, with_data
from tests.adaptive.test_definition import (
    EXAMPLES,
    MODES,
    outcome,
    peripaton_classes,
    peripaton_object,
    standalone,
)

pytestmark = pytest.mark.filterwarnings("ignore::peripaton.adaptive.SpecificationWarning")


class Case:
    """A graph, some specifications that compile against it, and a source of trees."""

    def __init__(self, graph, seed, count=1):
        self.random = random = Random(seed)
        self.graph = with_data(graph, random)
        self.parsed, self.ordered = ClassGraph.parse(repr(self.graph)), random.random() < 0.3
        self.specs = [self._spec() for _ in range(count)]
        self.spec = self.specs[0]

    def _spec(self):
        for _ in range(5):
            spec = Queries(self.graph, self.random).spec(self.random.randint(1, 4))
            try:
                self.compiled(spec, mode="dynamic")
                return spec
            except SpecificationError as error:
                if "no path" in str(error):
                    assert not self.oracle(spec).is_satisfiable()
                else:
                    assert "has no field" in str(error)
        return assume(False)

    def compiled(self, spec, **options):
        return compile_traversal(show(spec), self.parsed, ordered=self.ordered, **options)

    def oracle(self, spec):
        return Oracle(self.graph, spec, self.ordered)

    def trees(self, count, **options):
        roots = [grow(self.graph, self.random, **options) for _ in range(count)]
        return [(root, to_python(self.graph, root)) for root in roots]

    def matches(self, spec, root):
        oracle = self.oracle(spec)
        return [path for path in paths_from(root) if oracle.holds(spec, path)]


def cases(count=1):
    has_fields = graphs().filter(lambda graph: any(map(graph.steps, graph.concrete)))
    return st.tuples(has_fields, st.integers(0, 10**6), st.just(count))


def described(match):
    if match.parent is not None:
        held = getattr(match.parent, match.field)
        for key in match.index if type(match.index) is tuple else [match.index]:
            held = held if key is None else held[key]
        assert held is match.node
    return [each.number for each in (*match.ancestors, match.node)], match.field


def as_described(path):
    return [node.number for node in path[::2]], path[-2] if path[1:] else None


def is_met(need, root):
    nodes = [path[-1] for path in paths_from(root) if path[-1].cls in need.classes]
    return any(need.field is None or need.text in node.values(need.field) for node in nodes)


@settings(max_examples=EXAMPLES // 6)
@given(cases())
def test_conditions_and_steps(drawn):
    case = Case(*drawn)
    spec, successful = case.spec, case.random.random() < 0.3
    wrappers = "successful" if successful else "all"
    traversals = [case.compiled(spec, mode=mode, wrappers=wrappers) for mode in MODES]
    chosen = case.random.choice(traversals)
    traversals += [standalone(chosen), pickle.loads(pickle.dumps(chosen))]
    for root, objects in case.trees(3):
        oracle, paths = case.oracle(spec), case.matches(spec, root)
        selected, events = outcome(traversals[0], objects)
        assert selected == [path[-1].number for path in paths]
        assert events == oracle.events(root, successful) or oracle.was_unsure
        # The second time, the classes are bound and the fast path runs.
        for traversal in traversals * 2:
            assert outcome(traversal, objects) == (selected, events)
            matches = list(traversal.matches(objects))
            assert list(map(described, matches)) == list(map(as_described, paths))
        for clause in chosen.requirements if paths else ():
            assert any(is_met(need, root) for need in clause)


@settings(max_examples=EXAMPLES // 15)
@given(cases(4))
def test_a_rule_set_against_its_rules_alone(drawn):
    case = Case(*drawn)
    cyclic = case.random.random() < 0.3
    texts = {f"rule {number}": show(spec) for number, spec in enumerate(case.specs)}
    options = {"ordered": case.ordered, "cyclic": cyclic}
    alone = [case.compiled(spec, mode="dynamic", cyclic=cyclic) for spec in case.specs]
    sets = [compile_rules(texts, case.parsed, mode=mode, **options) for mode in MODES]
    sets += [standalone(case.random.choice(sets)), pickle.loads(pickle.dumps(sets[1]))]
    for root, objects in case.trees(3, cyclic=cyclic):
        expected = {name: each.select(objects) for name, each in zip(texts, alone, strict=True)}
        for rules in sets * 2:
            matches = list(rules.matches(objects))
            assert rules.select(objects) == expected
            assert {name: [m.node for m in matches if m.rule == name] for name in texts} == expected
            assert cyclic or [(m.rule, described(m)) for m in matches] == [
                (name, as_described(path))
                for path in paths_from(root)
                for name, spec in zip(texts, case.specs, strict=True)
                if case.oracle(spec).holds(spec, path)
            ]


def dump(value):
    if isinstance(value, list):
        return list(map(dump, value))
    if hasattr(value, "number"):
        return type(value).__name__, {name: dump(part) for name, part in vars(value).items()}
    return repr(value)


def changed(node, may_splice):
    """Keeps, removes, doubles or renumbers an object."""
    choice = node.number % 5
    if choice < 2:
        return [node, REMOVE][choice]
    (other := copy.copy(node)).number += 100
    return [other, node] if choice == 2 and may_splice else other


def rewritten_naively(value, path, is_selected, function):
    """Copies everything. `path` has the numbers of the objects above, and their fields."""
    if isinstance(value, list):
        done = []
        for item in value:
            new = rewritten_naively(item, path, is_selected, function)
            is_spliced = isinstance(new, list) and not isinstance(item, list)
            done += new if is_spliced else [] if new is REMOVE else [new]
        return done
    if not hasattr(value, "number"):
        return value
    path, node = (*path, value.number), copy.copy(value)
    for field, held in vars(value).items():
        new = rewritten_naively(held, (*path, field), is_selected, function)
        if isinstance(new, list) and not isinstance(held, list):
            raise LookupError("a list where one object stands")
        setattr(node, field, None if new is REMOVE else new)
    return function(node) if is_selected(path) else node


def numbered(path):
    return tuple(getattr(each, "number", each) for each in path)


def parts(value):
    if isinstance(value, list):
        return [each for item in value for each in parts(item)]
    return [value, *parts(list(vars(value).values()))] if hasattr(value, "number") else []


@settings(max_examples=EXAMPLES // 12)
@given(cases())
def test_rewriting_against_a_naive_rebuild(drawn):
    case = Case(*drawn)
    traversals = [case.compiled(case.spec, mode=mode) for mode in MODES]
    traversals.append(standalone(case.random.choice(traversals)))
    for attempt, (root, objects) in enumerate(case.trees(4)):
        paths, before, calls = case.matches(case.spec, root), dump(objects), []
        selected = {numbered(path) for path in paths}

        def function(node, calls=calls, may_splice=attempt % 2):
            calls.append(dump(node))
            return changed(node, may_splice)

        try:
            expected = rewritten_naively(objects, (), selected.__contains__, function)
        except LookupError:
            expected = []
        wanted_calls = calls.copy()
        for traversal in traversals * 2:
            calls.clear()
            if isinstance(expected, list):
                with pytest.raises(ValueError, match="returned a list"):
                    traversal.rewrite(objects, function)
                continue
            new = traversal.rewrite(objects, function)
            assert (dump(new), calls) == (
                dump(None if expected is REMOVE else expected),
                wanted_calls,
            )
            assert dump(objects) == before
            touched = {node.number for path in paths for node in path[::2]}
            old = set(map(id, parts(objects)))
            assert all(id(each) in old for each in parts(new) if each.number % 100 not in touched)
            assert traversal.rewrite(objects, lambda node: node) is objects


@settings(max_examples=EXAMPLES // 20)
@given(cases())
def test_the_modes_agree_on_cycles(drawn):
    case = Case(*drawn)
    [(_, objects)] = case.trees(1, cyclic=True)

    def result(mode, cyclic):
        traversal = case.compiled(case.spec, mode=mode, cyclic=cyclic)
        try:
            selected, events = outcome(traversal, objects)
        except TraversalError as error:
            assert not cyclic and "cyclic=True" in str(error)
            return None
        assert [match.node.number for match in traversal.matches(objects)] == selected
        assert traversal.rewrite(objects, lambda node: node) is objects
        return selected, events

    first, *others = [result(mode, True) for mode in MODES]
    assert others == [first] * 2
    plain = result("dynamic", False)
    assert plain is None or list(dict.fromkeys(plain[0])) == first[0]


@settings(max_examples=EXAMPLES // 10)
@given(cases())
def test_a_warning_means_that_the_negation_is_idle(drawn):
    case = Case(*drawn)
    removed = Queries(case.graph, case.random).spec(2)
    assume("!" not in show(removed) + show(case.spec))
    with warnings.catch_warnings(record=True, action="always") as caught:
        try:
            case.compiled(("&", case.spec, ("!", removed)), mode="dynamic")
        except SpecificationError:
            assume(False)
    can_remove = case.oracle(("&", case.spec, removed)).is_satisfiable()
    warned = any("removes no path" in str(each.message) for each in caught)
    assert can_remove is None or warned != can_remove


PROGRAM = """
import adaptive as a  import classes  import lists  import maps  import options  import pairs
import static as s  import dynamic as d  import static_rules as sr  import dynamic_rules as dr
import primitives as p
def root = {root}
def one = (a.compileWith {spec} <{graph}, {options}>)
def set = (a.compileRulesWith [new Pair["x", {spec}], new Pair["y", {other}]] <{graph}, {options}>)
def numbers = fn nodes -> (map nodes <fn n -> n.number>)
def describe = fn matches ->
  (map matches <fn m -> [m.rule, (numbers (append m.ancestors <[m.node]>)), m.field]>)
def change = fn n ->
  if n.number % 5 = 0 then n
  else if n.number % 5 = 1 then a.removed
  else (p.withParts n <(reverse new Cons[n.number + 100, (reverse (p.parts n)).tail])>)
def matches = (map [(s.matches root), (d.matches root), (a.matches one <root>)] <describe>)
def ruled = (map [(sr.matches root), (dr.matches root), (a.matches set <root>)] <describe>)
def selected = (map [(sr.select root), (dr.select root), (a.select set <root>)] <fn found ->
  (map (values found) <numbers>)>)
def rewritten =
  [(s.rewrite root <change>), (d.rewrite root <change>), (a.rewrite one <root, change>)]
"""


def numbers_in(value):
    """Of the objects in a Peripaton value, in pre-order."""
    name = type(value).__name__
    if name in ("Cons", "Nil"):
        return [number for item in value for number in numbers_in(item)]
    if name not in "ABCDE":
        return []
    inside = [
        number for field in sorted(dir(value)) for number in numbers_in(getattr(value, field))
    ]
    return [value.number, *inside]


@settings(max_examples=EXAMPLES // 30)
@given(cases(2))
def test_peripaton(tmp_path_factory, drawn):
    case, folder = Case(*drawn), tmp_path_factory.mktemp("emitted")
    texts = dict(zip("xy", map(show, case.specs), strict=True))
    (folder / "classes.per").write_text(peripaton_classes(case.graph))
    for mode in MODES[:2]:
        rules = compile_rules(texts, case.parsed, mode=mode, ordered=case.ordered)
        for name, compiled in [
            (mode, case.compiled(case.spec, mode=mode)),
            (f"{mode}_rules", rules),
        ]:
            head, _, code = compiled.emit("peripaton").split("\n\n", 3)[1:]
            (folder / f"{name}.per").write_text(f"{head}\nimport classes\n{code}")
    root, objects = max(case.trees(4), key=lambda tree: len(case.matches(case.spec, tree[0])))
    quoted = [json.dumps(text) for text in (*texts.values(), repr(case.graph))]
    (folder / "main.per").write_text(
        PROGRAM.format(
            root=peripaton_object(case.graph, root),
            options=json.dumps(["ordered"] * case.ordered),
            **dict(zip(["spec", "other", "graph"], quoted, strict=True)),
        )
    )
    module, traversal = peripaton.load(folder / "main.per"), case.compiled(case.spec)

    def plain(matches):
        return [[match.rule or "", described(match)[0], match.field or ""] for match in matches]

    assert module.matches == [plain(traversal.matches(objects))] * 3
    assert module.ruled == [plain(rules.matches(objects))] * 3
    selected = [[node.number for node in nodes] for nodes in rules.select(objects).values()]
    assert module.selected == [selected] * 3
    first, *others = module.rewritten
    assert others == [first] * 2
    expected = parts(traversal.rewrite(objects, lambda node: changed(node, False)))
    assert sorted(numbers_in(first)) == sorted(node.number for node in expected)
