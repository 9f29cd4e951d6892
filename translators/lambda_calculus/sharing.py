"""Makes evaluation by name into evaluation by need.

VisiCalc has no assignment, so a `Delayed` visitor repeats its invocation each time that it is
used, which can take exponential time. It has no effects either, so the first result is as good
as any later one. Here the compiled methods are replaced by ones that remember it.
"""

from __future__ import annotations

from typing import Any


def remember_delayed(delayed: Any) -> None:
    """Gives the compiled class `Delayed` a method that stores its result in the visitor.

    Afterwards `argument` is None, and `function` is the result or another `Delayed` that holds it.
    """

    def visit(this: Any, acceptor: Any) -> tuple[Any, Any]:
        value, argument = this.function, this.argument
        if argument is None:
            return value, acceptor
        this.function = this.argument = None
        while True:
            value = value.visit(argument)
            argument = None  # Release it: it may refer to a long chain of other visitors.
            while type(value) is tuple:
                value = value[0].visit(value[1])
            if type(value) is not delayed:
                break
            # The result is another `Delayed`. Evaluate it in this loop, so the stack stays flat.
            inner = value
            value, argument = inner.function, inner.argument
            if argument is None:
                value = value.function if type(value) is delayed else value
                break
            inner.function, inner.argument = this, None
        this.function = value
        return value, acceptor

    delayed.visit = visit


def remember_constant(constant: Any, results: dict[type, Any]) -> None:
    """Makes the compiled class of a definition give the same visitor to every use."""
    make = constant.visit

    def visit(this: Any, acceptor: Any) -> Any:
        if constant not in results:
            results[constant] = make(this, acceptor)
        return results[constant]

    constant.visit = visit
