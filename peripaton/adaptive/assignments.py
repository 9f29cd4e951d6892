"""The attributes that a method sets on `self`, and what can be told of their types.

The source is read where there is one, since `self.items: list[Item] = []` leaves no trace in the
bytecode. A value that is not understood has the type `Any`.
"""

from __future__ import annotations

import ast
import builtins
import dis
import inspect
import sys
import typing
from collections.abc import Collection, Iterator
from itertools import pairwise
from types import CodeType, FunctionType, GenericAlias
from typing import Any, NamedTuple

DYNAMIC = "__dict__"
"""Stands for attributes whose names are only known at run time."""

_DYNAMIC_NAMES = {"setattr", "__setattr__", "__dict__", "vars"}
_COPIES = {"list", "tuple", "set", "frozenset", "sorted", "dict", "deque", "copy", "deepcopy"}
_STORE_ATTR = dis.opmap["STORE_ATTR"]


class Unfollowed(NamedTuple):
    """An annotation for what no traversal enters. It is opaque unless it is plain data."""

    annotation: Any


class AttributeStore(NamedTuple):
    """`annotations` has the value's possible types. It has none for an empty collection."""

    attribute: str
    annotations: tuple[Any, ...]
    is_annotated: bool = False


def parameter_annotations(function: FunctionType) -> dict[str, Any]:
    if sys.version_info >= (3, 14):
        from annotationlib import Format, get_annotations

        return get_annotations(function, format=Format.FORWARDREF)
    return function.__annotations__


def assignments(
    function: FunctionType, owner: type, declared: Collection[str]
) -> list[AttributeStore]:
    """What a method of `owner` stores in attributes other than the `declared` ones."""
    code = function.__code__
    if not code.co_argcount or not any(_may_store(each, declared) for each in _nested(code)):
        return []
    definition = _definition(code)
    found = _MethodReader(function, definition).stores() if definition else _from_bytecode(function)
    mangled = [each._replace(attribute=mangle(each.attribute, owner)) for each in found]
    return [each for each in mangled if each.attribute not in declared]


def factory_stores(function: FunctionType, takes_class: bool) -> Iterator[AttributeStore]:
    """What a class method, a static method or `__new__` sets on an object that it makes."""
    code = function.__code__
    # A static method's parameters are most likely objects of other classes.
    given = code.co_varnames[: 1 if takes_class else code.co_argcount + code.co_kwonlyargcount]
    steps = list(dis.get_instructions(code)) if _STORE_ATTR in code.co_code[::2] else []
    for load, store in pairwise(steps):
        if store.opcode == _STORE_ATTR and "FAST" in load.opname:
            target = load.argval[-1] if isinstance(load.argval, tuple) else load.argval
            if target not in given:
                yield AttributeStore(store.argval, (Any,))


def mangle(name: str, owner: type) -> str:
    """The attribute that a name in a class's body stands for: `__x` is `_Class__x`."""
    is_private = name.startswith("__") and not name.endswith("__")
    return f"_{owner.__name__.lstrip('_')}{name}" if is_private else name


def _nested(code: CodeType) -> Iterator[CodeType]:
    yield code
    for constant in code.co_consts:
        if isinstance(constant, CodeType):
            yield from _nested(constant)


def _may_store(code: CodeType, declared: Collection[str]) -> bool:
    """A quick test, which spares most methods from being parsed."""
    if _DYNAMIC_NAMES.intersection(code.co_names):
        return True
    if _STORE_ATTR not in code.co_code[::2] or all(name in declared for name in code.co_names):
        return False
    stores = (each.argval for each in dis.get_instructions(code) if each.opcode == _STORE_ATTR)
    return any(name not in declared for name in stores)


def _definition(code: CodeType) -> ast.FunctionDef | ast.AsyncFunctionDef | None:
    try:
        text = inspect.getsource(code)
        # Unlike removing the indentation, this works for a string that spans lines.
        statement = ast.parse(f"if True:\n{text}" if text[:1].isspace() else text).body[0]
    except (OSError, SyntaxError, TypeError, ValueError, IndexError):
        return None
    found = statement.body[0] if isinstance(statement, ast.If) else statement
    if isinstance(found, ast.FunctionDef | ast.AsyncFunctionDef) and found.name == code.co_name:
        return found
    return None


def _from_bytecode(function: FunctionType) -> Iterator[AttributeStore]:
    """Understands `self.name = parameter` and `self.name = constant`."""
    code, parameters = function.__code__, parameter_annotations(function)
    # Each step is an operation and its argument. Python 3.13 fuses some pairs; this parts them.
    steps: list[tuple[str, Any]] = [("", None), ("", None)]
    for instruction in (each for inner in _nested(code) for each in dis.get_instructions(inner)):
        name, argument = instruction.opname, instruction.argval
        if instruction.is_jump_target:
            steps.append(("JUMP", None))
        if "FAST" in name and isinstance(argument, tuple):
            steps += [(name.partition("_")[0], argument[0]), (name.split("_")[-2], argument[1])]
        elif "FAST" in name or "DEREF" in name:
            steps.append((name.partition("_")[0], argument))
        elif name != "EXTENDED_ARG":
            steps.append((name, argument))
    steps = [("LOAD", argument) if name == "FAST" else (name, argument) for name, argument in steps]
    for (source, value), target, (operation, name) in zip(
        steps, steps[1:], steps[2:], strict=False
    ):
        if operation == "STORE_ATTR" and target == ("LOAD", code.co_varnames[0]):
            if source in ("LOAD_CONST", "LOAD_SMALL_INT"):
                yield AttributeStore(name, (type(value),))
            elif source == "LOAD" and ("STORE", value) not in steps:
                yield AttributeStore(name, (_parameter(function, parameters, value),))
            else:
                yield AttributeStore(name, (Any,))
    # Generated methods, such as a frozen dataclass's, name only fields that are declared.
    if _DYNAMIC_NAMES.intersection(code.co_names):
        named = [each for each in code.co_consts if isinstance(each, str) and each.isidentifier()]
        if "__setattr__" in code.co_names or "setattr" in code.co_names:
            yield from (AttributeStore(name, (Any,)) for name in named if name[:2] != "__")
        if not named and code.co_name == "__init__" and code.co_flags & inspect.CO_VARKEYWORDS:
            yield AttributeStore(DYNAMIC, (Any,))


def _parameter(function: FunctionType, annotations: dict[str, Any], name: str) -> Any:
    code = function.__code__
    if name == code.co_varnames[0]:
        return typing.Self
    if name not in annotations:
        return Any
    starred = code.co_varnames[code.co_argcount + code.co_kwonlyargcount :]
    if name not in starred:
        return annotations[name]
    if code.co_flags & inspect.CO_VARARGS and name == starred[0]:
        return GenericAlias(list, (annotations[name],))
    return GenericAlias(dict, (str, annotations[name]))


class _MethodReader:
    """Finds the stores in a method's source, and infers the types of their values."""

    def __init__(self, function: FunctionType, definition: ast.AST) -> None:
        self._function, self._nodes = function, list(ast.walk(definition))
        self._self = function.__code__.co_varnames[0]
        self._parameters = parameter_annotations(function)
        self._values: dict[ast.AST, ast.expr] = {}
        """The value of each target that is assigned one directly."""
        self._annotations: dict[ast.AST, str] = {}
        for node in self._nodes:
            match node:
                case ast.Assign(targets, value):
                    for target in targets:
                        self._note(target, value)
                case ast.AugAssign(target, _, value) | ast.NamedExpr(target, value):
                    self._note(target, value)
                case ast.AnnAssign(target, annotation):
                    self._annotations[target] = ast.unparse(annotation)
                case _:
                    pass

    def stores(self) -> Iterator[AttributeStore]:
        for node in sorted(self._nodes, key=lambda each: getattr(each, "lineno", 0)):
            match node:
                case ast.Attribute(ast.Name(self._self), name, ast.Store()):
                    yield AttributeStore(
                        name, self._stored(node, {name}), node in self._annotations
                    )
                case ast.Call(function, arguments) if _is_setattr(function):
                    yield from self._set_by_call(function, arguments)
                case ast.Subscript(table, ast.Constant(str(name)), ast.Store()) if self._is_vars(
                    table
                ):
                    yield AttributeStore(name, self._stored(node, {name}))
                case ast.Subscript(table, _, ast.Store()) | ast.Call(
                    ast.Attribute(table, "update" | "setdefault")
                ) if self._is_vars(table):
                    yield AttributeStore(DYNAMIC, (Any,))
                case _:
                    pass

    def _note(self, target: ast.expr, value: ast.expr) -> None:
        match target, value:
            case ast.Tuple(targets), ast.Tuple(values) if len(targets) == len(values):
                if not any(isinstance(each, ast.Starred) for each in [*targets, *values]):
                    for pair in zip(targets, values, strict=True):
                        self._note(*pair)
            case _:
                self._values[target] = value

    def _set_by_call(
        self, function: ast.expr, arguments: list[ast.expr]
    ) -> Iterator[AttributeStore]:
        """`setattr(self, name, value)`, or `__setattr__` of `object` or of `super()`."""
        match arguments:
            case [ast.Name(self._self), key, value] | [key, value]:
                if isinstance(key, ast.Constant) and isinstance(key.value, str):
                    yield AttributeStore(key.value, self._infer(value, {key.value}))
                else:
                    yield AttributeStore(DYNAMIC, (Any,))
            case _:
                pass

    def _is_vars(self, node: ast.expr) -> bool:
        return ast.unparse(node) in (f"{self._self}.__dict__", f"vars({self._self})")

    def _stored(self, target: ast.AST, inside: set[str]) -> tuple[Any, ...]:
        if target in self._annotations:
            return (self._annotations[target],)
        return self._infer(self._values[target], inside) if target in self._values else (Any,)

    def _infer(self, node: ast.expr, inside: set[str]) -> tuple[Any, ...]:
        """`inside` has the attribute that is being set, and the variables that are being read."""

        def each_of(*nodes: ast.expr) -> tuple[Any, ...]:
            return tuple(found for each in nodes for found in self._infer(each, inside))

        match node:
            case ast.Constant(value):
                return (type(value),)
            case ast.JoinedStr():
                return (str,)
            case ast.Compare() | ast.UnaryOp(ast.Not()):
                return (bool,)
            case ast.Name(name):
                return self._variable(name, inside)
            case ast.Attribute(ast.Name(self._self), name) if name in inside:
                return ()
            case ast.BoolOp(_, choices):
                return each_of(*choices)
            case ast.IfExp(_, first, second):
                return each_of(first, second)
            case ast.Starred(value) | ast.Call(ast.Attribute(value, "copy"), []):
                return each_of(value)
            case ast.BinOp(left, _, right):
                return tuple(map(Unfollowed, each_of(left, right)))
            case ast.UnaryOp(_, operand):
                return tuple(map(Unfollowed, each_of(operand)))
            case ast.List([]) | ast.Tuple([]) | ast.Dict([]):
                return ()
            case ast.List(items) | ast.Set(items):
                # More may be added later, of types that these do not show.
                return GenericAlias(tuple, each_of(*items)), Any
            case ast.Tuple(items):
                return (GenericAlias(tuple, each_of(*items)),)
            case ast.Call(ast.Name(name), [] | [_] as copied, []) if name in _COPIES:
                return each_of(*copied)
            case ast.Call(ast.Name(name)) if name not in self._function.__code__.co_varnames:
                made = self._function.__globals__.get(name, getattr(builtins, name, None))
                if made is len or isinstance(made, type):
                    return (int if made is len else made,)
            case _:
                pass
        return (Any,)

    def _variable(self, name: str, inside: set[str]) -> tuple[Any, ...]:
        if f"variable {name}" in inside:
            return ()
        found = [
            annotation
            for node in self._nodes
            if isinstance(node, ast.Name) and node.id == name and isinstance(node.ctx, ast.Store)
            for annotation in self._stored(node, {*inside, f"variable {name}"})
        ]
        is_parameter = any(isinstance(node, ast.arg) and node.arg == name for node in self._nodes)
        if is_parameter:
            return _parameter(self._function, self._parameters, name), *found
        return tuple(found) or (Any,)


def _is_setattr(function: ast.expr) -> bool:
    return getattr(function, "id", getattr(function, "attr", "")) in ("setattr", "__setattr__")
