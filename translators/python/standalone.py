"""Copies the runtime's own source into a generated module, so that it needs only Python."""

from __future__ import annotations

import ast
import inspect
import sys
from collections.abc import Sequence
from types import ModuleType


def embed(modules: Sequence[ModuleType]) -> str:
    """The modules as one text. They may import each other, by `from`, and the standard library."""
    plain_imports: set[str] = set()
    from_imports: dict[str, set[str]] = {}
    sections = []
    for module in modules:
        text = inspect.getsource(module)
        tree = ast.parse(text)
        code_start = 0
        for statement in tree.body:
            match statement:
                case ast.Import(names):
                    plain_imports.update(ast.unparse(name) for name in names)
                case ast.ImportFrom(str(origin), names):
                    if origin.partition(".")[0] in sys.stdlib_module_names:
                        from_imports.setdefault(origin, set()).update(map(ast.unparse, names))
                case _:
                    continue
            code_start = statement.end_lineno or 0
        comment = [f"# {line}".rstrip() for line in (ast.get_docstring(tree) or "").split("\n")]
        code = "\n".join(text.split("\n")[code_start:]).strip()
        sections.append("\n".join(comment) + "\n\n" + code)
    imports = [
        f"from {origin} import {', '.join(sorted(names))}"
        for origin, names in sorted(from_imports.items())
    ]
    imports[1:1] = ["", *(f"import {name}" for name in sorted(plain_imports))]
    return "\n" + "\n\n\n".join(["\n".join(imports), *sections, "# The program."]) + "\n"
