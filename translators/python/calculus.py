"""The back end for VisiCalc itself, which sees the whole program and has no run-time errors.

    Twice : visitor { f; (visitor -> (f (f acceptor))) }

becomes

    class Twice(visitor):
        __slots__ = ("f",)

        def visit(this, acceptor):
            _1 = this.f.visit(acceptor)
            while type(_1) is tuple: _1 = _1[0].visit(_1[1])
            return this.f, _1
"""

from __future__ import annotations

from collections.abc import Sequence

from translators.python.emitter import Emitter, EvaluatedCall, Site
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
    def __init__(self, program: CheckedProgram, *, metered: bool, strict: bool = False) -> None:
        super().__init__(program.classes, Names(runtime_namespace(RUNTIME)))
        self._metered = metered
        self._strict = strict
        self._program = program
        self._parents = {cls.parent for cls in self.classes.values()}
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
        # VisiCalc has no `this`, so a visitor passes itself on as a copy. The original will do.
        if fields and cls is self.function.owner and cls not in self._parents:
            own_fields = [f"this.{slot}" for slot in self.slots(cls)]
            if [field.text for field in fields] == own_fields:
                return Operand("this", cls, exact=True)
        return super().create(cls, fields, into)

    def call(self, call: EvaluatedCall, into: str | None) -> Operand:
        if self._metered:
            return super().call(call, into)
        self.function.release(call.visitor, call.acceptor)
        result, site = self.function.target(into), self.call_site(call)
        self.function.assign(result, self._first_step(call), site)
        # Only a creation has a known class, and that class is exact.
        known, name = call.visitor.cls, result.text
        if known in self._with_tail_calls if known else self._with_tail_calls:
            loop = f"while type({name}) is tuple: {name} = {name}[0].visit({name}[1])"
            if self._strict:
                self.sites.append(Site(call.span, "indirect", (f"{name}[2]",), within=site))
                site = len(self.sites) - 1
            self.function.add(Line(loop, site))
        return result

    def delayed(self, call: EvaluatedCall, site: int) -> str:
        if self._metered:
            return super().delayed(call, site)
        # Only `--strict` can make a tail call fail, so only then does it carry its site.
        pair = f"{call.visitor.text}, {call.acceptor.text}"
        return f"{pair}, _sites[{site}]" if self._strict else pair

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
        self.function.write(listing, "main")
        return listing

    def _first_step(self, call: EvaluatedCall) -> str:
        """An expression that runs the chosen method, and may give a tail call."""
        visitor, acceptor, cls = call.visitor.text, call.acceptor.text, call.visitor.cls
        if cls is None or cls.parent is None or self.is_function(cls):
            return f"{visitor}.visit({acceptor})"
        chosen = f"{self.class_name(cls)}._methods[{self.type_of(call.acceptor)}]"
        return f"{chosen}({acceptor}, {visitor})"

    def _declared(self) -> list[VisiCalcClass]:
        return [cls for cls in self.classes.values() if cls.parent]


def compile_program(
    program: CheckedProgram, *, metered: bool = False, strict: bool = False
) -> CodeUnit:
    """Code for `engine.run_unit`. Exact limits need it `metered`.

    Under `--strict`, code that is not metered must be `strict` to report the place of a tail call.
    """
    emitter = VisiCalcEmitter(program, metered=metered, strict=strict)
    return compile_listing(emitter.emit_program(), emitter.sites)


def to_python(program: CheckedProgram) -> str:
    """A standalone module that prints what `run` prints."""
    listing = VisiCalcEmitter(program, metered=False).emit_program()
    return _HEADER + embed(RUNTIME) + listing.text() + _FOOTER
