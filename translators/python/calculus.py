"""The back end for VisiCalc itself, where we see the whole program and nothing can fail."""

from __future__ import annotations

from collections.abc import Sequence

from translators.python.emitter import Emitter, EvaluatedCall
from translators.python.engine import RUNTIME, runtime_namespace
from translators.python.functions import Operand, PythonFunction
from translators.python.names import Names
from translators.python.standalone import embed
from translators.python.statements import Line, Listing
from translators.python.units import CodeUnit, compile_listing
from visicalc.checker import CheckedProgram, VisiCalcClass
from visicalc.limits import deep_syntax
from visicalc.syntax import Expr, Invocation, Method

_HEADER = '''"""A VisiCalc program, translated by Peripaton. It needs only Python 3.11 or later.

Run it to print the program's value, or import it and call `main` inside `deep_recursion`.
The program itself is at the end, after the code that it runs on.
"""
'''

_FOOTER = """

if __name__ == "__main__":
    run_as_script(lambda: print(show(main())))
"""


class VisiCalcEmitter(Emitter[Expr, Method[Expr]]):
    def __init__(self, program: CheckedProgram, *, metered: bool) -> None:
        super().__init__(program.classes, Names(runtime_namespace(RUNTIME)), metered=metered)
        self._program = program
        self._parents = {cls.parent for cls in self.classes.values()}
        self._only_values: dict[VisiCalcClass, str] = {}
        """The global that holds the one value of each class without fields."""
        self._with_methods: set[VisiCalcClass] = set()
        self._with_tail_calls: set[VisiCalcClass] = set()
        for cls in self._declared():
            if cls.methods or cls.parent in self._with_methods:
                self._with_methods.add(cls)
            ends_in_call = any(isinstance(each.body, Invocation) for each in cls.methods.values())
            if ends_in_call or cls.parent in self._with_tail_calls:
                self._with_tail_calls.add(cls)

    def value(self, expr: Expr, into: str | None = None) -> Operand:
        return self.core_value(expr, into)

    def tail(self, expr: Expr) -> None:
        self.core_tail(expr)

    def is_function(self, cls: VisiCalcClass) -> bool:
        takes_all = len(cls.methods) == 1 and next(iter(cls.methods)).parent is None
        return takes_all and cls not in self._parents and cls.parent not in self._with_methods

    def create(self, cls: VisiCalcClass, fields: Sequence[Operand], into: str | None) -> Operand:
        """No program can tell equal values apart, so one that we have will do for a new one."""
        if not fields:
            if cls not in self._only_values:
                self._only_values[cls] = self.names.fresh_global(f"the_{self.class_name(cls)}")
            return Operand(self._only_values[cls], cls, exact=True)
        # With no `this`, a visitor passes itself on by making a copy.
        if cls is self.function.owner and cls not in self._parents:
            own_fields = [f"this.{slot}" for slot in self.slots(cls)]
            if [field.text for field in fields] == own_fields:
                return Operand("this", cls, exact=True)
        return super().create(cls, fields, into)

    def unmetered_call(self, call: EvaluatedCall, result: Operand, site: int) -> None:
        self.function.assign(result, self.first_step(call), site)
        # Only a creation has a known class, and that class is exact.
        known, name = call.visitor.cls, result.text
        if known in self._with_tail_calls if known else self._with_tail_calls:
            loop = f"while type({name}) is tuple: {name} = {name}[0].visit({name}[1])"
            self.function.add(Line(loop, site))

    def delayed(self, call: EvaluatedCall, site: int) -> str:
        if self.metered:
            return super().delayed(call, site)
        return f"{call.visitor.text}, {call.acceptor.text}"

    def emit_program(self) -> Listing:
        with deep_syntax(self._program.syntax.span):
            for cls in self._declared():
                self.class_name(cls)
            for cls in self._declared():
                self.emit_class(cls)
            self.function = PythonFunction(self.names)
            self.function.give_back(self.value(self._program.syntax.main))
        listing = self.listing()
        listing.separate()
        for cls, name in self._only_values.items():
            listing.add(f"{name} = {self.class_name(cls)}()")
        if self._only_values:
            listing.separate()
        self.function.write(listing, "main")
        return listing

    def _declared(self) -> list[VisiCalcClass]:
        return [cls for cls in self.classes.values() if cls.parent]


def compile_program(program: CheckedProgram, *, metered: bool = False) -> CodeUnit:
    """Code for `engine.run_unit`. Limits that count exactly need it `metered`."""
    emitter = VisiCalcEmitter(program, metered=metered)
    return compile_listing(emitter.emit_program(), emitter.sites)


def to_python(program: CheckedProgram) -> str:
    """A standalone module that prints what `run` prints."""
    listing = VisiCalcEmitter(program, metered=False).emit_program()
    return _HEADER + embed(RUNTIME) + listing.text() + _FOOTER
