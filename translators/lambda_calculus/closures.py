r"""The term that a visitor of the by-value translation stands for: rules 1-5, backwards.

With `cla0 : visitor { f; (visitor -> (f acceptor)) }` from `\x.f x`, the value `new cla0[v]` is
`\x.V x`, where `V` is the term of `v`.
"""

from __future__ import annotations

from typing import Any

from translators.lambda_calculus.results import MOST_PARTS, Result, too_large
from translators.lambda_calculus.translation import Translator
from visicalc import syntax as vc

_Environment = dict[str, Any]
"""For each field and `acceptor`, a visitor or the position of a binder in the result."""


def read_closure(value: Any, translator: Translator) -> Result:
    """Keeps its own stack, so depth is no limit."""
    classes = {cls.name.text: cls for cls in translator.classes}
    result: Result = []
    pending: list[tuple[vc.Expr, _Environment]] = [(vc.Acceptor(), {"acceptor": value})]

    def open_abstraction(name: str, fields: list[Any]) -> None:
        cls = classes[name]
        inside = {field.text: held for field, held in zip(cls.fields, fields, strict=True)}
        inside["acceptor"] = len(result)
        result.append(translator.parameters[name])
        pending.append((cls.methods[0].body, inside))

    while pending:
        if len(result) > MOST_PARTS:
            raise too_large()
        expr, environment = pending.pop()
        match expr:
            case vc.Invocation(vc.Creation(name), _) if name.text in translator.constants:
                pending.append((classes[name.text].methods[0].body, {}))
            case vc.Invocation(visitor, acceptor):
                result.append(None)
                pending += ((acceptor, environment), (visitor, environment))
            case vc.Creation(name, captured):
                open_abstraction(name.text, [_look_up(each, environment) for each in captured])
            case vc.Variable() | vc.Acceptor():
                held = _look_up(expr, environment)
                if isinstance(held, int):
                    result.append(held)
                else:
                    open_abstraction(held._name, [getattr(held, slot) for slot in held.__slots__])
    return result


def _look_up(reference: vc.Expr, environment: _Environment) -> Any:
    return environment[reference.name if isinstance(reference, vc.Variable) else "acceptor"]
