"""A second semantics for Algol, on the tuples of programs.py, with closures and no stack."""

import operator
from dataclasses import dataclass

OPERATORS = {
    "+": operator.add,
    "-": operator.sub,
    "*": operator.mul,
    "/": lambda a, b: a // b if type(a) is type(b) is int else a / b,
    "<": operator.lt,
    "=": operator.eq,
    "and": operator.and_,
    "or": operator.or_,
}


class TooLarge(Exception):
    """A number grew so large, as by repeated squaring, that the case is not worth running."""


@dataclass
class Variable:
    type: object
    value: object = None


def coerced(value, type_):
    if isinstance(type_, tuple):
        return lambda *values: coerced(value(*map(coerced, values, type_[0])), type_[1])
    return float(value) if type_ == "Real" else value


def is_real(node, types):
    match node:
        case ("literal", value):
            return isinstance(value, float)
        case ("name", name):
            return types[name] == "Real"
        case ("apply", name, _):
            return types[name][1] == "Real"
        case ("op", "+" | "-" | "*" | "/", one, other) | ("choose", _, one, other):
            return is_real(one, types) or is_real(other, types)
        case ("value", declarations, _, result):
            return is_real(result, types | {each[1]: each[2] for each in declarations})
        case _:
            return False


class Oracle:
    def __init__(self, numbers):
        self.numbers = iter(numbers)
        self.output = ""

    def declare(self, declarations, outer):
        for kind, name, type_, *rest in declarations:
            variable = Variable(type_)
            inner = outer | {name: variable}
            value = self.run(rest[0], outer) if kind == "var" else self.closure(type_, *rest, inner)
            variable.value, outer = coerced(value, type_), inner
        return outer

    def closure(self, type_, names, body, scope):
        return lambda *values: self.run(
            body, scope | dict(zip(names, map(Variable, type_[0], values), strict=True))
        )

    def run(self, node, scope):
        match node:
            case ("literal", value):
                return value
            case ("name", name):
                return scope[name].value
            case ("op", symbol, left, right):
                value = OPERATORS[symbol](self.run(left, scope), self.run(right, scope))
                if abs(value) > 2**50:
                    raise TooLarge
                return value
            case ("if", condition, yes, no):
                self.run(yes if self.run(condition, scope) else no, scope)
            case ("choose", condition, yes, no):
                value = self.run(yes if self.run(condition, scope) else no, scope)
                types = {name: variable.type for name, variable in scope.items()}
                return float(value) if is_real(node, types) else value
            case ("call" | "apply", name, arguments):
                return scope[name].value(*[self.run(each, scope) for each in arguments])
            case ("value", declarations, body, result):
                inner = self.declare(declarations, scope)
                self.run(body, inner)
                return self.run(result, inner)
            case ("block", declarations, body):
                self.run(body, self.declare(declarations, scope))
            case ("seq", commands):
                for command in commands:
                    self.run(command, scope)
            case ("while", condition, body):
                while self.run(condition, scope):
                    self.run(body, scope)
            case ("assign", name, value):
                scope[name].value = coerced(self.run(value, scope), scope[name].type)
            case ("read", name):
                scope[name].value = coerced(next(self.numbers), scope[name].type)
            case ("write", expression):
                value = self.run(expression, scope)
                self.output += str(value).lower() + "\n"
        return None


def expected_of(program, numbers):
    """What the program prints, and words from its error if it has one."""
    oracle = Oracle(numbers)
    try:
        oracle.run(program, {})
    except ZeroDivisionError:
        return oracle.output, "division by zero"
    except StopIteration:
        return oracle.output, "the input has ended"
    return oracle.output, None
