"""Random specifications with conditions and steps, in the oracle's nested tuples.

They are drawn from a `Random` and steered by the class graph, so that most of them compile and
select something.
"""

from tests.adaptive.oracle import Graph

LITERALS = ["0", "1", "1", "1.5", "true", "false", '"a"', '"a"', '""']


def with_data(graph, random):
    """The graph, with the data fields `v` and `w` on some of its classes."""
    classes = []
    for cls in graph.classes.values():
        inherited = [name for parent in cls.parents for name in Graph(classes).data(parent)]
        own = [name for name in "vw" if name not in inherited and random.random() < 0.7]
        classes.append(cls._replace(data=tuple(own)))
    return Graph(classes)


class Queries:
    def __init__(self, graph, random):
        self.graph, self.random = graph, random
        self.labels = sorted({label for c in graph.concrete for label, _, _ in graph.fields(c)})
        self.made = []

    def spec(self, size):
        pick = self.random.choice
        if size <= 1:
            return self.target(0.6)
        sign = pick([".", ".", ">", ">", "+", "&", "!", "bypassing", "where", "via"])
        if sign in ".+&":
            left = self.random.randint(1, size - 1)
            return sign, self.spec(left), self.spec(size - left)
        body = self.spec(size - 1)
        if sign == ">":
            target = self.target(0.4)
            target = pick([target, target, ("+", target, self.target(0.4))])
            return ">", body, pick(["", pick(self.labels or [""])]), target
        if sign == "where":
            return self.where(body, self.graph.concrete)
        if sign == "bypassing":
            return sign, body, (pick([*self.graph.classes, *self.labels]),)
        return ("via", pick(self.labels), body) if sign == "via" and self.labels else ("!", body)

    def target(self, chance):
        name = self.random.choice([*self.graph.classes, "*", "*"])
        classes = self.graph.concrete if name == "*" else self.graph.under([name])
        return self.where(name, classes) if self.random.random() < chance else name

    def where(self, body, classes):
        # A condition that comes twice has to have one answer at an object.
        if self.made and self.random.random() < 0.15:
            return "where", body, self.random.choice(self.made)
        self.made.append(condition := self.condition(classes, 2))
        return "where", body, condition

    def condition(self, classes, depth):
        word = self.random.choice(["not", "and", "or", "has", *["values"] * 5]) if depth else ""
        if word == "not":
            return word, self.condition(classes, depth - 1)
        if word in ("and", "or"):
            return word, self.condition(classes, depth - 1), self.condition(classes, depth - 1)
        if word == "has":
            return word, self.spec(self.random.randint(1, 2))
        return self.values(classes, depth)

    def values(self, classes, depth, steps=()):
        graph, pick = self.graph, self.random.choice
        edges = [field for cls in classes for field in graph.fields(cls)]
        names = sorted({*(f[0] for f in edges), *(n for c in classes for n in graph.data(c))})
        if not names:
            return ("values", steps, "", "") if steps else ("has", "*")
        name = pick(names)
        if name in "vw":
            sign = pick(["", "=", "=", "!=", "<", "<=", ">", ">=", "~"])
            right = pick(['"a"', '"^a"', '""']) if sign == "~" else pick(LITERALS) if sign else ""
            return "values", (*steps, (name, None)), sign, right
        inner = graph.under([cls for label, _, to in edges if label == name for cls in to])
        own = self.condition(inner, depth - 1) if depth and self.random.random() < 0.3 else None
        steps = (*steps, (name, own))
        ending = pick(["", "is", *(["on", "on"] if len(steps) < 3 else [])])
        if ending == "on":
            return self.values(inner, depth, steps)
        return "values", steps, ending, ending and self.target(0.2 * depth)
