"""A codemod: turns unittest's `self.assertEqual(a, b)` and its kin into plain `assert` statements.

Usage: python codemod.py FILE...    It changes the files in place, so commit them first.

It rewrites libcst's trees (`pip install libcst`), which keep comments and layout.
"""

import sys
from pathlib import Path

import libcst as cst

from peripaton.adaptive import ClassGraph, compile_traversal

OPERATORS = {
    "assertEqual": cst.Equal,
    "assertNotEqual": cst.NotEqual,
    "assertIs": cst.Is,
    "assertIsNot": cst.IsNot,
    "assertIn": cst.In,
    "assertNotIn": cst.NotIn,
}

# A call that is a statement of its own, and whose arguments are all plain ones.
ASSERTIONS = compile_traversal(
    f"""
    Expr[value is Call[
      func is Attribute[value.value = "self" and attr.value ~ "^({"|".join(OPERATORS)})$"]
      and not args[keyword or star ~ "[*]"]
    ]]
    """,
    ClassGraph.of(cst.CSTNode),
)

LITERALS = cst.BaseNumber | cst.SimpleString | cst.List | cst.Dict | cst.Set
PRIMARIES = LITERALS | cst.Name | cst.Attribute | cst.Call | cst.Subscript


def operand(expression):
    """In parentheses, unless it is sure to mean the same without them."""
    is_one_line = "\n" not in cst.Module([]).code_for_node(expression)
    if expression.lpar or (is_one_line and isinstance(expression, PRIMARIES)):
        return expression
    return expression.with_changes(lpar=[cst.LeftParen()], rpar=[cst.RightParen()])


def as_assert(statement):
    call = statement.value
    # A comment between the arguments would have nowhere to go.
    if len(call.args) not in (2, 3) or "#" in cst.Module([]).code_for_node(call):
        return statement
    left, right, *message = [operand(argument.value) for argument in call.args]
    test = cst.Comparison(left, [cst.ComparisonTarget(OPERATORS[call.func.attr.value](), right)])
    return cst.Assert(test, *message, semicolon=statement.semicolon)


if __name__ == "__main__":
    for file in map(Path, sys.argv[1:]):
        before = cst.parse_module(file.read_bytes())
        after = ASSERTIONS.rewrite(before, as_assert)
        if after.bytes != before.bytes:
            file.write_bytes(after.bytes)
            print(f"rewrote {file}")
