"""The words for an operation that fails."""

from __future__ import annotations

from collections.abc import Sequence

from peripaton.analysis.alarms import Alarm, a_value_of, visitors_called, warning
from peripaton.analysis.flow import operators
from peripaton.analysis.flow.catalogue import Catalogue
from peripaton.analysis.flow.contexts import Demand, FlowSite
from peripaton.analysis.flow.natives import SIGNATURES
from peripaton.analysis.flow.values import A_STRING
from peripaton.analysis.outcomes import Failure, classes_among
from peripaton.frontend.modules import LIST, PRIMITIVE, Class
from peripaton.frontend.syntax import Binary, ExtraInvocation, Negative, PatternLet, Select
from visicalc.diagnostics import Related
from visicalc.diagnostics.wording import counted, did_you_mean, listed, quoted
from visicalc.source import Span
from visicalc.syntax import Invocation, Variable

_MOST_SPELLINGS = 100
"""Past this many fields a hint comes from an index, since comparing with each is too slow."""


def _classes_at(sites: Sequence[FlowSite], operand: int) -> list[Class]:
    return classes_among(frozenset().union(*[site.operands[operand].atoms for site in sites]))


def describe(catalogue: Catalogue, failure: Failure, sites: Sequence[FlowSite]) -> Alarm:
    """The warning for an expression that fails in each of these contexts."""
    expr, first = sites[0].expr, _classes_at(sites, 0)
    code = failure.code
    if failure.is_of_a_condition:
        message = f"a condition must be a `Bool`, but this is {a_value_of(first)}"
        return Alarm(warning(code, message, expr.span))
    if isinstance(sites[0], Demand):
        return _unmet_demand(sites[0], first)
    match expr:
        case Select():
            return _unknown_field(catalogue, expr, first)
        case Binary(operator):
            strings = " or two strings" * operators.takes_strings(operator)
            given = " and ".join(_operand(_classes_at(sites, side)) for side in (0, 1))
            message = f"`{operator}` takes two numbers{strings}, but is given {given}"
            hint = _operator_hint(operator, first, _classes_at(sites, 1))
            return Alarm(warning(code, message, expr.span, hint))
        case Negative():
            message = f"`-` takes a number, but is given {a_value_of(first)}"
            return Alarm(warning(code, message, expr.span))
        case PatternLet(pattern):
            wanted = quoted(pattern.class_name.text) if pattern.class_name else "list"
            message = f"this pattern takes a {wanted}, but is given {a_value_of(first)}"
            return Alarm(warning(code, message, pattern.span))
        case _ if failure.is_miscounted:
            return _wrong_extras(catalogue, code, sites)
        case _:
            return _falls_through(catalogue, sites)


def inside(caller: FlowSite, alarm: Alarm, cause: FlowSite) -> Alarm:
    """Moves a warning to the invocation that leads to it."""
    assert isinstance(caller.expr, Invocation | ExtraInvocation)
    visitor, inner = caller.expr.visitor, alarm.diagnostic
    name = (
        quoted(visitor.span.text) if isinstance(visitor, Variable | Select) else "this invocation"
    )
    note = [] if caller is cause else [Related("it happens here", alarm.span)]
    if inner.message.startswith(name + " "):
        name = f"this invocation of {name}"
    message = f"inside {name}, {inner.message}"
    moved = inner._replace(message=message, place=caller.expr.span, related=[*note, *inner.related])
    return Alarm(moved)


def _unmet_demand(demand: Demand, classes: Sequence[Class]) -> Alarm:
    wanted, given = a_value_of([demand.family]), a_value_of(classes)
    if demand.is_of_an_answer:
        message = f"the function must give {wanted}, but gives {given}"
        return Alarm(warning("wrong-operand", message, demand.expr.span))
    message = f"the acceptor must be {wanted}, but is {given}"
    extras = [cls for slot in demand.outer.operands[2:] for cls in classes_among(slot.atoms)]
    is_swapped = any(cls.parent is demand.family for cls in extras)
    hint = "the library takes its data first, as in `(map list <f>)`" if is_swapped else None
    return Alarm(warning("wrong-operand", message, demand.expr.span, hint))


def _operand(classes: Sequence[Class]) -> str:
    return a_value_of(classes) if classes else "another value"


def _operator_hint(operator: str, left: Sequence[Class], right: Sequence[Class]) -> str | None:
    if operator == "+" and A_STRING.cls in (*left, *right):
        return "`(show value)`, from `import text`, makes a string of any value"
    if operator == "+" and all(cls.parent is LIST for cls in (*left, *right)):
        return "`(append list <rest>)`, from `import lists`, joins two lists"
    if operator == "-" and any(cls.methods for cls in left):
        return "to pass a negative number, give it its own parentheses: `(f (-1))`"
    return None


def _unknown_field(catalogue: Catalogue, select: Select, classes: Sequence[Class]) -> Alarm:
    field = select.field.text
    known = list({name: None for cls in classes for name in cls.fields})
    candidates = known
    if not classes or len(known) > _MOST_SPELLINGS:
        slip = catalogue.field_misspelt_as(field)
        candidates = [slip] if slip and (not classes or slip in known) else []
    hint = did_you_mean(field, candidates)
    spelling = next((name for name in candidates if hint and quoted(name) in hint), None)
    if known and not hint:
        hint = f"its fields: {listed([quoted(name) for name in known])}"
    subject = f"{a_value_of(classes)} has no" if classes else "no class has a"
    message = f"{subject} field {quoted(field)}"
    diagnostic = warning("unknown-field", message, select.field.span, hint)
    return Alarm(diagnostic, spelling=spelling)


def _wrong_extras(catalogue: Catalogue, code: str, sites: Sequence[FlowSite]) -> Alarm:
    names, counts = set(), set()
    related: dict[Span, None] = {}
    for site in sites:
        acceptors = site.operands[1].atoms
        for visitor in site.operands[0].atoms:
            if visitor.native and visitor.cls is PRIMITIVE:
                names.add(quoted(visitor.native))
                counts.add(SIGNATURES[visitor.native].extras)
            elif visitor.cls:
                names.add(visitors_called([visitor.cls]))
                for body in catalogue.repertoire(visitor.cls).chosen_for(acceptors):
                    counts.add(body.count)
                    related[body.method.span] = None
    *fewer, most = sorted(counts)
    wanted = listed([*map(str, fewer), counted(most, "extra")], "or")
    subject = listed(sorted(names), "or")
    message = f"{subject} takes {wanted}, but is given {len(sites[0].operands) - 2}"
    notes = [Related("the method is here", span) for span in related if len(related) == 1]
    if code == "falls-through":
        message += ", so only the root's method can run"
    return Alarm(warning(code, message, sites[0].expr.span, related=notes))


def _falls_through(catalogue: Catalogue, sites: Sequence[FlowSite]) -> Alarm:
    visitors, acceptors = _classes_at(sites, 0), _classes_at(sites, 1)
    if acceptors and any(catalogue.repertoire(cls).bodies for cls in visitors):
        message = f"{visitors_called(visitors)} has no method for {a_value_of(acceptors)}"
    else:
        message = f"{a_value_of(visitors)} is invoked, but has no methods"
    hint = "the root's method runs instead, and gives back the acceptor"
    return Alarm(warning("falls-through", message, sites[0].expr.span, hint))
