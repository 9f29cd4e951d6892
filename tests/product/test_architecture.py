"""The rules of docs/internals/architecture.md that a tool can hold."""

import ast
import inspect
import re
from collections import Counter
from graphlib import TopologicalSorter

from peripaton.compiler.linking import RUNTIME
from tests.support import ROOT

LAYERS = [
    "visicalc",
    "translators",
    "peripaton",
    "peripaton.repl",
    "peripaton.kernel",
    "peripaton.cli",
]
"""Each may import only those before it."""


def layer_of(module):
    found = [rank for rank, name in enumerate(LAYERS) if f"{module}.".startswith(f"{name}.")]
    return max(found, default=-1)


def imports_of(tree):
    for node in ast.walk(tree):
        if isinstance(node, ast.Import):
            yield from (alias.name for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            assert node.level == 0, "a relative import hides its layer"
            yield from (f"{node.module}.{alias.name}" for alias in node.names)


def module_name(path):
    return ".".join(path.relative_to(ROOT).with_suffix("").parts).removesuffix(".__init__")


TREES = {
    module_name(path): ast.parse(path.read_bytes())
    for package in LAYERS[:3]
    for path in (ROOT / package).rglob("*.py")
}


def home_of(name):
    """The module of ours that `name` is, or is in."""
    return name if name in TREES or not name else home_of(name.rpartition(".")[0])


IMPORTS = {
    module: {home_of(name) for name in imports_of(tree)} - {"", module}
    for module, tree in TREES.items()
}
"""Imports inside functions, and those for type checking only, count too."""


def test_imports_run_one_way():
    upward = [
        (module, name)
        for module, imported in IMPORTS.items()
        for name in imported
        if layer_of(name) > layer_of(module) and module != "peripaton.__main__"
    ]
    assert upward == []


def test_there_is_no_import_circle():
    assert len(list(TopologicalSorter(IMPORTS).static_order())) == len(TREES)


def test_the_front_end_needs_no_back_end():
    back_ends = ("peripaton.compiler", "peripaton.reference", "peripaton.lowering")
    used = {name for module in TREES if "peripaton.frontend" in module for name in IMPORTS[module]}
    assert [name for name in used if name.startswith(back_ends)] == []


def test_the_top_of_visicalc_is_the_calculus_alone():
    assert {path.stem for path in (ROOT / "visicalc").glob("*.py")} == {
        *("__init__", "syntax", "parser", "printer", "classes", "fields"),
        *("dispatch", "checker", "semantics", "optimizer"),
    }


def test_shared_infrastructure_knows_no_language():
    shared = [module for module in TREES if re.match(r"visicalc\.(lalr|source|support)", module)]
    calculus = {f"visicalc.{path.stem}" for path in (ROOT / "visicalc").glob("*.py")}
    assert {name for module in shared for name in IMPORTS[module]} & calculus == set()
    below = [module for module in TREES if module.startswith(("visicalc.lalr", "visicalc.limits"))]
    constants = [node for module in below for node in ast.walk(TREES[module])]
    texts = {node.value for node in constants if isinstance(node, ast.Constant)}
    assert texts & {"visitor", "_call"} == set()


SAME_JOB_IN_EACH_LANGUAGE = {
    *("Builder", "CheckedProgram", "Checker", "Class", "ClassDeclaration", "Context"),
    *("Method", "Program", "Value", "Variable"),
}


def test_no_two_classes_share_a_name_unless_they_share_a_job():
    classes = [node for tree in TREES.values() for node in tree.body]
    counts = Counter(node.name for node in classes if isinstance(node, ast.ClassDef))
    assert {name for name, count in counts.items() if count > 1} <= SAME_JOB_IN_EACH_LANGUAGE


def test_the_library_is_peripaton_only():
    assert {path.suffix for path in (ROOT / "stdlib").rglob("*") if path.is_file()} == {".per"}


def test_the_embedded_runtime_defines_no_name_twice():
    defined = Counter()
    for module in RUNTIME:
        for statement in ast.parse(inspect.getsource(module)).body:
            match statement:
                case (
                    ast.FunctionDef(name)
                    | ast.ClassDef(name)
                    | ast.Assign([ast.Name(name)])
                    | ast.AnnAssign(ast.Name(name))
                ):
                    defined[name] += 1
    assert defined
    assert [name for name, count in defined.items() if count > 1] == []
