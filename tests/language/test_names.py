"""No name that Python or the generated code uses is lost to programs."""

import builtins
import keyword

from peripaton.compiler.linking import RUNTIME
from tests.support import cli, run_standalone
from translators.python.engine import runtime_namespace
from visicalc.syntax import RESERVED

PYTHONS = {*runtime_namespace(RUNTIME), *vars(builtins), *keyword.kwlist, *dir(str), *dir(type)}
NAMES = sorted(filter(str.isidentifier, PYTHONS - RESERVED - {"Cons", "Nil"}))


def test_every_name_as_a_class_a_field_a_constant_and_a_local():
    classes = [f"{name} : visitor {{ {name}; }}" for name in NAMES]
    constants = [f"def {name} = new {name}[1].{name}" for name in NAMES]
    bindings = ", ".join(f"{name} = {name} + 1" for name in NAMES)
    total = f"(visitor {{ (Cons -> (this [])) (Nil -> {' + '.join(NAMES)}) }} [0])"
    text = "\n".join([*classes, *constants, f"let {bindings} in [{total} / 2, 1 < 2, gensym] end"])
    expected = (0, f"[{len(NAMES)}, true, #1]\n", "")
    assert cli("run", "-e", text) == expected
    module = cli("translate", "--from", "peripaton", "--to", "python", "-e", text).stdout
    assert run_standalone(module) == expected
