"""The order of the passes.

Each stage includes the ones before it, but `fields` runs last: `extras` reads messages with
`{e}.x`, and `lets` can move a field reference where it could not move an invocation.
"""

from __future__ import annotations

import typing
from typing import TypeAlias, cast

from peripaton import syntax
from peripaton.lowering.closures import remove_closures
from peripaton.lowering.constants import inline_constants, remove_constants
from peripaton.lowering.extras import remove_extras
from peripaton.lowering.fields import remove_fields
from peripaton.lowering.lets import remove_lets
from peripaton.lowering.linking import link
from peripaton.lowering.naming import Namer
from peripaton.lowering.nesting import split_tall_expressions
from peripaton.lowering.program import Kind, Program, spelling
from peripaton.lowering.purity import obstacles, prints_as_visicalc, refusal
from peripaton.lowering.reach import find_maybe_unset, prune
from peripaton.lowering.self_reference import remove_this
from peripaton.lowering.trees import new, rewrite
from peripaton.modules import Module
from peripaton.printer import print_program
from peripaton.syntax import AnonymousVisitor, Expr, Function, ListLiteral, Literal
from visicalc import syntax as calculus
from visicalc.diagnostics import Diagnostic, StaticError
from visicalc.limits import deep_syntax
from visicalc.syntax import ROOT

Stage: TypeAlias = typing.Literal["fields", "extras", "lets"]
STAGES: tuple[Stage, ...] = typing.get_args(Stage)


def lower(module: Module, stage: Stage) -> str:
    """The text of one Peripaton module that does what `module` and its imports do."""
    with deep_syntax(module.syntax.span):
        program, used = _prepared(module)
        found = obstacles(program)
        program.can_report_errors = any(
            isinstance(expr, Literal | calculus.Variable) for expr, _, _ in found
        )
        to_calculus = (
            not found
            and program.main is not None
            and (not _has_own_notation(program, used) or prints_as_visicalc(module))
        )
        tree, renamed = _lowered(program, used, stage, to_calculus=to_calculus)
    notes = "".join(f"// {new} is the {old}.\n" for new, old in renamed.items())
    return notes + print_program(tree)


def lower_to_visicalc(module: Module) -> calculus.Program:
    """Raises `StaticError` at a construct that VisiCalc cannot express."""
    with deep_syntax(module.syntax.span):
        program, used = _prepared(module)
        if found := obstacles(program):
            raise refusal(program, found)
        if program.main is None:
            hint = "a VisiCalc program ends in an expression, such as `new visitor[]`"
            raise StaticError(Diagnostic("there is no main expression", module.source.name, hint))
        tree, _ = _lowered(program, used, "lets", to_calculus=True)
    classes = []
    for cls in tree.classes:
        methods = [calculus.Method(m.accepts, cast(calculus.Expr, m.body)) for m in cls.methods]
        classes.append(
            calculus.ClassDeclaration(
                cls.name, cls.parent, cls.fields, tuple(methods), span=cls.span
            )
        )
    return calculus.Program(tuple(classes), cast(calculus.Expr, tree.main), span=tree.span)


def _prepared(module: Module) -> tuple[Program, set[str]]:
    program = link(module)
    find_maybe_unset(program)
    return program, prune(program)


def _has_own_notation(program: Program, used: set[str]) -> bool:
    """Whether the program can make a value that VisiCalc would print otherwise."""
    return any(program.built_in[name] in used for name in ("Cons", "Nil", "Unit")) or any(
        isinstance(expr, ListLiteral | Function | AnonymousVisitor) for expr in program.nodes()
    )


def _lowered(
    program: Program, used: set[str], stage: Stage, *, to_calculus: bool
) -> tuple[syntax.Program, dict[str, str]]:
    """The syntax, and for each declared class that had to be renamed, what it was."""
    if to_calculus:
        _declare_built_ins(program)
    else:
        program.has_built_in_lists = (
            program.built_in["Cons"] in used
            or not used.isdisjoint(program.primitives)
            or any(isinstance(expr, ListLiteral) for expr in program.nodes())
        )
    if stage != "fields":
        ends_pure = to_calculus and stage == "lets"
        remove_closures(program, disguise=not to_calculus)
        inline_constants(program, only_visitors=not ends_pure)
        if ends_pure:
            remove_constants(program)
        remove_this(program)
        remove_extras(program)
        prune(program)
    if stage == "lets":
        remove_lets(program)
    remove_fields(program)
    split_tall_expressions(program)
    namer = Namer(program, prune(program), keep_aliases=stage == "fields")
    renamed = {
        namer.classes[name]: f"{spelling(name)} of {cls.span}"
        for name, cls in program.classes.items()
        if cls.kind is Kind.DECLARED and namer.classes.get(name, spelling(name)) != spelling(name)
    }
    return namer.syntax(), renamed


def _declare_built_ins(program: Program) -> None:
    """VisiCalc has no class but the root, and no notation for lists."""

    def as_creations(expr: Expr) -> Expr:
        if not isinstance(expr, ListLiteral):
            return expr
        rest = new(program.built_in["Nil"])
        for item in reversed(expr.items):
            rest = new(program.built_in["Cons"], [item, rest])
        return rest

    program.transform(lambda body: rewrite(body, as_creations))
    for name, cls in program.classes.items():
        if cls.kind is Kind.BUILT_IN and name != ROOT:
            cls.kind = Kind.DECLARED
