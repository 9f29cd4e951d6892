"""A whole program in one piece, which the passes change in place.

Each class, constant and local variable has a unique name: its spelling, `#` and a number.
`acceptor` and `this` are ordinary variables here, and are named in the same way:

    (Pair <n> -> (this acceptor.left))   is   (Pair#2 acceptor#7 <n#8> -> (this#7 acceptor#7.left))

No name in the source can contain `#`, so the names that a pass invents collide with nothing. Only
the fields of declared classes keep their plain spelling, since that is how `{e}.x` finds them. The
module `spelling` chooses the final names at the end.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from enum import Enum, auto
from itertools import count

from peripaton.frontend.syntax import AnonymousVisitor, Expr, Function, Let, Literal, Method, Select
from peripaton.frontend.walk import walk, with_body
from peripaton.lowering.trees import invoke, new, variables
from visicalc.diagnostics import Diagnostic, LimitError
from visicalc.fields import FieldLayout
from visicalc.source import NOWHERE, Span
from visicalc.syntax import ROOT, Creation, Name, Variable

MOST_COPIES = 2_000_000
"""The limit on copies of captured variables and inherited methods, which can grow polynomially."""


class Kind(Enum):
    DECLARED = auto()
    """Declared in the user's program or in the library."""
    BUILT_IN = auto()
    SUPPORT = auto()
    """A class of stdlib/lowering_support.per, which the lowered program imports."""
    CLOSURE = auto()
    """Stands for an anonymous visitor, so any invocation may reach it."""
    HELPER = auto()
    """Invented by a pass, and invoked only by code that the pass generated."""


@dataclass(slots=True, eq=False)
class Class:
    name: str
    parent: Class | None
    own_fields: tuple[str, ...]
    kind: Kind
    place: tuple[int, ...]
    """The sort key that orders the classes in the output."""
    span: Span = NOWHERE
    methods: dict[str, Method] = field(default_factory=dict)
    """Keyed by the name of the class that each accepts."""
    stands_for: str = ""
    """For a companion (see `extras`): its original, whose name it takes if that is pruned."""
    notation: str = ""
    """A tag such as `<fn>` or `<cons>`, if Peripaton does not print its values as `new C[...]`."""
    layout: FieldLayout[Class] = field(init=False)

    def __post_init__(self) -> None:
        inherited: FieldLayout[Class] = self.parent.layout if self.parent else FieldLayout()
        self.layout = inherited.extended(self, self.own_fields)


def spelling(name: str) -> str:
    return name.partition("#")[0]


def capitalised(name: str) -> str:
    """A variable's or a field's spelling, fit to be part of a class's name."""
    text = spelling(name).lstrip("_")
    return text[0].upper() + text[1:] if text[:1].isascii() and text[:1].isalpha() else f"_{text}"


def acceptor_of(method: Method) -> str:
    assert method.alias
    return method.alias.text


def this_of(method: Method) -> str:
    return "this#" + acceptor_of(method).partition("#")[2]


def parameters_of(method: Method) -> list[str]:
    return [this_of(method), acceptor_of(method), *[extra.text for extra in method.extras]]


class Program:
    def __init__(self, span: Span) -> None:
        self.span = span
        self.classes = {ROOT: Class(ROOT, None, (), Kind.BUILT_IN, (0,))}
        """Keyed by unique name. A parent always comes before its children."""
        self.built_in: dict[str, str] = {}
        """The name of each built-in or support class, by its spelling."""
        self.constants: dict[str, Expr] = {}
        """Each constant's expression, in the order of evaluation."""
        self.main: Expr | None = None
        self.primitives: dict[str, str] = {}
        """For each variable that stands for a primitive, the primitive's name."""
        self.wanted: set[str] = set()
        """The classes and constants to keep even if nothing uses them."""
        self.maybe_unset: set[str] = set()
        """The constants that may be read before they are set."""
        self.known_classes: dict[str, Class] = {}
        """For some variables, a class that the value is sure to have or descend from."""
        self.class_checks: dict[Class, Class] = {}
        """For each class that a pattern names, the visitor that checks a value against it."""
        self.can_report_errors = False
        """Whether a pass may call `error`: only if the program has literals or primitives."""
        self.has_built_in_lists = False
        self.current = ""
        """During `transform`, the class or constant that is being changed."""
        self._numbers = count(1)
        self._helpers: dict[str, Class] = {}
        self._copies = 0

    def fresh(self, wanted: str) -> str:
        return f"{spelling(wanted)}#{next(self._numbers)}"

    def add_class(
        self,
        wanted: str,
        fields: Iterable[str] = (),
        parent: Class | None = None,
        kind: Kind = Kind.HELPER,
        after: Class | None = None,
    ) -> Class:
        """Adds a class, named after `wanted`. It is printed after the class `after`, or last."""
        number = next(self._numbers)
        place = (after.place[0] if after else number, number)
        cls = Class(self.fresh(wanted), parent or self.classes[ROOT], tuple(fields), kind, place)
        self.classes[cls.name] = cls
        return cls

    def add_method(self, cls: Class, accepted: str, body: Callable[[Variable], Expr]) -> None:
        """Adds a method. `body` builds its expression from the variable for its acceptor."""
        acceptor = self.fresh("acceptor")
        self.known_classes[acceptor] = self.classes[accepted]
        cls.methods[accepted] = Method(Name(accepted), body(Variable(acceptor)), Name(acceptor))

    def helper(self, wanted: str, body: Callable[[Class, Variable], Expr]) -> Creation[Expr]:
        """A creation of the shared class `wanted`, made on first use with one catch-all method."""
        if wanted not in self._helpers:
            cls = self._helpers[wanted] = self.add_class(wanted)
            self.add_method(cls, ROOT, lambda acceptor: body(cls, acceptor))
        return new(self._helpers[wanted].name)

    def base_of_messages(self) -> Class:
        """The parent of the classes that carry extras to a visitor. See `extras`."""
        if "Extras" not in self._helpers:
            self._helpers["Extras"] = self.add_class("Extras")
        return self._helpers["Extras"]

    def outline(self, wanted: str, acceptor: str, body: Expr, more: Sequence[str] = ()) -> Class:
        """Moves `body` into a class of its own, whose fields are its free variables and `more`."""
        method = Method(Name(ROOT), body, Name(acceptor))
        captured = self.captured([method], bound=more)
        cls = self.add_class(wanted, [*captured, *more], after=self.classes.get(self.current))
        cls.methods[ROOT] = method
        return cls

    def captured(self, methods: Sequence[Method], bound: Iterable[str] = ()) -> list[str]:
        """The free variables of the methods, in order of first use."""
        inner = {*bound, *[name for method in methods for name in parameters_of(method)]}
        used: dict[str, None] = {}
        for expr in walk(*[method.body for method in methods]):
            match expr:
                case Variable(name) if name not in self.constants and name not in self.primitives:
                    used[name] = None
                case Let(bindings):
                    inner.update(binding.name.text for binding in bindings)
                case Function(parameter, extras):
                    inner.update(name.text for name in (parameter, *extras))
                case AnonymousVisitor(nested):
                    inner.update(name for method in nested for name in parameters_of(method))
                case _:
                    pass
        free = [name for name in used if name not in inner]
        self.count_copies(len(free))
        return free

    def own_value(self, cls: Class) -> Creation[Expr]:
        """`new C[x, y]`, where `x` and `y` are the variables with the names of C's fields."""
        return new(cls.name, variables(cls.layout))

    def primitive(self, name: str) -> Variable:
        self.primitives[f"{name}#primitive"] = name
        return Variable(f"{name}#primitive")

    def support(self, name: str, arguments: Iterable[Expr] = ()) -> Expr:
        if name not in self.built_in:
            self.built_in[name] = self.add_class(name, kind=Kind.SUPPORT).name
        return new(self.built_in[name], arguments)

    def failure(self, name: str, message: str, culprit: Expr) -> Expr:
        """An expression that stops the program.

        VisiCalc has no run-time errors. So in a pure program this recurses, in a class called
        `name`, until it reaches the depth limit.
        """
        if self.can_report_errors:
            return invoke(self.primitive("error"), Literal(message))
        return invoke(
            self.helper(name, lambda cls, x: invoke(invoke(new(cls.name), x), x)), culprit
        )

    def evident_owner(self, select: Select) -> Class | None:
        """The class that declares the field, if the target is sure to have it."""
        match select.target:
            case Variable(name):
                cls = self.known_classes.get(name)
            case Creation(name):
                cls = self.classes[name.text]
            case _:
                return None
        found = cls.layout.find(select.field.text) if cls else None
        return found.owner if found and found.owner.kind is not Kind.CLOSURE else None

    def bodies(self) -> Iterator[Expr]:
        for cls in self.classes.values():
            yield from [method.body for method in cls.methods.values()]
        yield from self.constants.values()
        if self.main:
            yield self.main

    def nodes(self) -> Iterator[Expr]:
        return walk(*self.bodies())

    def transform(self, change: Callable[[Expr], Expr]) -> None:
        """Applies `change` to each existing body, but not to those that `change` itself adds."""
        methods = [(cls, each) for cls in self.classes.values() for each in cls.methods.values()]
        for cls, method in methods:
            self.current = cls.name
            cls.methods[method.accepts.text] = with_body(method, change(method.body))
        for name, value in self.constants.items():
            self.current = name
            self.constants[name] = change(value)
        self.current = ""
        self.main = self.main and change(self.main)

    def count_copies(self, copies: int) -> None:
        self._copies += copies
        if self._copies > MOST_COPIES:
            message = f"lowering is past the limit of {MOST_COPIES:,} copied names and expressions"
            hint = "too many variables are in use at once, or too many methods are inherited"
            raise LimitError(Diagnostic(message, self.span.source.name, hint))
