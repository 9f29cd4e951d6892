"""Drops dead classes and merges identical ones, as section 2.1 does by hand for Y.

    cla0 : visitor { f; (visitor -> (f (acceptor acceptor))) }
    cla1 : visitor { f; (visitor -> (f (acceptor acceptor))) }
    cla2 : visitor { (visitor -> (new cla0[acceptor] new cla1[acceptor])) }

loses `cla0`, and `cla2` creates `cla1` twice. The new program takes the same steps to the same
depth, falls through to the root's method at the same steps, and prints the same text. Only the
names in a `--strict` report may differ.

*Dead.* A class is live if the main expression or a live method creates it or a descendant. A
method is live if its own class and the class that it accepts are.

*Identical.* Two classes have identical parents, as many fields, and the same methods up to the
names of fields and of identical classes. Recursive classes can be identical too.

Two things can still tell identical classes apart, and so keep them apart:

- Dispatch. A class that a live method accepts is merged with no other.
- Printing. A class that may occur in the program's value keeps its name, so no two of these are
  merged. A program has no input, so a short trial run usually says exactly which they are. If it
  runs on, we assume all but those that are only created to be invoked at once, as `cla0` is.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Hashable, Iterable
from dataclasses import dataclass, field
from typing import TypeAlias

from visicalc.checker import CheckedProgram, VisiCalcClass
from visicalc.fields import FieldLayout
from visicalc.limits import Limits, deep_syntax
from visicalc.semantics import Reduction, Value
from visicalc.support.partition import coarsest_partition
from visicalc.syntax import (
    ROOT,
    Acceptor,
    ClassDeclaration,
    Creation,
    Expr,
    Invocation,
    Method,
    Name,
    Program,
    Variable,
)

TRIAL_WORK = 100_000
"""How many nodes the trial run may build, beyond the size of the program."""


@dataclass(slots=True)
class _Outline:
    """An expression split into its shape, which has no class names, and the classes it creates."""

    shape: list[str | int] = field(default_factory=list)
    """The nodes in prefix order. A number is a field's position, counted from the last."""
    created: list[VisiCalcClass] = field(default_factory=list)
    escaping: list[VisiCalcClass] = field(default_factory=list)
    """The created classes whose values may end up in a result.

    A value that is invoked as soon as it is made cannot, because VisiCalc has no `this`.
    """


_LiveMethods: TypeAlias = dict[VisiCalcClass, dict[VisiCalcClass, _Outline]]
"""For each live class, its live methods, by the class that each accepts."""


def optimize(program: CheckedProgram) -> Program:
    """The program without dead classes, and with one of each set of identical ones."""
    with deep_syntax(program.syntax.span):
        main = _outline(program, program.syntax.main, program.classes[ROOT])
        live = _live_methods(program, main)
        survivors = _survivors(program, live, _printed(program, main, live))
        return _Rewriter(program, live, survivors).program()


def _outline(program: CheckedProgram, body: Expr, owner: VisiCalcClass) -> _Outline:
    outline = _Outline()
    pending = [(body, False)]
    while pending:
        expr, is_visitor = pending.pop()
        match expr:
            case Variable(name):
                declarer, position = owner.layout[name]
                outline.shape.append(len(declarer.layout) - position)
            case Acceptor():
                outline.shape.append("acceptor")
            case Invocation(visitor, acceptor):
                outline.shape.append("invocation")
                pending += ((acceptor, False), (visitor, True))
            case Creation(name, arguments):
                outline.shape.append("creation")
                outline.created.append(program.classes[name.text])
                if not is_visitor:
                    outline.escaping.append(program.classes[name.text])
                pending += [(argument, False) for argument in reversed(arguments)]
    return outline


def _live_methods(program: CheckedProgram, main: _Outline) -> _LiveMethods:
    live: _LiveMethods = {}
    waiting: dict[VisiCalcClass, list[VisiCalcClass]] = defaultdict(list)
    """For a class that is not live yet, the live classes with a method for it."""
    pending = [*main.created]
    while pending:
        if (cls := pending.pop()) in live:
            continue
        live[cls] = {}
        pending += [cls.parent] if cls.parent else []
        ready = [(owner, cls) for owner in waiting.pop(cls, [])]
        for accepted in cls.methods:
            if accepted in live:
                ready.append((cls, accepted))
            else:
                waiting[accepted].append(cls)
        for owner, accepted in ready:
            outline = _outline(program, owner.methods[accepted].body, owner)
            live[owner][accepted] = outline
            pending += outline.created
    return live


def _printed(program: CheckedProgram, main: _Outline, live: _LiveMethods) -> set[VisiCalcClass]:
    """The classes that occur in the program's value, or a superset of them."""
    outlines = [main, *(outline for methods in live.values() for outline in methods.values())]
    value = _trial_run(program, live, TRIAL_WORK + sum(len(each.shape) for each in outlines))
    if value is None:
        return {cls for outline in outlines for cls in outline.escaping}
    seen, pending = {value}, [value]
    while pending:
        unseen = set(pending.pop().fields) - seen
        seen |= unseen
        pending += unseen
    return {part.cls for part in seen}


def _trial_run(program: CheckedProgram, live: _LiveMethods, work: int) -> Value | None:
    """The program's value, if it takes no more than `work` to find."""
    search_cost: dict[VisiCalcClass | None, int] = {None: 0}
    for cls in program.classes.values():
        search_cost[cls] = search_cost[cls.parent] + 1 + len(cls.methods)
    dispatched = set()
    reduction = Reduction(program, Limits(max_depth=work + 1))
    for step in reduction.steps():
        visitor, acceptor = pair = step.redex.visitor.cls, step.redex.acceptor.cls
        work -= len(live[step.choice.owner][step.choice.accepted].shape) + len(visitor.fields)
        if pair not in dispatched:
            dispatched.add(pair)
            # Looking at a class during dispatch costs far less than building a node.
            work -= (search_cost[visitor] + search_cost[acceptor]) // 16
        if work < 0:
            return None
    return reduction.result


def _survivors(
    program: CheckedProgram, live: _LiveMethods, printed: set[VisiCalcClass]
) -> dict[VisiCalcClass, VisiCalcClass]:
    """For each live class, the identical one that replaces it: a printed one, or the last."""
    names = [ROOT, *(declaration.name.text for declaration in program.syntax.classes)]
    classes = [program.classes[name] for name in names if program.classes[name] in live]
    accepted = {cls for methods in live.values() for cls in methods}
    labels: dict[VisiCalcClass, Hashable] = {}
    links: dict[VisiCalcClass, list[VisiCalcClass]] = {}
    for cls in classes:
        methods = sorted(live[cls].items(), key=lambda method: method[0].name)
        shapes = tuple((target, *outline.shape) for target, outline in methods)
        labels[cls] = cls if cls in accepted else (len(cls.own_fields), shapes)
        links[cls] = [cls.parent or cls, *(made for _, each in methods for made in each.created)]
    identical = _chosen(coarsest_partition(labels, links), printed)
    # Keeping two printed classes apart also separates the classes that create them: refine again.
    labels = {cls: cls if cls in printed else identical[cls] for cls in classes}
    return _chosen(coarsest_partition(labels, links), printed)


def _chosen(
    blocks: Iterable[list[VisiCalcClass]], printed: set[VisiCalcClass]
) -> dict[VisiCalcClass, VisiCalcClass]:
    chosen = {}
    for block in blocks:
        survivor = next((cls for cls in reversed(block) if cls in printed), block[-1])
        chosen.update(dict.fromkeys(block, survivor))
    return chosen


class _Rewriter:
    def __init__(
        self,
        program: CheckedProgram,
        live: _LiveMethods,
        survivors: dict[VisiCalcClass, VisiCalcClass],
    ) -> None:
        self._program = program
        self._live = live
        self._survivors = survivors
        self._own_fields: dict[VisiCalcClass, tuple[str, ...]] = {}
        """What each survivor's own fields are called in the new program."""
        self._layouts: dict[VisiCalcClass, FieldLayout[VisiCalcClass]] = {
            program.classes[ROOT]: FieldLayout()
        }

    def program(self) -> Program:
        syntax, classes = self._program.syntax, self._program.classes
        kept = {cls for cls, survivor in self._survivors.items() if cls is survivor}
        for cls in classes.values():
            if cls in kept:
                self._name_fields(cls)
        declarations = [
            self._declaration(declaration)
            for declaration in syntax.classes
            if classes[declaration.name.text] in kept
        ]
        main = self._expression(syntax.main, classes[ROOT])
        return Program(tuple(declarations), main, span=syntax.span)

    def _declaration(
        self, declaration: ClassDeclaration[Method[Expr]]
    ) -> ClassDeclaration[Method[Expr]]:
        cls = self._program.classes[declaration.name.text]
        methods = [
            Method(method.accepts, self._expression(method.body, cls), span=method.span)
            for accepted, method in cls.methods.items()
            if accepted in self._live[cls]
        ]
        own = tuple(map(Name, self._own_fields[cls]))
        parent = self._class_name(declaration.parent)
        return ClassDeclaration(
            declaration.name, parent, own, tuple(methods), span=declaration.span
        )

    def _name_fields(self, cls: VisiCalcClass) -> None:
        """A merged parent may have other field names. A field that then clashes gets a prime."""
        descent = []
        while cls not in self._layouts:
            descent.append(cls)
            cls = self._survivors[cls.parent or cls]
        layout = self._layouts[cls]
        for cls in reversed(descent):
            own = self._own_fields[cls] = _apart(cls.own_fields, layout)
            layout = self._layouts[cls] = layout.extended(cls, own)

    def _class_name(self, name: Name) -> Name:
        return Name(self._survivors[self._program.classes[name.text]].name, span=name.span)

    def _expression(self, expr: Expr, owner: VisiCalcClass) -> Expr:
        match expr:
            case Variable(name):
                declarer, position = owner.layout[name]
                renamed = self._own_fields[self._survivors[declarer]][position]
                return Variable(renamed, span=expr.span)
            case Acceptor():
                return expr
            case Invocation(visitor, acceptor):
                visitor = self._expression(visitor, owner)
                return Invocation(visitor, self._expression(acceptor, owner), span=expr.span)
            case Creation(name, arguments):
                arguments = tuple([self._expression(argument, owner) for argument in arguments])
                return Creation(self._class_name(name), arguments, span=expr.span)


def _apart(own: tuple[str, ...], inherited: FieldLayout[VisiCalcClass]) -> tuple[str, ...]:
    taken, names = set(own), []
    for name in own:
        if name in inherited:
            while name in taken or name in inherited:
                name += "'"
            taken.add(name)
        names.append(name)
    return tuple(names)
