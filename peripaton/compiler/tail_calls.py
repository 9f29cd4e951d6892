"""The part of the fast emitter that makes tail calls, each in the cheapest way that takes no space.

inlined    The method is emitted in place.
jump       The method is in this function, so the call sets the parameters and loops.
loop       The method is in this group's shared loop, which is called once.
direct     The call cannot lead back here, so it is an ordinary call.
general    The outer copy of this function makes the call, and the inner copy returns it.
"""

from __future__ import annotations

from collections import Counter

from peripaton.compiler.expressions import AnyInvocation
from peripaton.compiler.forms import Form, is_primitive
from peripaton.compiler.inlining import InliningEmitter
from peripaton.compiler.invocations import arguments_text, entry_call
from peripaton.compiler.methods import takes_all_alike
from peripaton.compiler.tail_graph import TailGraph, TailGroup
from peripaton.frontend.modules import VISITOR, AnonymousClass, CheckedModule, Class
from translators.python.emitter import EvaluatedCall
from translators.python.functions import Operand
from translators.python.names import Names
from translators.python.statements import Branch, Line


class TailCallEmitter(InliningEmitter):
    def __init__(self, module: CheckedModule, names: Names) -> None:
        super().__init__(module, names)
        self.graph = TailGraph(module, self.forms)
        self.loop_names: dict[TailGroup, str] = {}

    def tail_invocation(self, expr: AnyInvocation) -> None:
        function, owner = self.function, self.function.owner
        assert owner
        self.replacing.add(id(expr))
        if cls := self.inlined(expr):
            self.inline_tail_call(expr, cls)
        elif is_primitive(expr.visitor, self.module):
            function.give_back(self.invocation(expr, None))
        else:
            call = self.evaluated(expr)
            site = self.call_site(call, "tail call")
            target = self.graph.target(expr, owner)
            self.keeps_callers |= target not in self.routine.states
            if call.visitor.text == "this" and not call.visitor.exact:
                self._call_this(call, target, site)
            elif not (target and self._call_known(call, target, site)):
                self._call_generally(call, site)
            function.release(call.visitor, call.acceptor, *call.extras)

    def loop_name(self, group: TailGroup) -> str:
        if group not in self.loop_names:
            first = self.class_name(next(iter(group.states)))
            self.loop_names[group] = self.names.fresh_global(f"{first}_loop")
        return self.loop_names[group]

    def _call_known(self, call: EvaluatedCall, target: Class, site: int) -> bool:
        """Emits a jump or a call that needs no trampoline. False if there is none."""
        owner, routine, group = self.function.owner, self.routine, self.graph.group(target)
        assert group
        if target in routine.states:
            self._jump(call, target, site)
        elif owner in group.states and group.has_shared_loop:
            self._call_loop(call, target, group, site)
        elif not group.fits_under(1 + routine.is_shared_loop):
            return False
        elif group.is_closed:
            self.make_call(call, "return", site)
        else:
            self._return_step(self._step(call), site)
        return True

    def _call_this(self, call: EvaluatedCall, target: Class | None, site: int) -> None:
        """In a method of a named class, where `this` may belong to a subclass."""
        function, group = self.function, self.graph.group(target) if target else None
        if target and group and group.has_shared_loop:
            is_exact = Branch(f"type(this) is {self.class_name(target)}", exits=True)
            function.add(is_exact)
            with function.inside(is_exact.then):
                self._call_loop(call, target, group, site)
        acceptor, *extras = self.routine.arguments
        if len(extras) == len(call.extras):
            same_method = Branch(f"type({call.acceptor.text}) is type({acceptor})", exits=True)
            function.add(same_method)
            with function.inside(same_method.then):
                self._start_again(self._new_arguments(call))
        self._call_generally(call, site)

    def _call_generally(self, call: EvaluatedCall, site: int) -> None:
        function = self.function
        delayed = Line(
            f"return {arguments_text(call, call.visitor, call.acceptor)}, _sites[{site}]"
        )
        if self.routine.is_shared_loop:
            function.add(delayed)
            return
        function.add(Line(f"if not _OUTER: {delayed.text}"))
        if self.is_object(call.visitor):
            function.add(Line(self._step(call), site, "_1"))
        else:
            self.call_unknown(call, "_step", "_1 =", site)
        function.add(Line("return finish(_1) if type(_1) is tuple else _1", site))

    def _call_loop(self, call: EvaluatedCall, target: Class, group: TailGroup, site: int) -> None:
        given = [operand.text for operand in (call.visitor, call.acceptor, *call.extras)]
        unused = ["None"] * (group.most_extras - len(call.extras))
        state = [str(group.states[target])] * (len(group.states) > 1)
        text = f"{self.loop_name(group)}({', '.join([*state, *given, *unused])})"
        if group.is_closed:
            self.function.add(Line(f"return {text}", site))
        else:
            self._return_step(text, site)

    def _step(self, call: EvaluatedCall) -> str:
        """Calls the inner copy of an object's method, which may return a tail call."""
        is_switch = self.form_of(call.visitor) is Form.SWITCH
        return entry_call(call, "_step") if is_switch else self.table_call(call, "_steps")

    def _return_step(self, step: str, site: int) -> None:
        if self.routine.is_shared_loop:
            self.function.add(Line(f"return {step}", site))
        else:
            # Nothing is live after a tail call, so any temporary will do.
            finished = "return finish(_1) if type(_1) is tuple and _OUTER else _1"
            self.function.add(Line(step, site, "_1"), Line(finished, site))

    def _jump(self, call: EvaluatedCall, target: Class, site: int) -> None:
        changes = self._new_arguments(call)
        has_state = target.captures if isinstance(target, AnonymousClass) else target.layout
        if has_state and call.visitor.text != "this":
            changes["this"] = call.visitor
        after = []
        if target is not self.function.owner:
            after.append(f"_state = {self.routine.states[target]}")
        if not takes_all_alike(target):
            after.append(f"_class = type({self.routine.arguments[0]})")
        if VISITOR not in target.methods:
            after.append(f"_from = {site}")
        self._start_again(changes, *after)

    def _new_arguments(self, call: EvaluatedCall) -> dict[str, Operand]:
        given = zip(self.routine.arguments, (call.acceptor, *call.extras), strict=False)
        return {name: operand for name, operand in given if operand.text != name}

    def _start_again(self, changes: dict[str, Operand], *after: str) -> None:
        """Sets the parameters all at once. Where it can, one by one, which needs no tuple."""
        readers = Counter(new.root for name, new in changes.items() if new.root != name)
        statements, free = [], [name for name in changes if not readers[name]]
        while free:
            name = free.pop()
            new = changes.pop(name)
            statements.append(f"{name} = {new.text}")
            if new.root != name:
                readers[new.root] -= 1
                if new.root in changes and not readers[new.root]:
                    free.append(new.root)
        if changes:
            values = ", ".join(new.text for new in changes.values())
            statements.append(f"{', '.join(changes)} = {values}")
        self.function.add(Line("; ".join([*statements, *after, "continue"])))
        self.function.loops = True
