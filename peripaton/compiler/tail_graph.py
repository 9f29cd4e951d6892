"""Which visitors of a module tail-call which, and so how each tail call can be made.

A node is a class whose methods are all known. An edge is a tail call on a visitor that is known to
be of exactly that class. The classes on a cycle form a *group* (a strongly connected component),
whose methods share one loop. A tail call out of a group can never lead back to it, so it may be an
ordinary call, as long as such calls do not pile up past `_MOST_FRAMES`.
"""

from __future__ import annotations

from dataclasses import dataclass

from peripaton.compiler.expressions import AnyInvocation, extras_of
from peripaton.compiler.forms import Form, Forms, is_primitive, last_calls
from peripaton.compiler.methods import is_fn
from peripaton.frontend.modules import CheckedModule, Class
from peripaton.frontend.syntax import (
    AnonymousVisitor,
    Function,
    This,
)
from peripaton.runtime.calls import FRAMES_PER_INVOCATION
from visicalc.syntax import Creation

_MOST_FRAMES = FRAMES_PER_INVOCATION - 2
"""The other two are the trampoline's and its caller's."""

_MOST_METHODS = 64
"""A loop tests for each method in turn, so a visitor with more is left to the trampoline."""


@dataclass(eq=False)
class TailGroup:
    states: dict[Class, int]
    """Its classes, numbered."""
    most_extras: int
    has_shared_loop: bool
    """Whether the loop is a function of its own. A lone switch loops within its entry."""
    frames: int = 1
    """The most frames that an invocation of a member holds at once, over all its tail calls."""
    is_closed: bool = True
    """Whether no tail call, of a member or after one, ever needs the trampoline."""

    def fits_under(self, frames: int) -> bool:
        """Whether a member may be tail-called directly by code that holds `frames` frames."""
        return frames + self.frames <= _MOST_FRAMES


class TailGraph:
    """Finds each group when it is first asked for, by Tarjan's algorithm."""

    def __init__(self, module: CheckedModule, forms: Forms) -> None:
        self._module = module
        self._forms = forms
        self._groups: dict[Class, TailGroup] = {}
        self._targets: dict[Class, list[Class | None]] = {}
        self._stack: list[Class] = []
        self._stack_index: dict[Class, int] = {}

    def group(self, cls: Class) -> TailGroup | None:
        if cls not in self._groups and self._is_node(cls):
            self._search(cls)
        return self._groups.get(cls)

    def target(self, call: AnyInvocation, owner: Class) -> Class | None:
        """The node that a method of `owner` invokes, if `this` is of exactly that class."""
        cls: Class | None = None
        if constant := self._module.constant_at(call.visitor):
            cls = constant.cls
        elif isinstance(call.visitor, This) and not is_fn(owner):
            cls = owner
        elif isinstance(call.visitor, Creation):
            cls = self._module.scope.classes[call.visitor.class_name.text]
        elif isinstance(call.visitor, AnonymousVisitor | Function):
            cls = self._module.class_of(call.visitor)
        takes_these = cls and self._is_node(cls) and self._forms.extras(cls) == len(extras_of(call))
        return cls if takes_these else None

    def _is_node(self, cls: Class) -> bool:
        is_known = self._forms.is_own(cls) and self._forms.extras(cls) is not None
        return is_known and len(cls.methods) <= _MOST_METHODS

    def _targets_of(self, owner: Class) -> list[Class | None]:
        targets, pending = [], [owner]
        while pending:
            for method in pending.pop().methods.values():
                for call in last_calls(method.body):
                    if inlined := self._forms.inlined(call, self._module):
                        # An inlined constant ends in no call that is not inlined too.
                        pending += [] if self._module.constant_at(call.visitor) else [inlined]
                    elif not is_primitive(call.visitor, self._module):
                        targets.append(self.target(call, owner))
        return targets

    def _search(self, cls: Class) -> int:
        """Gives the lowest index on the stack that `cls` leads to."""
        lowest = index = self._stack_index[cls] = len(self._stack)
        self._stack.append(cls)
        self._targets[cls] = self._targets_of(cls)
        for target in self._targets[cls]:
            if target and target not in self._groups:
                is_on_stack = target in self._stack_index
                reached = self._stack_index[target] if is_on_stack else self._search(target)
                lowest = min(lowest, reached)
        if lowest == index:
            members = self._stack[index:]
            del self._stack[index:]
            self._groups |= dict.fromkeys(members, self._group_of(members))
        return lowest

    def _group_of(self, members: list[Class]) -> TailGroup:
        targets = [target for member in members for target in self._targets[member]]
        first = members[0]
        is_shared = len(members) > 1 or (
            first in targets and self._forms.form(first) is not Form.SWITCH
        )
        own_frames = 1 + is_shared
        states = {cls: state for state, cls in enumerate(members)}
        most_extras = max(self._forms.extras(cls) or 0 for cls in members)
        group = TailGroup(states, most_extras, is_shared, own_frames)
        for target in targets:
            if target is None:
                group.is_closed = False
            elif target not in group.states:
                callee = self._groups[target]
                for held in {1, own_frames}:
                    if callee.fits_under(held):
                        group.frames = max(group.frames, held + callee.frames)
                group.is_closed &= callee.is_closed and callee.fits_under(own_frames)
        return group
