r"""The term that a visitor of the by-value translation stands for: rules 1-5, backwards.

With `cla0 : visitor { f; (visitor -> (f acceptor)) }` from `\x.f x`, the value `new cla0[v]` is
`\x.V x`, where `V` is the term of `v`. An invocation stands for an application.
"""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

from translators.lambda_calculus.results import MOST_PARTS, Result, too_large
from translators.lambda_calculus.syntax import Variable
from translators.lambda_calculus.translation import Translator
from visicalc import syntax as vc
from visicalc.semantics import Value

LEFT_OUT = Variable("...")

_Environment = dict[str, Any]
"""For each field and `acceptor`, a visitor or the position of a binder in the result."""


class ClosureReader:
    """Reads the visitors of either engine, and the closed expressions of the reference engine."""

    def __init__(self, translator: Translator) -> None:
        self._translator = translator
        self._classes = {cls.name.text: cls for cls in translator.classes}

    def is_definition(self, visitor: Any) -> bool:
        """Whether invoking it only fetches a definition's term, which is no beta step."""
        return _class_name(visitor) in self._translator.constants

    def read(self, closed: Any, room: int | None = None) -> Result:
        """The term, with `LEFT_OUT` for all after its first `room` parts. Does not recurse."""
        result: Result = []
        pending: list[tuple[Any, _Environment]] = [(closed, {})]
        while pending:
            if len(result) > MOST_PARTS:
                raise too_large()
            expr, environment = pending.pop()
            expr = _look_up(expr, environment)
            if isinstance(expr, int):
                result.append(expr)
            elif room is not None and len(result) >= room:
                result.append(LEFT_OUT)
            elif not isinstance(expr, vc.Invocation):
                cls = self._classes[_class_name(expr)]
                held = [_look_up(each, environment) for each in _field_values(expr)]
                inside = {field.text: each for field, each in zip(cls.fields, held, strict=True)}
                inside["acceptor"] = len(result)
                result.append(self._translator.parameters[cls.name.text])
                pending.append((cls.methods[0].body, inside))
            elif isinstance(expr.visitor, vc.Creation | Value) and self.is_definition(expr.visitor):
                pending.append((self._classes[_class_name(expr.visitor)].methods[0].body, {}))
            else:
                result.append(None)
                pending += ((expr.acceptor, environment), (expr.visitor, environment))
        return result


def _look_up(expr: Any, environment: _Environment) -> Any:
    if isinstance(expr, vc.Variable):
        return environment[expr.name]
    return environment["acceptor"] if isinstance(expr, vc.Acceptor) else expr


def _class_name(visitor: Any) -> str:
    if isinstance(visitor, vc.Creation):
        return visitor.class_name.text
    return visitor.cls.name if isinstance(visitor, Value) else str(visitor._name)


def _field_values(visitor: Any) -> Sequence[Any]:
    if isinstance(visitor, vc.Creation):
        return visitor.arguments
    if isinstance(visitor, Value):
        return visitor.fields
    return [getattr(visitor, slot) for slot in visitor.__slots__]
