"""Peripaton, a language in which every value is a visitor.

>>> import peripaton
>>> peripaton.evaluate("(visitor { (Int n -> n * 2) (String s -> s + s) } 21)")
42
"""

from typing import TYPE_CHECKING

from visicalc.diagnostics import Error, LimitError, RunError, StaticError
from visicalc.support.lazy import lazy_exports

__all__ = ["Error", "LimitError", "Module", "RunError", "StaticError", "Value", "evaluate", "load"]

if TYPE_CHECKING:
    from peripaton.api import Module, evaluate, load
    from peripaton.crossing import Value
else:
    __getattr__ = lazy_exports(
        __name__,
        {
            "Module": "peripaton.api",
            "Value": "peripaton.crossing",
            "evaluate": "peripaton.api",
            "load": "peripaton.api",
        },
    )


def __dir__() -> list[str]:
    return [*{*globals(), *__all__}]
