"""Featherweight Java trees to text, laid out as in the paper. Parsing it gives the same tree."""

from __future__ import annotations

from collections.abc import Iterable, Sequence

from translators.featherweight_java.syntax import (
    Assignment,
    Cast,
    ClassDeclaration,
    Constructor,
    Expr,
    FieldAccess,
    Method,
    MethodCall,
    Program,
    SuperCall,
    Typed,
)
from visicalc.syntax import Creation, Variable

INDENT = "    "


def print_program(program: Program) -> str:
    main = [print_expression(program.main) + "\n"] if program.main else []
    return "\n".join([*map(print_class, program.classes), *main])


def print_class(declaration: ClassDeclaration, more_members: Iterable[str] = ()) -> str:
    members = [
        *(f"{print_typed(field)};" for field in declaration.fields),
        *map(print_constructor, declaration.constructors),
        *map(print_method, declaration.methods),
        *more_members,
    ]
    body = "".join(f"{INDENT}{line}\n" for member in members for line in member.split("\n"))
    return f"class {declaration.name.text} extends {declaration.parent.text} {{\n{body}}}\n"


def print_typed(*items: Typed) -> str:
    return ", ".join(f"{item.type.text} {item.name.text}" for item in items)


def print_constructor(constructor: Constructor) -> str:
    statements = " ".join(map(print_statement, constructor.statements))
    return f"{constructor.name.text}({print_typed(*constructor.parameters)}) {{ {statements} }}"


def print_statement(statement: SuperCall | Assignment) -> str:
    match statement:
        case SuperCall(arguments):
            return f"super({', '.join(argument.text for argument in arguments)});"
        case Assignment(field, value):
            return f"this.{field.text} = {value.text};"


def print_signature(method: Method) -> str:
    return f"{method.result.text} {method.name.text}({print_typed(*method.parameters)})"


def print_method(method: Method) -> str:
    return f"{print_signature(method)} {{\n{INDENT}return {print_expression(method.body)};\n}}"


def print_expression(expr: Expr) -> str:
    """Uses an explicit stack, so an expression may be of any depth."""
    pieces: list[str] = []
    pending: list[Expr | str] = [expr]
    while pending:
        match item := pending.pop():
            case str():
                pieces.append(item)
            case Variable(name):
                pieces.append(name)
            case Creation(name, arguments):
                pending += (")", *_last_first(arguments), f"new {name.text}(")
            case FieldAccess(receiver, field):
                pending += (f".{field.text}", *_as_receiver(receiver))
            case MethodCall(receiver, method, arguments):
                pending += (")", *_last_first(arguments), f".{method.text}(")
                pending += _as_receiver(receiver)
            case Cast(target, operand):
                pending += (operand, f"({target.text}) ")
    return "".join(pieces)


def _as_receiver(expr: Expr) -> tuple[Expr | str, ...]:
    """Last piece first. A cast needs parentheses, since `(A) x.f` means `(A) (x.f)`."""
    return (")", expr, "(") if isinstance(expr, Cast) else (expr,)


def _last_first(arguments: Sequence[Expr]) -> list[Expr | str]:
    separated: list[Expr | str] = []
    for argument in reversed(arguments):
        separated += (", ", argument)
    return separated[1:]
