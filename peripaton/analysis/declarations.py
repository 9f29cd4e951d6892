"""`unused`, `call-syntax` and `ambiguous`: the warnings that need only a module's own text."""

from __future__ import annotations

import re
from collections.abc import Collection, Iterator

from peripaton.analysis.alarms import Alarm, warning
from peripaton.analysis.flow.catalogue import is_private
from peripaton.frontend.modules import AnonymousClass, CheckedModule, Class, Constant
from peripaton.frontend.syntax import Binding, Expr, ExtraInvocation, Let, PatternLet, Select
from peripaton.frontend.walk import parts, walk
from visicalc.diagnostics import Related
from visicalc.diagnostics.wording import quoted
from visicalc.source import Span
from visicalc.syntax import Invocation, Name, Variable

_OPENING = re.compile(r"[ \t]*\(")


def _unused(what: str, name: str, span: Span, hint: str | None = None) -> Alarm:
    return Alarm(warning("unused", f"the {what} {quoted(name)} is never used", span, hint))


def unused_imports(module: CheckedModule) -> Iterator[Alarm]:
    used: list[Class | Constant] = [*module.classes_named.values(), *module.references.values()]
    sources = {each.span.source for each in used}
    aliases = {use.declaration.span for use in module.uses if use.declaration.kind == "module"}
    for declaration, imported in zip(module.syntax.imports, module.imports, strict=False):
        alias = declaration.alias
        is_used = alias.span in aliases if alias else imported.source in sources
        if not (is_used or _acts_when_loaded(imported)):
            yield _unused("import", declaration.module.text, declaration.span)


def _acts_when_loaded(module: CheckedModule) -> bool:
    """`def _ = ...` is evaluated only for its effects, so importing the module is a use of it."""
    return any(_is_throwaway(constant.name) for constant in module.constants)


def _is_throwaway(name: str) -> bool:
    return is_private(name) and not name.strip("_0123456789")


def unused_constants(
    module: CheckedModule, used_by_others: Collection[Constant]
) -> Iterator[Alarm]:
    private = {
        constant.span: (constant, definition)
        for constant, definition in zip(module.constants, module.syntax.definitions, strict=True)
        if is_private(constant.name) and not _is_throwaway(constant.name)
    }
    for use in module.uses if private else ():
        if found := private.get(use.declaration.span):
            own = found[1].span
            if not own.start <= use.span.start < own.end:
                del private[use.declaration.span]
    for constant, _ in private.values():
        if constant not in used_by_others:
            yield _unused("private constant", constant.name, constant.span)


def unused_bindings(module: CheckedModule) -> Iterator[Alarm]:
    used = {use.declaration.span.start for use in module.uses if use.declaration.kind == "local"}
    for expr in walk(*expressions_of(module)):
        names: Collection[Name] = ()
        if type(expr) is Let:
            names = [binding.name for binding in expr.bindings]
        elif type(expr) is PatternLet and not expr.in_method_head:
            names = expr.pattern.names
        for name in names:
            if name.span.start not in used and not is_private(name.text):
                yield _unused("binding", name.text, name.span, "if that is meant, call it `_`")


def expressions_of(module: CheckedModule) -> list[Expr]:
    """The outermost ones."""
    syntax = module.syntax
    return [
        *[method.body for cls in syntax.classes for method in cls.methods],
        *[definition.value for definition in syntax.definitions],
        *([syntax.main] if syntax.main else []),
    ]


def call_syntax(module: CheckedModule) -> Iterator[Alarm]:
    """`def y = f(1)` defines `y` as `f`, and leaves `(1)` to be the main expression."""
    items, main, text = module.syntax.items, module.syntax.main, module.source.text
    if not (main and items and isinstance(last := items[-1], Binding)):
        return
    callee: Expr = last.value
    while callee.span.end == last.span.end and not isinstance(callee, Select) and parts(callee):
        callee = parts(callee)[-1]
    if not (
        isinstance(callee, Variable | Select) and (opening := _OPENING.match(text, last.span.end))
    ):
        return
    start, constant = opening.end() - 1, module.constant_at(callee)
    # After a space, `(f x)` is an ordinary main expression, and `(1)` is odd only after a function.
    if start == last.span.end or (
        constant
        and isinstance(constant.cls, AnonymousClass)
        and not any(
            each.span.start == start and isinstance(each, Invocation | ExtraInvocation)
            for each in walk(main)
        )
    ):
        name = callee.span.text
        message = f"{quoted(name)} is not invoked: the parenthesis starts the main expression"
        hint = f"an invocation is written {quoted(f'({name} argument)')}"
        span = Span(module.source, callee.span.start, start + 1)
        yield Alarm(warning("call-syntax", message, span, hint))


def ambiguities(module: CheckedModule) -> Iterator[Alarm]:
    """Each method that would rival an inherited one, were dispatch symmetric."""
    from peripaton.explain.choices import Hierarchy, rivals  # Only `--symmetric` needs these.

    own: set[Class] = set(module.classes)
    for visitor, acceptor in Hierarchy(module.classes).conflicts():
        for rival in rivals(visitor, acceptor)[:1] if visitor in own else ():
            chosen = visitor.dispatch(acceptor)
            message = (
                f"for {quoted(visitor.name)} and {quoted(acceptor.name)}, "
                "symmetric dispatch would have no best method"
            )
            note = Related(f"this method of {quoted(chosen.owner.name)} runs", chosen.method.span)
            hint = f"give {quoted(visitor.name)} its own method for {quoted(acceptor.name)}"
            yield Alarm(warning("ambiguous", message, rival.method.accepts.span, hint, [note]))
