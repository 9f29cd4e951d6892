"""Whether an operation can succeed in one context, and if it cannot, the words for why."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from enum import Enum, auto
from typing import NamedTuple, TypeAlias

from peripaton.analysis.alarms import Alarm, a_value_of, name_of, warning
from peripaton.analysis.flow import operators
from peripaton.analysis.flow.catalogue import Catalogue
from peripaton.analysis.flow.contexts import FlowSite
from peripaton.analysis.flow.graph import UNKNOWN, UNSEEN, Atom, Atoms
from peripaton.analysis.flow.natives import SIGNATURES
from peripaton.analysis.flow.values import A_BOOL, A_STRING, AN_INT
from peripaton.frontend.modules import LIST, VISITOR, AnonymousClass, Class
from peripaton.frontend.syntax import Binary, Expr, ExtraInvocation, Negative, PatternLet, Select
from visicalc.diagnostics import Related
from visicalc.diagnostics.wording import counted, did_you_mean, listed, quoted
from visicalc.source import Span
from visicalc.syntax import Invocation


class Passes(Enum):
    SURELY = auto()
    """A value that the program may have lets it succeed."""
    IF_UNSEEN = auto()
    """Only a value from unseen code may."""
    VACUOUSLY = auto()
    """No value gets this far."""


class Failure(NamedTuple):
    """Every value that we can see there makes the operation go wrong."""

    code: str
    culprits: Sequence[Expr]
    """The operands that are to blame."""
    atoms: Atoms
    """What they can be. `UNSEEN` may be among them."""


Outcome: TypeAlias = Passes | Failure
Judge: TypeAlias = Callable[[FlowSite], Outcome]


def _failure(code: str, culprits: Sequence[Expr], atoms: Atoms) -> Outcome:
    if UNKNOWN in atoms:
        return Passes.SURELY
    if atoms <= UNSEEN.alone.atoms:
        return Passes.IF_UNSEEN if atoms else Passes.VACUOUSLY
    return Failure(code, culprits, atoms)


def judge_selection(site: FlowSite) -> Outcome:
    assert isinstance(site.expr, Select)
    atoms, field = site.operands[0].atoms, site.expr.field.text
    for atom in atoms:
        if field in atom.fields:
            return Passes.SURELY
    return _failure("unknown-field", (site.expr.target,), atoms)


def judge_condition(site: FlowSite) -> Outcome:
    atoms = site.operands[0].atoms
    if A_BOOL.atoms.isdisjoint(atoms):
        return _failure("wrong-operand", (site.expr,), atoms)
    return Passes.SURELY


def judge_operation(site: FlowSite) -> Outcome:
    expr, left = site.expr, site.operands[0].atoms
    if isinstance(expr, PatternLet):
        fits = site.result.atoms - UNSEEN.alone.atoms
        return Passes.SURELY if fits else _failure("wrong-operand", (expr.value,), left)
    if isinstance(expr, Binary):
        operator, right = expr.operator, site.operands[1].atoms
        culprits: Sequence[Expr] = expr.left, expr.right
    else:
        assert isinstance(expr, Negative)
        operator, right, culprits = "-", AN_INT.alone.atoms, (expr.operand,)
    if not (left and right):
        return Passes.VACUOUSLY
    if operators.arithmetic(operator, left, right):
        return Passes.IF_UNSEEN if UNSEEN in left or UNSEEN in right else Passes.SURELY
    return Failure("wrong-operand", culprits, (left | right) - operators.TOPS)


def judge_invocation(catalogue: Catalogue, site: FlowSite) -> Outcome:
    visitors, acceptors = site.operands[0].atoms, site.operands[1].atoms
    given = len(site.operands) - 2
    is_miscounted = may_fall = is_open = False
    for visitor in visitors:
        if visitor.cls is None:
            continue
        if visitor.native:
            if visitor.native not in SIGNATURES or SIGNATURES[visitor.native].extras == given:
                return Passes.SURELY
            is_miscounted = True
            continue
        repertoire = catalogue.repertoire(visitor.cls)
        if repertoire.only:
            if repertoire.only.count == given:
                return Passes.SURELY
            is_miscounted = True
            continue
        for acceptor in acceptors:
            if acceptor.cls is None:
                if any(body.count == given for body in repertoire.bodies.values()):
                    if acceptor is UNKNOWN:
                        return Passes.SURELY
                    is_open = True
                is_miscounted |= bool(repertoire.bodies)
                may_fall |= repertoire.can_fall_through and acceptor is UNKNOWN
                may_fall |= not repertoire.bodies
            elif body := repertoire[acceptor.cls]:
                if body.count == given:
                    return Passes.SURELY
                is_miscounted = True
            elif _falls_on_purpose(visitor, bool(repertoire.bodies), given):
                return Passes.SURELY
            else:
                may_fall = True
    assert isinstance(site.expr, Invocation | ExtraInvocation)
    if is_open:
        return Passes.IF_UNSEEN
    if is_miscounted and may_fall:
        return Passes.SURELY
    if not (is_miscounted or may_fall):
        return _failure("", (), visitors & operators.TOPS)
    if may_fall and not given and any(each.cls is VISITOR for each in visitors):
        return Passes.SURELY
    code = "falls-through" if may_fall else "wrong-extras"
    return _failure(code, (site.expr.visitor, site.expr.acceptor), visitors)


def _falls_on_purpose(visitor: Atom, has_methods: bool, given: int) -> bool:
    if isinstance(visitor.cls, AnonymousClass):
        return not given
    # If all we know of a visitor is its class, it may really be of a subclass with more methods.
    return has_methods and (not given or visitor.made_from is not None)


def classes_among(atoms: Atoms) -> list[Class]:
    return list({atom.cls: None for atom in sorted(atoms) if atom.cls})


def _classes_at(sites: Sequence[FlowSite], operand: int) -> list[Class]:
    return classes_among(frozenset().union(*[site.operands[operand].atoms for site in sites]))


def describe(catalogue: Catalogue, judge: Judge, code: str, sites: Sequence[FlowSite]) -> Alarm:
    """The warning for an expression that fails in each of these contexts."""
    expr, first = sites[0].expr, _classes_at(sites, 0)
    if judge is judge_condition:
        message = f"a condition must be a `Bool`, but this is {a_value_of(first)}"
        return Alarm(warning(code, message, expr.span))
    match expr:
        case Select():
            return _unknown_field(expr, first)
        case Binary(operator):
            strings = " or two strings" * operators.takes_strings(operator)
            given = " and ".join(_operand(_classes_at(sites, side)) for side in (0, 1))
            message = f"`{operator}` takes two numbers{strings}, but is given {given}"
            hint = _operator_hint(operator, first, _classes_at(sites, 1))
            return Alarm(warning(code, message, expr.span, hint))
        case Negative():
            message = f"`-` takes a number, but is given {a_value_of(first)}"
            return Alarm(warning(code, message, expr.span))
        case PatternLet(pattern):
            wanted = quoted(pattern.class_name.text) if pattern.class_name else "list"
            message = f"this pattern takes a {wanted}, but is given {a_value_of(first)}"
            return Alarm(warning(code, message, pattern.span))
        case _ if code == "wrong-extras":
            return _wrong_extras(catalogue, sites)
        case _:
            return _falls_through(catalogue, sites)


def _operand(classes: Sequence[Class]) -> str:
    return a_value_of(classes) if classes else "another value"


def _operator_hint(operator: str, left: Sequence[Class], right: Sequence[Class]) -> str | None:
    if operator == "+" and A_STRING.cls in (*left, *right):
        return "`(show value)`, from `import text`, makes a string of any value"
    if operator == "+" and all(cls.parent is LIST for cls in (*left, *right)):
        return "`(append list <rest>)`, from `import lists`, joins two lists"
    if operator == "-" and any(cls.methods for cls in left):
        return "to pass a negative number, give it its own parentheses: `(f (-1))`"
    return None


def _unknown_field(select: Select, classes: Sequence[Class]) -> Alarm:
    field = select.field.text
    known = list({name: None for cls in classes for name in cls.fields})
    hint = did_you_mean(field, known)
    spelling = next((name for name in known if hint and quoted(name) in hint), None)
    if known and not hint:
        hint = f"its fields: {listed([quoted(name) for name in known])}"
    message = f"{a_value_of(classes)} has no field {quoted(field)}"
    diagnostic = warning("unknown-field", message, select.field.span, hint)
    return Alarm(diagnostic, spelling=spelling)


def _wrong_extras(catalogue: Catalogue, sites: Sequence[FlowSite]) -> Alarm:
    names, counts = set(), set()
    related: dict[Span, None] = {}
    for site in sites:
        acceptors = site.operands[1].atoms
        for visitor in site.operands[0].atoms:
            if visitor.native:
                names.add(visitor.native)
                counts.add(SIGNATURES[visitor.native].extras)
            elif visitor.cls:
                names.add(name_of(visitor.cls))
                for body in catalogue.repertoire(visitor.cls).chosen_for(acceptors):
                    counts.add(body.count)
                    related[body.method.span] = None
    *fewer, most = sorted(counts)
    wanted = listed([*map(str, fewer), counted(most, "extra")], "or")
    subject = listed([quoted(name) for name in sorted(names)], "or")
    message = f"{subject} takes {wanted}, but is given {len(sites[0].operands) - 2}"
    notes = [Related("the method is here", span) for span in related if len(related) == 1]
    return Alarm(warning("wrong-extras", message, sites[0].expr.span, related=notes))


def _falls_through(catalogue: Catalogue, sites: Sequence[FlowSite]) -> Alarm:
    visitors, acceptors = _classes_at(sites, 0), _classes_at(sites, 1)
    if acceptors and any(catalogue.repertoire(cls).bodies for cls in visitors):
        subject = listed(sorted({quoted(name_of(cls)) for cls in visitors}), "or")
        message = f"{subject} has no method for {a_value_of(acceptors)}"
    else:
        message = f"{a_value_of(visitors)} is invoked, but has no methods"
    hint = "the root's method runs instead, and gives back the acceptor"
    return Alarm(warning("falls-through", message, sites[0].expr.span, hint))
