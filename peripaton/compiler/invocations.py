"""The part of the fast emitter that makes invocations whose result is awaited.

`runtime.calls` explains entries and selectors, and `forms` says which of them a visitor has.
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import cache, partial

from peripaton.compiler.expressions import AnyInvocation
from peripaton.compiler.forms import Form, Forms
from peripaton.compiler.intrinsics import intrinsic_for
from peripaton.compiler.methods import HOSTED, LocalScope, before_dot
from peripaton.compiler.module_emitter import ModuleEmitter
from peripaton.frontend.modules import (
    PRIMITIVE,
    REAL,
    STRING,
    UNIT,
    VISITOR,
    CheckedModule,
    Class,
)
from peripaton.runtime.calls import MOST_PASSED
from translators.python.emitter import EvaluatedCall, tuple_text
from translators.python.functions import Operand
from translators.python.names import Names, attribute
from translators.python.statements import Line, Listing

_MOST_HANDLERS = 5000
"""In one function. Python's compiler takes 17 KB for each `try`, so further calls do without."""


@dataclass
class Routine:
    """What the emitter knows about the Python function that it is in."""

    arguments: Sequence[str] = ()
    """The variables that hold the acceptor and the extras."""
    states: dict[Class, int] = field(default_factory=dict)
    """The classes whose methods are all in this function, so that a tail call can jump to them."""
    is_shared_loop: bool = False
    selectors: dict[str, str] = field(default_factory=dict)
    """For each class whose selector it uses, the name that stands for that."""
    selects_this: bool = False
    handlers: int = 0


def passed_extras(extras: Sequence[str]) -> list[str]:
    rest = [tuple_text(extras[MOST_PASSED:])] if len(extras) > MOST_PASSED else []
    return [*extras[:MOST_PASSED], *rest]


def arguments_text(call: EvaluatedCall, *leading: Operand) -> str:
    extras = passed_extras([extra.text for extra in call.extras])
    return ", ".join([*[operand.text for operand in leading], *extras])


def entry_call(call: EvaluatedCall, entry: str) -> str:
    """`entry` is "_visit" or "_step"."""
    passed = min(len(call.extras), MOST_PASSED + 1)
    return f"{before_dot(call.visitor)}.{entry}{passed}({arguments_text(call, call.acceptor)})"


class InvocationEmitter(ModuleEmitter):
    def __init__(self, module: CheckedModule, names: Names) -> None:
        super().__init__(module, names)
        self.forms = Forms(module)
        self.routine = Routine()
        self._intrinsic_for = cache(partial(intrinsic_for, home=self.forms.home))
        self._leaf_of = cache(self.forms.leaf)
        self._globals: dict[str, str] = {}
        self._leaf_aliases: dict[str, str] = {}
        self.replacing: set[int] = set()
        """The ids of the tail calls so far. In an inlined method, one may be emitted as a value."""

    def listing(self) -> Listing:
        listing = super().listing()
        for text, name in self._globals.items():
            listing.add(f"{name} = {text}")
        for alias, name in self._leaf_aliases.items():
            listing.add(f"{alias} = {name}")
        return listing

    def invocation(self, expr: AnyInvocation, into: str | None) -> Operand:
        call = self.evaluated(expr)
        if call.visitor.cls is PRIMITIVE and (result := self._intrinsic(expr, call, into)):
            return result
        with LocalScope(self.function) as scope:
            if self._inlined_leaf(call):
                call = call._replace(acceptor=scope.hold(call.acceptor))
            self.function.release(call.visitor, call.acceptor, *call.extras)
        result = self.function.target(into)
        self.make_call(call, f"{result.text} =", self.call_site(call, self.kind_of(expr)))
        return result

    def kind_of(self, expr: AnyInvocation) -> str:
        return "tail call" if id(expr) in self.replacing else "call"

    def global_holding(self, value: str, wanted: str) -> str:
        """A global that is set to the Python expression `value` once the classes exist."""
        if value not in self._globals:
            self._globals[value] = self.names.fresh_global(wanted)
        return self._globals[value]

    def make_call(self, call: EvaluatedCall, lead: str, site: int) -> None:
        """Emits a whole invocation, tail calls included. `lead` is "return" or "name ="."""
        visitor, acceptor, form = call.visitor, call.acceptor, self.form_of(call.visitor)
        if not self.is_object(visitor):
            self.call_unknown(call, "_visit", lead, site)
        elif form is Form.SWITCH or self.function.owner is None:
            self.function.add(Line(f"{lead} {entry_call(call, '_visit')}", site))
        elif form is Form.TABLE or acceptor.cls in HOSTED or not self._may_add_handler():
            self.function.add(Line(f"{lead} {self.table_call(call, '_methods')}", site))
        else:
            text = f"{acceptor.text}.{self._selector(visitor)}({arguments_text(call, visitor)})"
            if visitor.cls and self.forms.has_catch_all(visitor.cls):
                is_hosted = f"_met_hosted and type({acceptor.text}) in _HOSTED_NAMES"
                text = f"{self.table_call(call, '_methods')} if {is_hosted} else {text}"
            if leaf := self._inlined_leaf(call):
                text = f"{leaf} else {text}"
            method = f"meet({visitor.text}, {acceptor.text})"
            again = f"{method}({arguments_text(call, acceptor, visitor)})"
            self._try(f"{lead} {text}", f"{lead} {again}", site)

    def call_unknown(self, call: EvaluatedCall, entry: str, lead: str, site: int) -> None:
        """Calls an entry of a visitor that may be a number or a string, and so have none."""
        visitor, acceptor = call.visitor, call.acceptor
        if self.function.owner and self._may_add_handler():
            hosted = f"invoke_hosted({visitor.text}, {acceptor.text})"
            self._try(f"{lead} {entry_call(call, entry)}", f"{lead} {hosted}", site)
        else:
            delayed = f"({arguments_text(call, visitor, acceptor)}, _sites[{site}])"
            text = f"finish({delayed})" if entry == "_visit" else delayed
            self.function.add(Line(f"{lead} {text}", site))

    def table_call(self, call: EvaluatedCall, table: str) -> str:
        """`table` is "_methods" or "_steps"."""
        method = f"{call.visitor.text}.{table}[{self.type_of(call.acceptor)}]"
        return f"{method}({arguments_text(call, call.acceptor, call.visitor)})"

    def is_object(self, operand: Operand) -> bool:
        return operand.cls is not None and operand.cls not in HOSTED

    def form_of(self, visitor: Operand) -> Form:
        """Every object has entries, so one that we know too little about counts as a switch."""
        if visitor.cls and visitor.exact and visitor.cls is not VISITOR:
            return self.forms.form(visitor.cls)
        if visitor.cls and visitor.text == "this":
            return self.forms.open_form(visitor.cls)
        if visitor.cls and visitor.cls.methods and visitor.cls is not VISITOR:
            # Such as a `this` that an `fn` has captured. Its entry would only read the table.
            return Form.SWITCH if self.forms.form(visitor.cls) is Form.SWITCH else Form.TABLE
        return Form.SWITCH

    def _may_add_handler(self) -> bool:
        self.routine.handlers += 1
        return self.routine.handlers <= _MOST_HANDLERS

    def _try(self, attempt: str, fallback: str, site: int) -> None:
        self.function.add(
            Line(f"try: {attempt}", site), Line(f"except AttributeError: {fallback}", site)
        )

    def _selector(self, visitor: Operand) -> str:
        if not visitor.exact:
            self.routine.selects_this = True
            return "_this_selector"
        selectors = self.routine.selectors
        return selectors.setdefault(self.type_of(visitor), f"_selector{len(selectors) + 1}")

    def _intrinsic(
        self, expr: AnyInvocation, call: EvaluatedCall, into: str | None
    ) -> Operand | None:
        constant = self.module.constant_at(expr.visitor)
        intrinsic = self._intrinsic_for(constant) if constant else None
        if intrinsic is None or intrinsic.extras != len(call.extras):
            return None
        operands = [call.visitor, call.acceptor, *call.extras]
        # Python's compiler warns of an index that it can see is wrong, as in `1[0]`.
        is_odd = call.acceptor.cls in HOSTED or any(e.cls in (REAL, STRING) for e in call.extras)
        if is_odd and not intrinsic.fills:
            return None
        texts = [operand.text for operand in operands]
        site = self.site(expr.span, "primitive", *texts)
        if intrinsic.fills:
            # The target is taken before the operands are released, so it overwrites none of them.
            result = self.function.target(into)
            self.function.add(Line(intrinsic.fills.format(*texts, result=result.text)))
            self.function.release(*operands)
            return result
        self.function.release(*operands)
        if intrinsic.effect:
            self.function.add(Line(intrinsic.effect.format(*texts), site))
        if intrinsic.value is None:
            return self.only_value(UNIT)
        return self.function.assign(
            self.function.target(into), intrinsic.value.format(*texts), site
        )

    def _inlined_leaf(self, call: EvaluatedCall) -> str | None:
        """`value if test`, where the visitor's method for the leaves of a tree is trivial."""
        cls, acceptor = call.visitor.cls, call.acceptor
        if not (cls and self.function.owner and self.forms.is_own(cls)):
            return None
        if self.form_of(call.visitor) is not Form.SELECTOR or not (leaf := self._leaf_of(cls)):
            return None
        method = cls.methods[leaf.accepted]
        if len(method.extras) != len(call.extras):
            return None
        value = acceptor.text + (f".{attribute(leaf.field)}" if leaf.field else "")
        tested = self.class_name(leaf.accepted)
        if not call.visitor.exact:
            alias = f"_leaf_of_{self.class_name(cls)}"
            self._leaf_aliases[alias], tested = tested, alias
        return f"{value} if type({acceptor.text}) is {tested}"
