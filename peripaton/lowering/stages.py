"""The order of the passes.

Each stage removes all that the stages before it do. The pass `fields` belongs to the first stage
but runs last, for two reasons: `extras` generates `{e}.x` to read its messages, and `lets` can
inline a field reference, but not the invocation that replaces it.
"""

from __future__ import annotations

import typing
from typing import TypeAlias, cast

from peripaton.frontend import syntax
from peripaton.frontend.modules import CheckedModule
from peripaton.frontend.printer import print_program
from peripaton.frontend.syntax import AnonymousVisitor, Expr, Function, ListLiteral, Literal
from peripaton.frontend.walk import rewrite
from peripaton.lowering.closures import remove_closures
from peripaton.lowering.constants import inline_constants, remove_constants
from peripaton.lowering.extras import remove_extras
from peripaton.lowering.fields import remove_fields
from peripaton.lowering.lets import remove_lets
from peripaton.lowering.merging import link
from peripaton.lowering.nesting import split_tall_expressions
from peripaton.lowering.patterns import add_failures
from peripaton.lowering.program import Class, Kind, Program, spelling
from peripaton.lowering.purity import obstacles, prints_as_visicalc, refusal
from peripaton.lowering.reach import find_maybe_unset, prune
from peripaton.lowering.self_reference import remove_this
from peripaton.lowering.spelling import Namer
from peripaton.lowering.trees import new
from visicalc import syntax as calculus
from visicalc.diagnostics import Diagnostic, StaticError
from visicalc.limits import deep_syntax
from visicalc.source import NOWHERE
from visicalc.syntax import ROOT, ClassDeclaration

Stage: TypeAlias = typing.Literal["fields", "extras", "lets"]
STAGES: tuple[Stage, ...] = typing.get_args(Stage)

_WITH_NOTATION = ("Cons", "Nil", "Unit")


def lower(module: CheckedModule, stage: Stage) -> str:
    """The text of one Peripaton module that does what `module` and its imports do."""
    with deep_syntax(module.syntax.span):
        program, used = _prepared(module)
        found = obstacles(program)
        program.can_report_errors = any(
            isinstance(expr, Literal | calculus.Variable) for expr, _, _ in found
        )
        to_calculus = not found and _may_end_as_visicalc(module, program, used)
        tree, names = _lowered(program, used, stage, to_calculus=to_calculus)
    notes = [
        f"// {name} is the {spelling(cls.name)} of {' '.join(str(cls.span).split())}\n"
        for cls, name in names.items()
        if cls.kind is Kind.DECLARED and name != spelling(cls.name) and cls.span is not NOWHERE
    ]
    return "".join(notes) + print_program(tree)


def lower_to_visicalc(module: CheckedModule) -> calculus.Program:
    """The module as VisiCalc. Raises `StaticError` at a construct that VisiCalc cannot express."""
    return lower_with_notation(module)[0]


def lower_with_notation(module: CheckedModule) -> tuple[calculus.Program, dict[str, str]]:
    """The VisiCalc program, and a map from each class to its original name or its `notation`."""
    with deep_syntax(module.syntax.span):
        program, used = _prepared(module)
        if found := obstacles(program):
            raise refusal(program, found)
        if program.main is None:
            hint = "a VisiCalc program ends in an expression, such as `new visitor[]`"
            raise StaticError(Diagnostic("there is no main expression", module.source.name, hint))
        tree, names = _lowered(program, used, "lets", to_calculus=True)
    classes = tuple(map(_as_calculus, tree.classes))
    printed = {name: cls.notation or spelling(cls.name) for cls, name in names.items()}
    return calculus.Program(classes, cast(calculus.Expr, tree.main), span=tree.span), printed


def _as_calculus(
    cls: ClassDeclaration[syntax.Method],
) -> ClassDeclaration[calculus.Method[calculus.Expr]]:
    methods = [calculus.Method(m.accepts, cast(calculus.Expr, m.body)) for m in cls.methods]
    return ClassDeclaration(cls.name, cls.parent, cls.fields, tuple(methods), span=cls.span)


def _prepared(module: CheckedModule) -> tuple[Program, set[str]]:
    program = link(module)
    find_maybe_unset(program)
    return program, prune(program)


def _may_end_as_visicalc(module: CheckedModule, program: Program, used: set[str]) -> bool:
    """Whether a pure program's result prints the same without built-in lists, `Unit` and `<fn>`."""
    if program.main is None:
        return False
    forms = {type(expr) for expr in program.nodes()}
    built_in = ListLiteral in forms or any(
        program.built_in[name] in used for name in _WITH_NOTATION
    )
    if not (built_in or Function in forms or AnonymousVisitor in forms):
        return True
    verdict = prints_as_visicalc(module)
    return not built_in if verdict is None else verdict


def _lowered(
    program: Program, used: set[str], stage: Stage, *, to_calculus: bool
) -> tuple[syntax.Program, dict[Class, str]]:
    """Runs the passes. Gives the syntax tree, and the name that each class has in it."""
    add_failures(program)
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
    names = {program.classes[name]: text for name, text in namer.classes.items()}
    return namer.syntax(), names


def _declare_built_ins(program: Program) -> None:
    """Declares the built-in classes and expands list literals, since VisiCalc has neither."""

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
    for name in _WITH_NOTATION:
        program.classes[program.built_in[name]].notation = f"<{name.lower()}>"
