"""Warns of declarations that are good Featherweight Java, but that javac would refuse.

FJ is meant to be a subset of Java. But its `Object` has no methods to clash with, its names are
freer, and it knows nothing of the JVM's limits.
"""

from __future__ import annotations

import unicodedata
from collections.abc import Iterator

from translators.featherweight_java.names import NOT_FOR_CLASSES
from translators.featherweight_java.syntax import (
    MOST_PARAMETERS,
    OBJECT,
    ClassDeclaration,
    Constructor,
    Method,
    Program,
)
from visicalc.diagnostics import Diagnostic
from visicalc.diagnostics.wording import quoted
from visicalc.syntax import Name

_METHODS_OF_OBJECT = {
    "equals": [OBJECT],
    **{name: [] for name in ("clone", "finalize", "getClass", "hashCode", "toString")},
    **{name: [] for name in ("notify", "notifyAll", "wait")},
}
"""The parameter types of each. They are public or protected, and an FJ method can be neither, so
it cannot override them. With other parameters it overloads them, which Java allows."""


def javac_warnings(program: Program) -> Iterator[Diagnostic]:
    for declaration in program.classes:
        for name, reason in _refusals(declaration):
            message = f"Java would refuse {quoted(name.text)}: {reason}"
            yield Diagnostic(message, name.span, severity="warning", code="not-java")


def _refusals(declaration: ClassDeclaration) -> Iterator[tuple[Name, str]]:
    if declaration.name.text in NOT_FOR_CLASSES and declaration.name.text != "_":
        yield declaration.name, "a class cannot have this name"
    names = [declaration.name, *[field.name for field in declaration.fields]]
    for method in declaration.methods:
        names += [method.name, *[parameter.name for parameter in method.parameters]]
        types = [parameter.type.text for parameter in method.parameters]
        if _METHODS_OF_OBJECT.get(method.name.text) == types:
            yield method.name, "it clashes with the method of Java's own `Object`"
    for name in names:
        if name.text == "_":
            yield name, "it is a keyword"
        elif stray := next((each for each in name.text if not _is_for_names(each)), None):
            yield name, f"a name cannot hold {quoted(stray)}"
    members: list[Constructor | Method] = [*declaration.constructors, *declaration.methods]
    for member in members:
        if len(member.parameters) > MOST_PARAMETERS:
            yield member.name, f"it has more than {MOST_PARAMETERS} parameters"


def _is_for_names(character: str) -> bool:
    """Of the characters that our scanner takes, Java lacks digits like `₁`, and enclosing marks."""
    return unicodedata.category(character) not in ("No", "Me")
