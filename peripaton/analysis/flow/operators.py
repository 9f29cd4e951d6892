"""What operators and conditions give for sets of operands. A set that is refused gives nothing."""

from __future__ import annotations

from peripaton.analysis.flow.graph import NO_ATOMS, TOPS, Atom, Atoms
from peripaton.analysis.flow.values import A_BOOL, A_REAL, A_STRING, AN_INT, FALSE, TRUE
from peripaton.frontend.modules import SEALED, AnonymousClass, Class

NUMBERS = frozenset((AN_INT, A_REAL))
_ORDERED = NUMBERS | {A_STRING}


def takes_strings(operator: str) -> bool:
    return operator not in "-*/%"


def arithmetic(operator: str, left: Atoms, right: Atoms) -> Atoms:
    """The result of `+`, `-`, `*`, `/` or `%`. An ordering succeeds exactly where `+` does."""
    left, right = among(left, _ORDERED), among(right, _ORDERED)
    result = left & right
    if A_STRING in result and not takes_strings(operator):
        result -= A_STRING.alone.atoms
    if (A_REAL in left and AN_INT in right) or (AN_INT in left and A_REAL in right):
        result |= A_REAL.alone.atoms
    return result


def among(atoms: Atoms, wanted: Atoms) -> Atoms:
    """Which of the wanted atoms a set can hold."""
    return atoms & wanted if TOPS.isdisjoint(atoms) else wanted


def truths(atoms: Atoms) -> Atoms:
    return among(atoms, A_BOOL.atoms)


def opposites(atoms: Atoms) -> Atoms:
    known = truths(atoms)
    return A_BOOL.atoms - known if len(known) == 1 else known


def equality(left: Atoms, right: Atoms) -> Atoms:
    """The result of `=`."""
    if not (left and right):
        return NO_ATOMS
    if left == right and len(left) == 1 and _is_one_value(next(iter(left))):
        return TRUE.alone.atoms
    are_numbers = not (NUMBERS.isdisjoint(left) or NUMBERS.isdisjoint(right))
    if are_numbers or not (TOPS.isdisjoint(left) and TOPS.isdisjoint(right)):
        return A_BOOL.atoms
    lefts, rights = {atom.cls for atom in left}, {atom.cls for atom in right}
    return FALSE.alone.atoms if lefts.isdisjoint(rights) else A_BOOL.atoms


def inequality(left: Atoms, right: Atoms) -> Atoms:
    return opposites(equality(left, right))


def has_one_value(cls: Class) -> bool:
    """Whether all the values of a class are equal."""
    return not (cls in SEALED or isinstance(cls, AnonymousClass) or len(cls.layout))


def _is_one_value(atom: Atom) -> bool:
    if atom.cls is None or atom.native or atom.held or atom.made_from:
        return False
    return has_one_value(atom.cls)
