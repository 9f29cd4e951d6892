"""The acceptor and extras that an invocation's methods take, for help while it is typed."""

from __future__ import annotations

from typing import NamedTuple

from peripaton.analysis import Analysis
from peripaton.frontend.modules import CheckedModule
from peripaton.frontend.syntax import Expr, ExtraInvocation, Method, Select
from peripaton.ide.completion import word_at
from peripaton.ide.hover import explain
from peripaton.ide.occurrences import NameIndex
from peripaton.ide.snapshot import Snapshot
from visicalc.source.names import Declaration
from visicalc.syntax import ROOT, Creation, Invocation, Variable


class CallShape(NamedTuple):
    label: str
    """Such as `(fold Cons <soFar, f>)` or `new Pair[first, second]`."""
    parameters: list[tuple[int, int]]
    """Where each parameter starts and ends in the label."""
    comment: str


class CallHelp(NamedTuple):
    shapes: list[CallShape]
    parameter: int
    """Which one the cursor is in. In an invocation, the acceptor is the first."""


def call_help(snapshot: Snapshot, offset: int) -> CallHelp | None:
    """For the innermost invocation or `new` whose arguments hold the cursor, and that is known."""
    if not snapshot.has_names:
        return None
    word = word_at(snapshot.source, offset)
    module = snapshot.loader.mended(snapshot.source, word if word and not word.text else None)
    analysis = Analysis([module])
    for expr in reversed(NameIndex(module).expressions):
        if not isinstance(expr, Creation | Invocation | ExtraInvocation):
            continue
        head, arguments = _head_and_arguments(expr)
        is_unclosed = expr.span.end == (arguments[-1].span.end if arguments else head)
        if not head < offset < expr.span.end + is_unclosed:
            continue
        if isinstance(expr, Creation):
            shapes = _creation_shapes(expr, module)
        else:
            shapes = _invocation_shapes(expr, module, analysis)
        if shapes:
            begun = sum(each.span.start <= offset for each in arguments)
            return CallHelp(shapes, max(begun - 1, 0))
    return None


def _head_and_arguments(
    expr: Creation[Expr] | Invocation[Expr] | ExtraInvocation,
) -> tuple[int, tuple[Expr, ...]]:
    """Where the class or the visitor ends, and what comes after it."""
    if isinstance(expr, Creation):
        return expr.class_name.span.end, expr.arguments
    extras = expr.extras if isinstance(expr, ExtraInvocation) else ()
    return expr.visitor.span.end, (expr.acceptor, *extras)


def _creation_shapes(creation: Creation[Expr], module: CheckedModule) -> list[CallShape]:
    name = creation.class_name.text
    if not (cls := module.scope.classes.get(name)):
        return []
    comment = explain(Declaration("class", cls.name, cls.span), module).comment
    separators = [", " * bool(index) for index in range(len(cls.fields))]
    return [_shape(f"new {name}[", separators, list(cls.fields), "]", comment)]


def _invocation_shapes(
    invocation: Invocation[Expr] | ExtraInvocation, module: CheckedModule, analysis: Analysis
) -> list[CallShape]:
    visitor = invocation.visitor
    methods = [choice.method for choice in analysis.methods_of(invocation)] or [
        method
        for cls in analysis.classes_of(visitor).classes
        for owner in cls.lineage()
        if owner.parent
        for method in owner.methods.values()
    ]
    comment = ""
    if constant := module.constant_at(visitor):
        comment = explain(Declaration("constant", constant.name, constant.span), module).comment
    name = visitor.span.text if isinstance(visitor, Variable | Select) else "visitor"
    shapes: dict[str, CallShape] = {}
    for method in sorted(methods, key=lambda method: method.span.start):
        extras = [extra.text for extra in method.extras]
        separators = [" ", " <", *[", "] * len(extras)][: len(extras) + 1]
        closing = ">)" if extras else ")"
        shape = _shape(f"({name}", separators, [_acceptor(method), *extras], closing, comment)
        shapes.setdefault(shape.label, shape)
    return list(shapes.values())


def _acceptor(method: Method) -> str:
    """What the method calls its acceptor, or else the class that it accepts."""
    is_for_any = method.accepts.text == ROOT
    return method.alias.text if method.alias and is_for_any else method.accepts.text


def _shape(
    opening: str, separators: list[str], names: list[str], closing: str, comment: str
) -> CallShape:
    label, parameters = opening, []
    for separator, name in zip(separators, names, strict=True):
        label += separator + name
        parameters.append((len(label) - len(name), len(label)))
    return CallShape(label + closing, parameters, comment)
