"""Lowers and runs programs, and checks what every lowered program must satisfy."""

import contextlib
import io

from peripaton.frontend.loader import Loader
from peripaton.frontend.syntax import AnonymousVisitor, ExtraInvocation, Function, Let, Select, This
from peripaton.frontend.walk import walk
from peripaton.lowering import lower
from peripaton.reference.machine import Machine
from peripaton.runtime.printing import print_result
from tests.support import Outcome
from visicalc.diagnostics import Error
from visicalc.limits import Limits
from visicalc.source import Source

REMOVED = {
    "fields": {Select},
    "extras": {Select, ExtraInvocation, This, "a method with extras"},
    "lets": {Select, ExtraInvocation, This, "a method with extras", Let},
}

_LOADER = Loader()
"""Shared, so that the library is parsed once."""


def load(text):
    return _LOADER.load(Source(text))


def constructs_in(module):
    """The types of a module's syntax nodes. A qualified name `q.x` does not count as a `Select`."""
    tree = module.syntax
    methods = [method for cls in tree.classes for method in cls.methods]
    bodies = [each.body for each in methods] + [each.value for each in tree.definitions]
    found = set()
    for expr in walk(*bodies, *[tree.main] * bool(tree.main)):
        if not module.constant_at(expr):
            found.add(type(expr))
        if isinstance(expr, Function | AnonymousVisitor):
            methods += getattr(expr, "methods", [expr])
    return found | {"a method with extras" for method in methods if method.extras}


def lowered(module, stage):
    """The lowered text, read back and checked."""
    result = load(lower(module, stage))
    assert not constructs_in(result) & REMOVED[stage], result.source.text
    return result


def run(module, max_steps=None, max_depth=300):
    """Runs a module on the reference engine. The outcome's `stderr` is only the error's message."""
    with contextlib.redirect_stdout(io.StringIO()) as stdout:
        try:
            print_result(Machine(Limits(max_steps, max_depth)).run_module(module))
        except Error as error:
            return Outcome(error.exit_status, stdout.getvalue(), error.diagnostics[0].message)
    return Outcome(0, stdout.getvalue(), "")
