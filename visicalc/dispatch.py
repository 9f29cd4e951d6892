"""Asymmetric double dispatch (rules 9-13): the one rule that every engine and tool follows.

The acceptor's class outranks the visitor's. Given

    Square : Shape {}
    Base : visitor { (Square -> ...) }
    Derived : Base { (Shape -> ...) }

a `Derived` that visits a `Square` gets the method for `Square` that it inherits, not its own
method for `Shape`.

Imports nothing of ours, so generated modules can embed it.
"""

from __future__ import annotations

from collections.abc import Callable, Collection, Iterable
from typing import TypeVar

_Class = TypeVar("_Class")


def find_method(
    visitor_lineage: Iterable[_Class],
    acceptor_lineage: Iterable[_Class],
    accepted_by: Callable[[_Class], Collection[_Class]],
) -> tuple[_Class, _Class]:
    """The class that owns the chosen method, and the class that the method accepts.

    A lineage is a class and its ancestors, up to the root. `accepted_by` gives the classes that
    a class declares its own methods for.
    """
    ancestors = iter(acceptor_lineage)
    exact = next(ancestors)
    # match, rules 9-11: for each class, the nearest of the visitor's classes with a method for it.
    owners: dict[_Class, _Class] = {}
    for owner in visitor_lineage:
        methods = accepted_by(owner)
        if exact in methods:  # Rule 12
            return owner, exact
        for accepted in methods:
            owners.setdefault(accepted, owner)
    # Rule 13. The root has a method for the root, so one is always found.
    return next((owners[accepted], accepted) for accepted in ancestors if accepted in owners)
