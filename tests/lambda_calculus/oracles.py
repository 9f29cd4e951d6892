"""Random terms, and evaluators by substitution that share nothing with the translation.

A nameless term is an index, a free name, ("lambda", body) or ("apply", function, argument).
"""

from hypothesis import strategies as st

from translators.lambda_calculus.parser import parse
from translators.lambda_calculus.printer import print_term
from translators.lambda_calculus.syntax import Abstraction, Application, Variable

NAMES = ["x", "y", "x1", "new", "new'", "acceptor", "2x", "x₁", "class", "cla0", "Stuck"]


@st.composite
def terms(draw, scope=(), size=14):
    """Closed but for `scope`. Rich in redexes, and in binders that shadow one another."""
    kinds = ["variable"] * bool(scope) if size <= 1 else ["lambda", "apply", "apply", "redex"]
    kind = draw(st.sampled_from(kinds or ["lambda"]))
    if kind == "variable":
        return Variable(draw(st.sampled_from(scope)))
    name = draw(st.sampled_from(NAMES[:3]) | st.sampled_from(NAMES))
    if kind == "lambda":
        return Abstraction(name, draw(terms((name, *scope), size - 1)))
    left = draw(st.integers(1, size - 1))
    if kind == "redex":
        function = Abstraction(name, draw(terms((name, *scope), left)))
    else:
        function = draw(terms(scope, left))
    return Application(function, draw(terms(scope, size - left)))


def nameless(term, scope=(), definitions=None):
    match term:
        case Variable(name):
            return scope.index(name) if name in scope else (definitions or {}).get(name, name)
        case Abstraction(parameter, body):
            return "lambda", nameless(body, (parameter, *scope), definitions)
        case Application(function, argument):
            parts = [nameless(part, scope, definitions) for part in (function, argument)]
            return "apply", *parts


def read(text):
    """The last term of a text, with its definitions written out."""
    *items, last = parse(text)
    definitions = {}
    for item in items:
        definitions[item.name] = nameless(item.term, (), definitions)
    return nameless(last, (), definitions)


def rewrite_indices(term, change, depth=0):
    match term:
        case int() if term >= depth:
            return change(term, depth)
        case ("lambda", body):
            return "lambda", rewrite_indices(body, change, depth + 1)
        case ("apply", *parts):
            return "apply", *[rewrite_indices(part, change, depth) for part in parts]
    return term


class GaveUp(Exception):
    pass


class Reducer:
    def __init__(self, most_steps=60):
        self.steps, self.most_steps = 0, most_steps

    def beta(self, body, argument):
        def substitute(index, depth):
            if index > depth:
                return index - 1
            return rewrite_indices(argument, lambda free, _: free + depth)

        self.steps += 1
        result = rewrite_indices(body, substitute)
        if self.steps > self.most_steps or len(repr(result)) > 20_000:
            raise GaveUp
        return result

    def by_value(self, term):
        if term[0] == "lambda":
            return term
        function = self.by_value(term[1])
        return self.by_value(self.beta(function[1], self.by_value(term[2])))

    def by_name(self, term):
        match term:
            case ("apply", function, argument):
                match function := self.by_name(function):
                    case ("lambda", body):
                        return self.by_name(self.beta(body, argument))
                return "apply", function, argument
        return term

    def normal_order(self, term):
        match term := self.by_name(term):
            case (kind, *parts):
                return kind, *[self.normal_order(part) for part in parts]
        return term


def is_lambda(term):
    return isinstance(term, tuple) and term[0] == "lambda"


def redexes(term, path=()):
    """The path to every redex, from left to right. A path's steps are body, function, argument."""
    match term:
        case ("lambda", body):
            yield from redexes(body, (*path, "body"))
        case ("apply", function, argument):
            if is_lambda(function):
                yield path
            yield from redexes(function, (*path, "function"))
            yield from redexes(argument, (*path, "argument"))


def next_redex(term, strategy):
    """Picks among all the redexes, by the definition of the strategy."""
    barred = {"name": {"body", "argument"}, "value": {"body"}}.get(strategy, set())
    paths = [path for path in redexes(term) if barred.isdisjoint(path)]
    if strategy in ("applicative", "value"):
        paths = [p for p in paths if not any(q != p and q[: len(p)] == p for q in paths)]
    return paths[0] if paths else None


def contract(term, path):
    if not path:
        return Reducer().beta(term[1][1], term[2])
    index = 2 if path[0] == "argument" else 1
    return *term[:index], contract(term[index], path[1:]), *term[index + 1 :]


def reduction(term, strategy, most_steps):
    """The terms passed, and how it ends: "finished", "comes back" or "limit"."""
    passed = [term]
    while (path := next_redex(term, strategy)) is not None:
        if term in passed[:-1]:
            return passed, "comes back"
        if len(passed) > most_steps:
            return passed, "limit"
        passed.append(term := contract(term, path))
    return passed, "finished"


@st.composite
def files(draw, scope=()):
    """Definitions, some of one name, and then a term."""
    lines = []
    for name in draw(st.lists(st.sampled_from(["x", "d", "e"]), max_size=4)):
        lines.append(f"{name} = {print_term(draw(terms(scope, draw(st.integers(1, 5)))))}")
        scope = (name, *scope)
    return "\n".join([*lines, print_term(draw(terms(scope, 8)))])
