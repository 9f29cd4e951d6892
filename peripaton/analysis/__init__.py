"""Finds mistakes before a program runs. docs/guide/warnings.md says what it can and cannot find.

flow/         infers the classes that can reach each expression
outcomes      whether an operation can succeed in one context
doubts        when a failure may be in code that never runs
blame         which invocation causes a failure
messages      the words for a failure
mistakes      the warnings for operations that fail, made from those four
cases         the warning for a missing method
declarations  the warnings that need no flow
alarms        a warning with its quick fix, and comments that silence it
results       the interface that the REPL and editors use
review        the interface that `check` uses
"""

from peripaton.analysis.alarms import Alarm
from peripaton.analysis.flow.catalogue import Past
from peripaton.analysis.results import Analysis, Inferred, expression_at, module_of_visicalc

__all__ = ["Alarm", "Analysis", "Inferred", "Past", "expression_at", "module_of_visicalc"]
