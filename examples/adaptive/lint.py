"""A small linter for Python. Usage: python lint.py FILE...

Each rule is a specification that says where to look, and a test of what is found there.
"""

import ast
import sys
from pathlib import Path

from peripaton.adaptive import ClassGraph, compile_traversal

GRAPH = ClassGraph.of(ast.AST)
SCOPES = "FunctionDef, AsyncFunctionDef, Lambda"
BLOCKING = {"open", "input", "time.sleep", "subprocess.run", "requests.get"}


def rule(specification, message, test=lambda node: True):
    return compile_traversal(specification, GRAPH), message, test


RULES = [
    rule(
        f"AsyncFunctionDef . ({{body}}Call bypassing {SCOPES})",
        "this call blocks the event loop",
        lambda call: ast.unparse(call.func) in BLOCKING,
    ),
    rule(
        f"(Try + TryStar) . ({{finalbody}}Return bypassing {SCOPES})",
        "a return in `finally` swallows any exception",
    ),
    rule(
        "arguments . ((List + Dict + Set) bypassing expr, arg)",
        "this default is shared between calls",
    ),
    rule(
        f"ExceptHandler . (Raise bypassing {SCOPES})",
        "say which exception caused this one, with `from`",
        lambda statement: statement.exc is not None and statement.cause is None,
    ),
]


def lint(tree):
    return sorted(
        (node.lineno, message)
        for traversal, message, test in RULES
        for node in traversal.select(tree)
        if test(node)
    )


if __name__ == "__main__":
    status = 0
    for file in sys.argv[1:]:
        for line, message in lint(ast.parse(Path(file).read_bytes(), file)):
            print(f"{file}:{line}: {message}")
            status = 1
    sys.exit(status)
