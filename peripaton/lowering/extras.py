"""Removes extras (section 2.4): they become fields of the visitor.

A class gets a *companion* class for each number of extras that its methods take. The companion has
the extras as further fields, and the methods that take that number. Companions inherit from each
other as their classes do, so dispatch finds the same method as before.

    Sum : visitor { (Cons <n> -> ...) }          SumWith1 : visitor { n; (Cons -> ...) }
    (new Sum[] list <0>)                         (new SumWith1[0] list)

Where the visitor's class is not known statically, the visitor is first invoked on a *message* that
holds the extras, and answers with its companion:

    (v list <0>)                                 ((v new Extras1[0]) list)
                                                 Sum : visitor { (Extras1 -> new SumWith1[...]) }

A visitor without methods answers with the message itself. That has no methods either, so it then
returns the acceptor, and the root's method still ignores extras. A method that takes a different
number of extras is replaced by one that fails.
"""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from functools import partial
from itertools import islice

from peripaton.frontend.syntax import Expr, ExtraInvocation, Method, Select
from peripaton.frontend.walk import parts, rewrite, with_parts
from peripaton.lowering.effects import Effect, effect_of, is_inert, may_swap
from peripaton.lowering.program import Class, Kind, Program, spelling
from peripaton.lowering.trees import invoke, let, new, substitute, variables
from visicalc.syntax import ROOT, Creation, Invocation, Name, Variable

MOST_PRIMITIVE_EXTRAS = 3
"""stdlib/lowering_support.per has a class for each count up to this."""

_ORDINALS = ("first", "second", "third", "fourth", "fifth", "sixth")


def remove_extras(program: Program) -> None:
    _ExtrasToFields(program).remove()


class _ExtrasToFields:
    def __init__(self, program: Program) -> None:
        self._program = program
        self._messages: dict[int, Class] = {}
        """The classes `Extras1`, `Extras2` and so on, by their number of extras."""
        self._message_fields: list[str] = []
        self._any_message: Class | None = None
        self._companions: dict[tuple[Class, int], Class] = {}
        self._extra_fields: dict[Class, list[str]] = {}
        """The fields in which each companion holds its extras."""
        self._refusers: dict[frozenset[str], Class] = {}
        self._nearest: dict[Class | None, Class | None] = {None: None}
        """For each class, itself if it has methods, or else its nearest ancestor that has."""
        for cls in program.classes.values():
            self._nearest[cls] = cls if cls.methods else self._nearest[cls.parent]

    def remove(self) -> None:
        program = self._program
        visitors = [cls for cls in program.classes.values() if cls.methods]
        program.transform(lambda body: rewrite(body, self._without_extras))
        for cls in visitors:
            counts = {len(method.extras) for method in cls.methods.values()}
            for count in sorted(counts - {0}):
                companion = self._companion(cls, count)
                if cls.name in program.wanted:
                    program.wanted.add(companion.name)
            if 0 not in counts:  # If nothing else needs the class, a companion takes its name.
                program.wanted.discard(cls.name)
        if self._any_message:
            self._hold_primitives()
        methods = {cls: list(cls.methods.values()) for cls in visitors}
        if self._any_message:
            receivers = [cls for cls in visitors if cls.kind is not Kind.HELPER]
            self._answer_messages(receivers, self._any_message)
        for (cls, count), companion in self._companions.items():
            self._take_methods(companion, methods.get(cls, ()), count)
        for cls in visitors:
            self._take_methods(cls, methods[cls], 0)

    # Invocations

    def _without_extras(self, expr: Expr) -> Expr:
        if not isinstance(expr, ExtraInvocation):
            return expr
        visitor, acceptor, extras = expr.visitor, expr.acceptor, expr.extras
        # The extras will be evaluated before the acceptor. If that order could matter, a `let`
        # evaluates the visitor and the acceptor first.
        early: list[tuple[str, Expr]] = []
        effect = effect_of(self._program, acceptor)
        if effect is not Effect.NONE and not may_swap(effect, effect_of(self._program, *extras)):
            if isinstance(visitor, Creation):
                held = [self._named(each, "field", early) for each in visitor.arguments]
                visitor = with_parts(visitor, held)
            else:
                visitor = self._named(visitor, "receiver", early)
            acceptor = self._named(acceptor, "visited", early)
        return let(early, Invocation(self._with_extras(visitor, extras), acceptor, span=expr.span))

    def _named(self, expr: Expr, wanted: str, bindings: list[tuple[str, Expr]]) -> Expr:
        if is_inert(self._program, expr):
            return expr
        bindings.append((self._program.fresh(wanted), expr))
        return Variable(bindings[-1][0])

    def _with_extras(self, visitor: Expr, extras: Sequence[Expr]) -> Expr:
        program = self._program
        match visitor:
            case Creation(name, arguments):
                companion = self._companion(program.classes[name.text], len(extras))
                return new(companion.name, [*arguments, *extras])
            case Variable(name) if self._is_primitive(name):
                return self._primitive_with(visitor, extras)
            case _:
                return invoke(visitor, new(self._message(len(extras)).name, extras))

    def _message(self, count: int) -> Class:
        program, fields = self._program, self._message_fields
        if count not in self._messages:
            self._any_message = program.base_of_messages()
            for index in range(len(fields), count):
                fields.append(program.fresh(_ORDINALS[index] if index < 6 else f"extra{index + 1}"))
            self._messages[count] = program.add_class(
                f"Extras{count}", fields[:count], self._any_message, after=self._any_message
            )
        return self._messages[count]

    # Classes

    def _companion(self, cls: Class, count: int) -> Class:
        """The companion for `count` extras. Its fields are those of `cls`, and then the extras."""
        if (cls, count) not in self._companions:
            ancestor = self._nearest[cls.parent]
            parent = self._companion(ancestor, count) if ancestor else None
            inherited = len(ancestor.layout) if ancestor else 0
            fields = list(islice(cls.layout, len(cls.layout) - inherited))
            if parent:
                extras = self._extra_fields[parent]
            else:
                extras = [self._program.fresh(name) for name in _names_of_extras(cls, count)]
                fields += extras
            name = f"{spelling(cls.name)}With{count}"
            companion = self._program.add_class(name, fields, parent, after=cls)
            companion.stands_for, companion.span = cls.name, cls.span
            self._companions[cls, count] = companion
            self._extra_fields[companion] = extras
        return self._companions[cls, count]

    def _take_methods(self, cls: Class, methods: Iterable[Method], count: int) -> None:
        fields = variables(self._extra_fields.get(cls, ()))
        for method in methods:
            if len(method.extras) == count:
                values = {
                    name.text: field for name, field in zip(method.extras, fields, strict=True)
                }
                body = substitute(method.body, values) if count else method.body
                cls.methods[method.accepts.text] = Method(method.accepts, body, method.alias)
            else:
                self._program.count_copies(1)
                self._program.add_method(cls, method.accepts.text, self._wrong_count)

    def _wrong_count(self, acceptor: Expr) -> Expr:
        message = "a method is given the wrong number of extras"
        return self._program.failure("WrongExtras", message, acceptor)

    def _answer_messages(self, visitors: Sequence[Class], any_message: Class) -> None:
        program = self._program
        counts: dict[Class | None, set[int]] = {None: set()}
        accepted: dict[Class | None, dict[str, None]] = {None: {}}
        for cls in visitors:
            ancestor = self._nearest[cls.parent]
            counts[cls] = counts[ancestor] | {len(m.extras) for m in cls.methods.values()}
            accepted[cls] = accepted[ancestor] | dict.fromkeys(cls.methods)
            program.count_copies(len(accepted[cls]))
            for count in sorted(counts[cls] & self._messages.keys()):
                answer = partial(self._own_companion, cls, count)
                program.add_method(cls, self._messages[count].name, answer)
            if self._messages.keys() - counts[cls]:
                program.add_method(cls, any_message.name, partial(self._refuser, accepted[cls]))

    def _own_companion(self, cls: Class, count: int, message: Expr) -> Expr:
        self._program.count_copies(len(cls.layout) + count)
        held = [*variables(cls.layout), *self._extras_in(message, count)]
        return new(self._companion(cls, count).name, held)

    def _extras_in(self, message: Expr, count: int) -> list[Expr]:
        return [Select(message, Name(field)) for field in self._message_fields[:count]]

    def _refuser(self, accepted: Iterable[str], _message: Expr | None = None) -> Expr:
        """A visitor that fails on each accepted class, for when no method takes so many extras."""
        accepted = [ROOT] if ROOT in accepted else list(accepted)
        if (key := frozenset(accepted)) not in self._refusers:
            self._refusers[key] = self._program.add_class("Refuse")
            for name in accepted:
                self._program.add_method(self._refusers[key], name, self._wrong_count)
        return new(self._refusers[key].name)

    # Primitives

    def _is_primitive(self, name: str) -> bool:
        return self._program.primitives.get(name, "arguments") != "arguments"

    def _primitive_with(self, primitive: Expr, extras: Sequence[Expr]) -> Expr:
        if len(extras) <= MOST_PRIMITIVE_EXTRAS:
            return self._program.support(f"PrimitiveWith{len(extras)}", [primitive, *extras])
        evaluated = [(self._program.fresh("_"), extra) for extra in extras]
        return let(evaluated, self._refuser([ROOT]))

    def _hold_primitives(self) -> None:
        """Wraps each primitive that is used as a value in a class that answers messages.

        A bare primitive would mistake the message for its argument.
        """
        program = self._program
        primitive = Variable(program.fresh("primitive"))
        holder = program.add_class("Primitive", [primitive.name])
        passed_to_support = {
            cls.name for cls in program.classes.values() if cls.kind is Kind.SUPPORT
        }

        def hold(expr: Expr) -> Expr:
            if isinstance(expr, Variable):
                return new(holder.name, [expr]) if self._is_primitive(expr.name) else expr
            is_invoked = isinstance(expr, Invocation) or (
                isinstance(expr, Creation) and expr.class_name.text in passed_to_support
            )
            held = [
                part if is_invoked and index == 0 and isinstance(part, Variable) else hold(part)
                for index, part in enumerate(parts(expr))
            ]
            return with_parts(expr, held)

        def with_extras(count: int, message: Expr) -> Expr:
            return self._primitive_with(primitive, self._extras_in(message, count))

        program.transform(hold)
        program.add_method(holder, ROOT, lambda acceptor: invoke(primitive, acceptor))
        for count, message in self._messages.items():
            program.add_method(holder, message.name, partial(with_extras, count))


def _names_of_extras(cls: Class, count: int) -> list[str]:
    """A name for each extra: the first one other than `_` that a method of the class gives it."""
    methods = [method for method in cls.methods.values() if len(method.extras) == count]
    columns = [
        [spelling(method.extras[index].text) for method in methods] for index in range(count)
    ]
    return [next((name for name in names if name != "_"), "extra") for names in columns]
