"""Emits a whole module: its classes, a function that sets its constants, and one for its main."""

from __future__ import annotations

from collections import deque

from peripaton.compiler.expressions import ExpressionEmitter
from peripaton.compiler.methods import readable
from peripaton.frontend.modules import (
    PRIMITIVE,
    UNIT,
    AnonymousClass,
    CheckedModule,
    Class,
    Constant,
)
from peripaton.frontend.syntax import AnonymousVisitor, Expr, Function, Literal
from translators.python.emitter import string_text
from translators.python.functions import Operand, PythonFunction
from translators.python.names import Names
from translators.python.statements import Line, Listing
from visicalc.limits import deep_syntax
from visicalc.source import Span
from visicalc.syntax import Creation, Variable


class ModuleEmitter(ExpressionEmitter):
    """Emits metered code. `visitors.FastEmitter` extends it for runs without exact limits."""

    def __init__(self, module: CheckedModule, names: Names) -> None:
        super().__init__(module, names)
        self.keeps_callers = False
        """Whether any tail call leaves its caller's frame on Python's stack for a while."""
        self._positions = {constant: index for index, constant in enumerate(module.constants)}
        self._set_before_calls = _set_before_calls(module)
        self._certainly_set = 0
        """How many of the module's constants are set by the time that the current code runs."""
        self._literals: deque[tuple[AnonymousClass, int]] = deque()
        self._required: set[AnonymousClass] = set()
        self._holders: dict[Class, str] = {}
        """For an anonymous class of another module, an imported constant that holds a value."""
        self._context = "main"
        """The constant or class being emitted. Anonymous classes are named after it."""

    def emit_module(self, define: str, main: str | None) -> Listing:
        """The functions get the names `define` and `main`. An imported module needs no main."""
        module, rest = self.module, Listing()
        for cls in module.classes:
            self.class_name(cls)
        for constant in module.constants:
            self.names.global_for(constant, readable(constant.name))
        for constant in module.constants:
            if isinstance(constant.cls, AnonymousClass):
                self._name_after(constant.name, constant.cls)
        with deep_syntax(module.syntax.span):
            for cls in module.classes:
                self.expect_any_caller()
                self._context = cls.name
                self.emit_class(cls)
            self._write_definitions(rest, define)
            if main:
                self._write_main(rest, main)
            while self._literals:
                cls, self._certainly_set = self._literals.popleft()
                self._context = "inner"
                self.emit_class(cls)
            listing = self.listing()
        listing.extend(rest)
        return listing

    def constant(self, constant: Constant, span: Span, into: str | None) -> Operand:
        name = self.names.global_for(constant, readable(constant.name))
        cls = constant.cls
        exact = cls is not None and cls is not PRIMITIVE
        if isinstance(cls, AnonymousClass) and cls not in self.names.of:
            self._holders[cls] = name
        if self.is_set(constant):
            return Operand(name, cls, exact)
        read = self.function.target(into)._replace(cls=cls, exact=exact)
        return self.function.assign(read, name, self.site(span, f"constant {constant.name}"))

    def is_set(self, constant: Constant | None) -> bool:
        """Whether a constant is sure to be set by the time that the current code runs."""
        return constant is not None and self._positions.get(constant, -1) < self._certainly_set

    def class_name(self, cls: Class) -> str:
        return f"type({self._holders[cls]})" if cls in self._holders else super().class_name(cls)

    def require_class(self, cls: AnonymousClass) -> None:
        if cls not in self._required:
            self._required.add(cls)
            self._name_after(self._context, cls)
            self._literals.append((cls, self._set_before_calls[self._certainly_set]))

    def expect_any_caller(self) -> None:
        """What is emitted next may run as early as any method of the module can."""
        self._certainly_set = self._set_before_calls[0]

    def _name_after(self, context: str, cls: AnonymousClass) -> None:
        self.names.global_for(cls, f"{readable(context)}_{'fn' if cls.is_fn else 'visitor'}")

    def _write_definitions(self, listing: Listing, name: str) -> None:
        self.function = function = PythonFunction(self.names)
        for constant, definition in zip(
            self._positions, self.module.syntax.definitions, strict=True
        ):
            self._certainly_set, self._context = self._positions[constant], constant.name
            # Computed first and set last, so that no half-made value is ever read.
            value = self.value(definition.value)
            function.prologue.append(Line(f"global {self.names.of[constant]}"))
            function.assign(Operand(self.names.of[constant]), value.text)
            if not constant.cls and (not value.cls or isinstance(value.cls, AnonymousClass)):
                function.add(Line(f"note_holder({value.text}, {string_text(constant.name)})"))
            function.release(value)
        if not function.body:
            function.add(Line("pass"))
        listing.separate()
        function.write(listing, name)

    def _write_main(self, listing: Listing, name: str) -> None:
        self.function = PythonFunction(self.names)
        self._certainly_set, self._context = len(self._positions), "main"
        main = self.module.syntax.main
        self.function.give_back(self.value(main) if main else self.only_value(UNIT))
        listing.separate()
        self.function.write(listing, name)


def _set_before_calls(module: CheckedModule) -> list[int]:
    """For each definition, the first from there on that could make an invocation.

    No method runs before that one does, so a method can read the earlier constants unchecked.
    """
    definitions = module.syntax.definitions
    firsts = [len(definitions)]
    for index in reversed(range(len(definitions))):
        firsts.append(firsts[-1] if _is_inert(definitions[index].value, module) else index)
    return firsts[::-1]


def _is_inert(expr: Expr, module: CheckedModule) -> bool:
    if isinstance(expr, Creation):
        return all(isinstance(argument, Literal | Variable) for argument in expr.arguments)
    is_constant = module.constant_at(expr) is not None
    return is_constant or isinstance(expr, Literal | Function | AnonymousVisitor)
