"""Whether an operation can succeed in one context."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from enum import Enum, auto
from typing import NamedTuple, TypeAlias

from peripaton.analysis.flow import operators
from peripaton.analysis.flow.catalogue import Catalogue
from peripaton.analysis.flow.contexts import Callback, Demand, FlowSite, arguments_of
from peripaton.analysis.flow.graph import TOPS, UNKNOWN, UNSEEN, Atom, Atoms
from peripaton.analysis.flow.natives import SIGNATURES
from peripaton.analysis.flow.solving import Flow
from peripaton.analysis.flow.values import A_BOOL, AN_INT
from peripaton.frontend.modules import PRIMITIVE, VISITOR, AnonymousClass, Class
from peripaton.frontend.syntax import Binary, Expr, ExtraInvocation, Negative, PatternLet, Select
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
    is_near_miss: bool = False
    """Whether a relative of the class has the field, as `Cons` has what `Nil` lacks."""
    is_of_a_condition: bool = False
    is_miscounted: bool = False
    """Whether a method can be chosen that takes another number of extras."""


Outcome: TypeAlias = Passes | Failure
Judge: TypeAlias = Callable[[FlowSite], Outcome]


def _unless_open(failure: Failure) -> Outcome:
    atoms = failure.atoms
    if UNKNOWN in atoms:
        return Passes.SURELY
    if atoms <= UNSEEN.alone.atoms:
        return Passes.IF_UNSEEN if atoms else Passes.VACUOUSLY
    return failure


def judge_selection(flow: Flow, site: FlowSite) -> Outcome:
    assert isinstance(site.expr, Select)
    atoms, field = site.operands[0].atoms, site.expr.field.text
    for atom in atoms:
        if field in atom.fields:
            return Passes.SURELY
    catalogue = flow.catalogue
    families = catalogue.families_with_field.get(field, ())
    if not families and atoms:
        # No value of this program has it, even one that we have lost track of.
        if not atoms <= TOPS or catalogue.field_misspelt_as(field):
            return Failure("unknown-field", (site.expr.target,), atoms)
        return Passes.IF_UNSEEN
    if UNKNOWN in atoms and not flow.may_have_lost(field):
        # What was lost may have come from unseen code, but is of no class that has the field.
        atoms = (atoms - TOPS) | UNSEEN.alone.atoms
    is_near_miss = any(atom.cls and catalogue.family(atom.cls) in families for atom in atoms)
    return _unless_open(Failure("unknown-field", (site.expr.target,), atoms, is_near_miss))


def judge_condition(site: FlowSite) -> Outcome:
    atoms = site.operands[0].atoms
    if A_BOOL.atoms.isdisjoint(atoms):
        return _unless_open(Failure("wrong-operand", (site.expr,), atoms, is_of_a_condition=True))
    return Passes.SURELY


def judge_demand(site: FlowSite) -> Outcome:
    assert isinstance(site, Demand)
    atoms = site.operands[0].atoms
    for atom in atoms:
        if atom.cls and site.family in atom.cls.lineage():
            return Passes.SURELY
    culprits = arguments_of(site)[: 2 if site.is_of_an_answer else 1]
    return _unless_open(Failure("wrong-operand", culprits, atoms))


def judge_operation(site: FlowSite) -> Outcome:
    expr, left = site.expr, site.operands[0].atoms
    if isinstance(expr, PatternLet):
        fits = site.result.atoms - UNSEEN.alone.atoms
        return (
            Passes.SURELY if fits else _unless_open(Failure("wrong-operand", (expr.value,), left))
        )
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
    return Failure("wrong-operand", culprits, (left | right) - TOPS)


def judge_invocation(catalogue: Catalogue, site: FlowSite) -> Outcome:
    visitors, acceptors = site.operands[0].atoms, site.operands[1].atoms
    given = len(site.operands) - 2
    is_miscounted = may_fall = is_open = False
    for visitor in visitors:
        if visitor.cls is None:
            continue
        if visitor.native and visitor.cls is PRIMITIVE:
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
    if not (is_miscounted or may_fall):
        return _unless_open(Failure("", (), visitors & TOPS))
    if may_fall and not given and any(each.cls is VISITOR for each in visitors):
        return Passes.SURELY
    culprits = (
        arguments_of(site)
        if isinstance(site, Callback)
        else (site.expr.visitor, site.expr.acceptor)
    )
    code = "falls-through" if may_fall else "wrong-extras"
    return _unless_open(Failure(code, culprits, visitors, is_miscounted=is_miscounted))


def _falls_on_purpose(visitor: Atom, has_methods: bool, given: int) -> bool:
    if isinstance(visitor.cls, AnonymousClass):
        return not given
    # If all we know of a visitor is its class, it may really be of a subclass with more methods.
    return has_methods and (not given or visitor.made_from is not None)


def classes_among(atoms: Atoms) -> list[Class]:
    return list({atom.cls: None for atom in sorted(atoms) if atom.cls})
