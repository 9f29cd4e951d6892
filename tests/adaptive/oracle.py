"""The definition of a traversal, read by brute force, and random cases to try it on.

Nothing here takes a derivative. A specification is a nested tuple, a path is a tuple
`(X0, l1, X1, ..., ln, Xn)` of objects and field names, and `holds` tries every way to split it.
"""

import json
import operator
import re
from dataclasses import dataclass, field
from functools import cache
from itertools import combinations, count
from typing import NamedTuple

from hypothesis import strategies as st

LABELS = "fgh"
DATA = [None, 0, 1, 1, 1.0, 2.5, True, False, "", "a", "a", "ba", [], [0, "a"], [True, 2]]
SHAPES = {"one": "{}", "maybe": "[{}]", "list": "List({})", "mixed": "List(List({}) | Int)"}
COMPARISONS = {
    "=": operator.eq,
    "<": operator.lt,
    "<=": operator.le,
    ">": operator.gt,
    ">=": operator.ge,
}


class Class(NamedTuple):
    name: str
    is_concrete: bool
    parents: tuple
    fields: tuple
    """Each is a label, a shape and the names of some classes."""
    data: tuple = ()
    """The names of its fields of plain data."""


@dataclass(eq=False)
class Node:
    number: int
    cls: str
    fields: dict = field(default_factory=dict)
    """The list of objects in each field."""
    data: dict = field(default_factory=dict)
    """The plain data in each field."""

    def values(self, name):
        held = self.data.get(name)
        data = held if isinstance(held, list) else [] if held is None else [held]
        return [*data, *self.fields.get(name, ())]


class Unseen(NamedTuple):
    """An object that has not been entered, and a guess at which conditions hold of it."""

    cls: str
    truths: tuple = ()


class Graph:
    def __init__(self, classes):
        self.classes = {cls.name: cls for cls in classes}
        self.concrete = [cls.name for cls in classes if cls.is_concrete]

    def __repr__(self):
        return "\n".join(map(self._declaration, self.classes.values()))

    def _declaration(self, cls):
        fields = [f"<{name} > {SHAPES[s].format('|'.join(to))}" for name, s, to in cls.fields]
        fields += [f"<{name}> Data(Value)" for name in cls.data]
        parents = [f"extends {', '.join(cls.parents)}"] if cls.parents else []
        return " ".join([cls.name, "=" if cls.is_concrete else ": common", *fields, *parents, "."])

    def lineage(self, name):
        return [name, *(a for parent in self.classes[name].parents for a in self.lineage(parent))]

    def under(self, names):
        return [name for name in self.concrete if set(names) & set(self.lineage(name))]

    def fields(self, name):
        return [each for a in reversed(self.lineage(name)) for each in self.classes[a].fields]

    def data(self, name):
        return [each for a in self.lineage(name) for each in self.classes[a].data]

    def steps(self, name):
        return [(label, cls) for label, _, to in self.fields(name) for cls in self.under(to)]


def show(spec):
    match spec:
        case ("via", label, body):
            return f"{{{label}}}{show(body)}"
        case ("!", body):
            return f"!{show(body)}"
        case ("bypassing", body, avoided):
            names = [f"{{{name}}}" if name in LABELS else name for name in avoided]
            return f"({show(body)} bypassing {', '.join(names)})"
        case ("where", body, condition):
            return f"({show(body)})[{show_condition(condition)}]"
        case (">", body, label, target):
            return f"({show(body)} > {f'{{{label}}}' if label else ''} {show(target)})"
        case (sign, left, right):
            return f"({show(left)} {sign} {show(right)})"
    return spec


def show_condition(condition):
    match condition:
        case ("not", body):
            return f"not {show_condition(body)}"
        case ("has", spec):
            return f"has ({show(spec)})"
        case ("values", steps, sign, right):
            names = [f"{name}[{show_condition(own)}]" if own else name for name, own in steps]
            return f"{'.'.join(names)} {sign} {show(right) if sign == 'is' else right}"
        case (word, left, right):
            return f"({show_condition(left)} {word} {show_condition(right)})"


def conditions_in(spec):
    """Those on the path itself, and not the ones inside them."""
    if isinstance(spec, str):
        return []
    if spec[0] == "where":
        return [spec[2], *conditions_in(spec[1])]
    parts = spec[1:2] if spec[0] == "bypassing" else spec[1:]
    return [condition for part in parts for condition in conditions_in(part)]


def kind_of(value):
    return float if type(value) is int else type(value)


class Oracle:
    def __init__(self, graph, spec, ordered):
        self.graph, self.spec, self.ordered = graph, spec, ordered
        self.holds = cache(self._holds)
        conditions = list(dict.fromkeys(conditions_in(spec)))
        self.guesses = [g for n in range(len(conditions) + 1) for g in combinations(conditions, n)]
        self.was_unsure = False

    def _holds(self, spec, path):
        holds, nodes = self.holds, range(0, len(path), 2)
        match spec:
            case "*":
                return True
            case ("via", label, body) if self.ordered:
                return any(path[n - 1] == label and holds(body, path[n:]) for n in nodes[1:])
            case ("via", label, body):
                return label in path[1::2] and holds(body, path)
            case ("!", body):
                return not holds(body, path)
            case (".", left, right) if self.ordered:
                return any(holds(left, path[: n - 1]) and holds(right, path[n:]) for n in nodes[1:])
            case (".", left, right):
                return any(holds(left, path[: n + 1]) and holds(right, path[n:]) for n in nodes)
            case ("bypassing", body, avoided):
                inner = [a for node in path[2:-1:2] for a in self.graph.lineage(node.cls)]
                return holds(body, path) and not {*inner, *path[1::2]} & set(avoided)
            case ("&", left, right):
                return holds(left, path) and holds(right, path)
            case ("+", left, right):
                return holds(left, path) or holds(right, path)
            case ("where", body, condition):
                return holds(body, path) and self.satisfies(path[-1], condition)
            case (">", body, label, target):
                is_step = len(path) > 1 and label in ("", path[-2])
                return is_step and holds(body, path[:-2]) and holds(target, path[-1:])
        return spec in self.graph.lineage(path[-1].cls)

    def satisfies(self, node, condition):
        if isinstance(node, Unseen):
            return condition in node.truths
        match condition:
            case ("not", body):
                return not self.satisfies(node, body)
            case ("and", left, right):
                return self.satisfies(node, left) and self.satisfies(node, right)
            case ("or", left, right):
                return self.satisfies(node, left) or self.satisfies(node, right)
            case ("has", spec):
                below = paths_from(node)[1:] if isinstance(node, Node) else []
                return any(self.holds(spec, path) for path in below)
            case ("values", steps, "!=", right):
                return not self.satisfies(node, ("values", steps, "=", right))
        _, steps, sign, right = condition
        values = [node]
        for name, own in steps:
            values = [v for each in values if isinstance(each, Node) for v in each.values(name)]
            values = [value for value in values if not own or self.satisfies(value, own)]
        return any(self.passes(value, sign, right) for value in values)

    def passes(self, value, sign, right):
        if sign in ("", "is"):
            return not sign or (isinstance(value, Node) and self.holds(right, (value,)))
        literal = json.loads(right)
        if kind_of(value) is not kind_of(literal):
            return False
        return bool(re.search(literal, value)) if sign == "~" else COMPARISONS[sign](value, literal)

    def extensions(self, path):
        steps = self.graph.steps(path[-1].cls)
        return [(*path, label, Unseen(cls, g)) for label, cls in steps for g in self.guesses]

    def can_continue(self, paths, budget=1500):
        """Whether one of these paths has an extension in the specification.

        Where the class graph has a cycle there is no end to them. Then None says that the shortest
        few do not.
        """
        paths = list(paths)
        for tried, path in enumerate(paths):
            if self.holds(self.spec, path):
                return True
            if tried > budget or len(path) > 30:
                self.was_unsure = True
                return None
            if len(paths) <= budget + 1:
                paths += self.extensions(path)
        return False

    def is_satisfiable(self):
        return self.can_continue((Unseen(c, g),) for c in self.graph.concrete for g in self.guesses)

    def select(self, node, path=()):
        """Looks into every field."""
        path = (*path, node)
        found = [node.number] if self.holds(self.spec, path) else []
        for label, children in node.fields.items():
            found += [n for child in children for n in self.select(child, (*path, label))]
        return found

    def events(self, node, successful, path=()):
        """The objects entered, as n and then ~n."""
        if successful and not self.select(node, path):
            return []
        path, inside = (*path, node), []
        for label, children in node.fields.items():
            steps = [longer for longer in self.extensions(path) if longer[-2] == label]
            if children and self.can_continue(steps):
                inside += [e for c in children for e in self.events(c, successful, (*path, label))]
        return [node.number, *inside, ~node.number]


def paths_from(root):
    """Every path of objects that starts at a root, in pre-order."""
    children = [(label, child) for label, held in root.fields.items() for child in held]
    return [(root,), *((root, f, *path) for f, child in children for path in paths_from(child))]


@st.composite
def graphs(draw):
    names = "ABCDE"[: draw(st.integers(2, 5))]
    is_acyclic = draw(st.booleans())
    classes = []
    for index, name in enumerate(names):
        parents = (draw(st.sampled_from(names[:index])),) if index and draw(st.booleans()) else ()
        taken = [label for p in parents for label, _, _ in Graph(classes).fields(p)]
        targets = names[index + 1 :] if is_acyclic else names
        free = [label for label in LABELS if label not in taken and targets]
        labels = draw(st.permutations(free))[: draw(st.sampled_from([2, 1, 0]))]
        types = st.lists(st.sampled_from(targets or names), min_size=1, max_size=2).map(tuple)
        fields = tuple(
            (label, draw(st.sampled_from(list(SHAPES))), draw(types)) for label in labels
        )
        is_concrete = name == names[-1] or draw(st.integers(0, 3)) < 3
        classes.append(Class(name, is_concrete, parents, fields))
    return Graph(classes)


@st.composite
def specs(draw, graph, size):
    classes = list(graph.classes)
    labels = sorted({label for cls in graph.classes.values() for label, _, _ in cls.fields})
    if size <= 1:
        return draw(st.sampled_from([*classes, "*"]))
    sign = draw(st.sampled_from([".", "!", "bypassing", ".", "+", "&", *["via"] * len(labels)]))
    if sign in ".+&":
        left = draw(st.integers(1, size - 1))
        return sign, draw(specs(graph, left)), draw(specs(graph, size - left))
    body = draw(specs(graph, size - 1))
    if sign == "via":
        return "via", draw(st.sampled_from(labels)), body
    if sign == "!":
        return "!", body
    avoided = st.lists(st.sampled_from([*classes, *labels]), min_size=1, max_size=2)
    return "bypassing", body, tuple(draw(avoided))


def grow(graph, random, *, cyclic=False):
    """The root of some objects, a few of which are shared."""
    numbers, made = count(), []

    def make(choices, depth):
        reusable = [node for node in made if node.cls in choices]
        if reusable and random.random() < (0.35 if cyclic else 0.1):
            return random.choice(reusable)
        node = Node(next(numbers), random.choice(choices))
        made.extend([node] if cyclic else [])
        node.data = {name: random.choice(DATA) for name in graph.data(node.cls)}
        for label, shape, to in graph.fields(node.cls):
            node.data |= {label: 7} if shape == "mixed" else {}
            most = 0 if depth == 4 or node.number > 25 or not graph.under(to) else 2
            wanted = min(most, random.choice([1, 1, 1, 0] if shape in ("one", "maybe") else [2, 1]))
            node.fields[label] = [make(graph.under(to), depth + 1) for _ in range(wanted)]
        made.extend([] if cyclic else [node])
        return node

    return make(sorted(graph.concrete, key=lambda name: -len(graph.steps(name)))[:2], 0)


def value_of(shape, objects):
    """How a field of some shape holds its objects."""
    if shape == "mixed":
        return [7, objects[:1], None, [*objects[1:], None]]
    return [None, *objects] if shape == "list" else next(iter(objects), None)


def to_python(graph, root):
    classes = {name: type(name, (), {}) for name in graph.concrete}
    made = {}

    def convert(node):
        if node not in made:
            made[node] = built = classes[node.cls]()
            vars(built).update(node.data, number=node.number)
            for label, shape, _ in graph.fields(node.cls):
                setattr(built, label, value_of(shape, list(map(convert, node.fields[label]))))
        return made[node]

    return convert(root)
