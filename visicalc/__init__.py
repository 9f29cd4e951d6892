"""VisiCalc, the calculus of VanDrunen and Palsberg's "Visitor-Oriented Programming".

>>> import visicalc
>>> program = visicalc.check(visicalc.parse("A : visitor {} (new visitor[] new A[])"))
>>> visicalc.show_value(visicalc.evaluate(program))
'new A[]'
"""

from typing import TYPE_CHECKING

from visicalc.support.lazy import lazy_exports

__all__ = ["Error", "Limits", "check", "evaluate", "parse", "print_program", "show_value"]

if TYPE_CHECKING:
    from visicalc.checker import check
    from visicalc.diagnostics import Error
    from visicalc.limits import Limits
    from visicalc.parser import parse
    from visicalc.printer import print_program
    from visicalc.semantics import evaluate, show_value
else:
    __getattr__ = lazy_exports(
        __name__,
        {
            "Error": "visicalc.diagnostics",
            "Limits": "visicalc.limits",
            "check": "visicalc.checker",
            "evaluate": "visicalc.semantics",
            "parse": "visicalc.parser",
            "print_program": "visicalc.printer",
            "show_value": "visicalc.semantics",
        },
    )
