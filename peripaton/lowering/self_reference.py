"""Removes `this` (section 2.4).

The paper writes a creation of the method's class in its place. That is the wrong class when a
subclass has inherited the method, so each subclass gets a copy with its own creation:

    Walk : visitor { (Pair -> (this ...)) }        Walk : visitor { (Pair -> (new Walk[] ...)) }
    Count : Walk { n; }                            Count : Walk { n; (Pair -> (new Count[n] ...)) }

Dispatch finds the copy exactly where it would have found the original. No value is mutable and
`=` is structural, so the rebuilt visitor cannot be told from the one that was invoked.
"""

from __future__ import annotations

from peripaton.frontend.syntax import Method
from peripaton.frontend.walk import walk, with_body
from peripaton.lowering.program import Class, Program, this_of
from peripaton.lowering.trees import mentioned, substitute
from visicalc.syntax import Creation


def remove_this(program: Program) -> None:
    created = {expr.class_name.text for expr in program.nodes() if isinstance(expr, Creation)}
    using_this: dict[Class | None, dict[str, Method]] = {None: {}}
    """For each class, its methods that use `this`, inherited ones too."""
    for cls in program.classes.values():
        methods = using_this[cls.parent]
        if cls.methods:
            program.count_copies(len(methods))
            methods = {
                accepted: m for accepted, m in methods.items() if accepted not in cls.methods
            }
            methods |= {a: m for a, m in cls.methods.items() if this_of(m) in mentioned(m.body)}
        using_this[cls] = methods
        for accepted, method in methods.items():
            if cls.name in created or accepted in cls.methods:
                cls.methods[accepted] = _for_class(program, method, cls)


def _for_class(program: Program, method: Method, cls: Class) -> Method:
    body = substitute(method.body, {this_of(method): program.own_value(cls)})
    for _ in walk(body):
        program.count_copies(1)
    return with_body(method, body)
