"""Twenty lint rules, each as a specification and as a test written by hand.

A test takes a node and its path: each ancestor from the root down, with the field that was taken.
"""

from __future__ import annotations

import ast
from collections.abc import Callable
from typing import Any

Path = list[tuple[ast.AST, str]]
Test = Callable[[Any, Path], object]

LOOPS = ast.For | ast.While
SCOPES = ast.FunctionDef | ast.AsyncFunctionDef | ast.Lambda
IN_SAME_SCOPE = "bypassing FunctionDef, AsyncFunctionDef, Lambda"


def is_name(node: object, name: str) -> bool:
    return isinstance(node, ast.Name) and node.id == name


def calls(name: str) -> Test:
    return lambda node, path: isinstance(node, ast.Call) and is_name(node.func, name)


def calls_method(node: object, name: str) -> bool:
    return isinstance(node, ast.Call) and getattr(node.func, "attr", None) == name


def in_same_scope(path: Path, test: Callable[[Any, str], bool]) -> bool:
    for ancestor, field in reversed(path):
        if test(ancestor, field):
            return True
        if isinstance(ancestor, SCOPES):
            break
    return False


def is_child(path: Path, cls: type, field: str) -> bool:
    return bool(path) and isinstance(path[-1][0], cls) and path[-1][1] == field


def has(node: ast.AST, cls: Any) -> bool:
    return any(each is not node and isinstance(each, cls) for each in ast.walk(node))


RULES: dict[str, tuple[str, Test]] = {
    "print": ('Call[func.id = "print"]', calls("print")),
    "eval": ('Call[func.id = "eval"]', calls("eval")),
    "open-without-encoding": (
        'Call[func.id = "open" and not keywords.arg = "encoding"]',
        lambda n, p: calls("open")(n, p) and all(k.arg != "encoding" for k in n.keywords),
    ),
    "os-system": (
        'Call[func.attr = "system" and func.value.id = "os"]',
        lambda n, p: calls_method(n, "system") and is_name(n.func.value, "os"),
    ),
    "shell": (
        'keyword[arg = "shell" and value.value = true]',
        lambda n, p: (
            isinstance(n, ast.keyword)
            and n.arg == "shell"
            and getattr(n.value, "value", None) is True
        ),
    ),
    "bare-except": (
        "ExceptHandler[not type]",
        lambda n, p: isinstance(n, ast.ExceptHandler) and not n.type,
    ),
    "swallowed-exception": (
        "ExceptHandler > {body} Pass",
        lambda n, p: isinstance(n, ast.Pass) and is_child(p, ast.ExceptHandler, "body"),
    ),
    "raise-without-from": (
        f"ExceptHandler . (Raise[exc and not cause] {IN_SAME_SCOPE})",
        lambda n, p: (
            isinstance(n, ast.Raise)
            and n.exc
            and not n.cause
            and in_same_scope(p, lambda above, _: isinstance(above, ast.ExceptHandler))
        ),
    ),
    "return-in-finally": (
        f"(Try + TryStar) . ({{finalbody}}Return {IN_SAME_SCOPE})",
        lambda n, p: (
            isinstance(n, ast.Return) and in_same_scope(p, lambda _, field: field == "finalbody")
        ),
    ),
    "mutable-default": (
        "arguments > {defaults} (List + Dict + Set)",
        lambda n, p: (
            isinstance(n, ast.List | ast.Dict | ast.Set) and is_child(p, ast.arguments, "defaults")
        ),
    ),
    "assert-on-tuple": (
        "Assert > {test} Tuple",
        lambda n, p: isinstance(n, ast.Tuple) and is_child(p, ast.Assert, "test"),
    ),
    "is-literal": (
        'Compare[ops is Is and comparators is Constant[value ~ ""]]',
        lambda n, p: (
            isinstance(n, ast.Compare)
            and any(isinstance(op, ast.Is) for op in n.ops)
            and any(isinstance(c, ast.Constant) and type(c.value) is str for c in n.comparators)
        ),
    ),
    "star-import": (
        'ImportFrom[names.name = "*"]',
        lambda n, p: isinstance(n, ast.ImportFrom) and n.names[0].name == "*",
    ),
    "import-in-function": (
        "FunctionDef . (Import + ImportFrom)",
        lambda n, p: (
            isinstance(n, ast.Import | ast.ImportFrom)
            and any(isinstance(above, ast.FunctionDef) for above, _ in p)
        ),
    ),
    "global": ("Global", lambda n, p: isinstance(n, ast.Global)),
    "lambda-in-loop": (
        "(For + While) . Lambda",
        lambda n, p: isinstance(n, ast.Lambda) and any(isinstance(above, LOOPS) for above, _ in p),
    ),
    "sleep-in-coroutine": (
        f'AsyncFunctionDef . (Call[func.attr = "sleep"] {IN_SAME_SCOPE})',
        lambda n, p: (
            calls_method(n, "sleep")
            and in_same_scope(p, lambda above, _: isinstance(above, ast.AsyncFunctionDef))
        ),
    ),
    "endless-loop": (
        "While[test is Constant and not has (Break + Return + Raise)]",
        lambda n, p: (
            isinstance(n, ast.While)
            and isinstance(n.test, ast.Constant)
            and not has(n, ast.Break | ast.Return | ast.Raise)
        ),
    ),
    "test-checks-nothing": (
        'FunctionDef[name ~ "^test_" and not has (Assert + Call)]',
        lambda n, p: (
            isinstance(n, ast.FunctionDef)
            and n.name.startswith("test_")
            and not has(n, ast.Assert | ast.Call)
        ),
    ),
    "class-name": (
        'ClassDef[name ~ "^[a-z]"]',
        lambda n, p: isinstance(n, ast.ClassDef) and "a" <= n.name[0] <= "z",
    ),
}


def select_by_hand(tree: ast.AST) -> dict[str, list[ast.AST]]:
    found: dict[str, list[ast.AST]] = {name: [] for name in RULES}

    def visit(node: ast.AST, path: Path) -> None:
        for name, (_, test) in RULES.items():
            if test(node, path):
                found[name].append(node)
        for field, value in ast.iter_fields(node):
            for child in value if isinstance(value, list) else [value]:
                if isinstance(child, ast.AST):
                    visit(child, [*path, (node, field)])

    visit(tree, [])
    return found
