"""Translates VisiCalc to a single Java file, Main.java, which prints what `run` prints.

The classes are those of the translation to Featherweight Java, with these changes:

- Only a class that some method accepts gets `accept` and a `visit_` method; the others inherit
  `accept`. With one for every class, the JVM's method tables would take quadratic space.
- Each class can give its VisiCalc `name()` and its `fields()` in VisiCalc's order, for printing.
- Names are spelt to suit any locale and file system, and large expressions are split.
- A constructor with more parameters than the JVM allows takes them as an array.

`Main`, in Main.java.in, runs the program on a thread with a large stack.
"""

from __future__ import annotations

import json
import re
from collections.abc import Mapping
from dataclasses import replace
from importlib.resources import files
from string import Template

from translators.featherweight_java import syntax as fj
from translators.featherweight_java.names import FileSpelling, PortableSpelling
from translators.featherweight_java.printer import print_class, print_expression
from translators.featherweight_java.splitting import split_program
from translators.featherweight_java.translation import Translation, field_names
from visicalc.checker import CheckedProgram, VisiCalcClass
from visicalc.diagnostics import Diagnostic, LimitError
from visicalc.diagnostics.wording import quoted
from visicalc.source import NOWHERE

MAX_FIELDS = 2000
"""The code that creates an object must fit in one method, whose limit is 64 KB."""
MAX_ACCEPTED = 5000
"""The root has a method for each accepted class, and a class holds at most 65,535 constants."""
MAX_ANCESTORS = 250
"""javac recurses over a class's ancestors, on a stack that we do not control."""

_LONGEST_LITERAL = 10_000
"""A string constant has at most 65,535 bytes, and a character takes up to six."""


class _JavaTranslation(Translation):
    def __init__(self, program: CheckedProgram, template: str, printed: Mapping[str, str]) -> None:
        self._printed = printed
        self._accepted = _accepted(program)
        self.spelling = FileSpelling(program.classes, _classes_used(template))
        super().__init__(program, self.spelling, PortableSpelling(field_names(program)))

    def is_visited(self, cls: VisiCalcClass) -> bool:
        return cls in self._accepted

    def class_text(self, cls: VisiCalcClass, declaration: fj.ClassDeclaration) -> str:
        name = _string(self._printed.get(cls.name, cls.name))
        members = [f"String name() {{ return {name}; }}"]
        if cls.own_fields or cls.parent is None:
            fields = ", ".join(f"this.{self.field_name(field).text}" for field in cls.fields)
            members.append(f"visitor[] fields() {{ return new visitor[] {{{fields}}}; }}")
        if len(cls.fields) > fj.MOST_PARAMETERS:
            members.insert(0, _array_constructor(declaration))
            declaration = replace(declaration, constructors=())
        return print_class(declaration, members)


def to_java(program: CheckedProgram, printed: Mapping[str, str] | None = None) -> str:
    """The text of Main.java, all in ASCII. Raises `LimitError` if Java cannot hold the program.

    For a program lowered from Peripaton, `printed` says how to print a class's values: under
    their original class name, or in a notation of Notation.java.in, such as "<cons>" for lists.
    """
    _check_limits(program)
    printed = printed or {}
    has_notation = any(name.startswith("<") for name in printed.values())
    template = Template(_template("Main")).safe_substitute(
        print="Notation.print" if has_notation else "print",
        notation=_template("Notation") if has_notation else "",
    )
    translation = _JavaTranslation(program, template, printed)
    split = split_program(translation.program(), translation.spelling.fresh)
    assert split.main
    origins = {translation.class_name(cls): cls for cls in program.classes.values()}
    texts = [Template(template).substitute(main=print_expression(split.main))]
    for declaration in split.classes:
        cls = origins.get(declaration.name)
        texts.append(translation.class_text(cls, declaration) if cls else print_class(declaration))
    return "\n".join(texts)


def _template(name: str) -> str:
    return files(__package__).joinpath(f"{name}.java.in").read_text("ascii")


def _classes_used(template: str) -> list[str]:
    """The Java classes that `Main` uses. A user's class with such a name would shadow them."""
    code = re.sub(r'//.*|/\*.*\*/|"[^"\n]*"', "", template)
    return ["java", *re.findall(r"\b[A-Z]\w+", code)]


def _string(text: str) -> str:
    """A Java expression whose value is `text`. JSON's escapes are valid in Java too."""
    starts = range(0, len(text), _LONGEST_LITERAL)
    literals = [json.dumps(text[start : start + _LONGEST_LITERAL]) for start in starts]
    # Not `String.join`, which a field called `String` would hide.
    return literals[0] + "".join(f".concat({literal})" for literal in literals[1:])


def _array_constructor(declaration: fj.ClassDeclaration) -> str:
    """A varargs constructor, so that `new C(...)` is written as usual.

    If the parent has one too, it is given the whole array, and reads only its own fields.
    """
    inherited = len(declaration.constructors[0].parameters) - len(declaration.fields)
    passed = [f"all[{i}]" for i in range(inherited)] if inherited <= fj.MOST_PARAMETERS else ["all"]
    statements = [f"super({', '.join(passed)});"]
    for index, field in enumerate(declaration.fields, inherited):
        statements.append(f"this.{field.name.text} = all[{index}];")
    return f"{declaration.name.text}(visitor... all) {{ {' '.join(statements)} }}"


def _accepted(program: CheckedProgram) -> set[VisiCalcClass]:
    return {accepted for cls in program.classes.values() for accepted in cls.methods}


def _check_limits(program: CheckedProgram) -> None:
    accepted = _accepted(program)
    ancestors: dict[VisiCalcClass | None, int] = {None: -1}
    accepted_so_far = -1  # The root does not count.
    for cls in program.classes.values():
        ancestors[cls] = ancestors[cls.parent] + 1
        accepted_so_far += cls in accepted
        for amount, limit, what in (
            (len(cls.layout), MAX_FIELDS, "fields in a class"),
            (ancestors[cls], MAX_ANCESTORS, "levels of inheritance"),
            (accepted_so_far, MAX_ACCEPTED, "classes that methods accept"),
        ):
            if amount > limit:
                message = f"{quoted(cls.name)} is past the limit for Java of {limit:,} {what}"
                place = None if cls.span is NOWHERE else cls.span
                hint = "--to fj and --to python have no such limit"
                raise LimitError(Diagnostic(message, place, hint))
