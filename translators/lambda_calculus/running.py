r"""Runs the translation of a file's terms on the compiled engine, and reads back normal forms.

This is normalisation by evaluation. Running a term reduces nothing under a `\`. To see inside an
abstraction we invoke it on an `Unknown`, which records its arguments in `Stuck` visitors. So
`\x.(\y.y) x x` is a visitor that answers `new Unknown[0]` with
`new Stuck[new Unknown[0], new Unknown[0]]`. The function of a `Stuck` is read before its
argument, which gives normal order.
"""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

from translators.lambda_calculus.definitions import File
from translators.lambda_calculus.delaying import DelayingTranslator, support_classes
from translators.lambda_calculus.results import MOST_PARTS, Result, too_large
from translators.lambda_calculus.sharing import remember_constant, remember_delayed
from translators.lambda_calculus.syntax import Variable
from translators.lambda_calculus.translation import Translator
from translators.python.calculus import compile_program
from translators.python.engine import RUNTIME, CodeRunner, runtime_namespace
from visicalc import syntax as vc
from visicalc.checker import check
from visicalc.limits import DEFAULT_LIMITS, Limits, out_of_steps
from visicalc.source import Span


class CompiledTerms:
    """A file's terms as one program, in which each term is the method of a class."""

    def __init__(self, file: File, limits: Limits = DEFAULT_LIMITS, *, by_value: bool) -> None:
        translator = (Translator if by_value else DelayingTranslator)(file, file.terms)
        holders = [translator.add_class(translator.translate(t), t.term.span) for t in file.terms]
        classes = (*translator.classes, *support_classes())
        program = vc.Program(classes, vc.Creation(vc.Name(vc.ROOT), ()), span=file.span)
        compiled = runtime_namespace(RUNTIME)
        compile_program(check(program)).load(file.span.source, compiled)

        self._translator = translator
        self._engine = CodeRunner(limits)
        self._terms = [compiled[holder.text] for holder in holders]
        self._support = compiled["Delayed"], compiled["Stuck"], compiled["Unknown"]
        self._parameters = {compiled[cls]: name for cls, name in translator.parameters.items()}
        self._free = {
            compiled[cls.text]: Variable(name) for name, cls in translator.free_variables.items()
        }
        self._constants: dict[type, Any] = {}
        self._steps_left = 0
        if not by_value:
            remember_delayed(compiled["Delayed"])
            for name in translator.constants:
                remember_constant(compiled[name], self._constants)
        if limits.max_steps is not None:
            counted = {*translator.parameters, *(translator.constants if by_value else ())}
            for cls in translator.classes:
                if cls.name.text in counted:
                    self._count_steps(compiled[cls.name.text], limits.max_steps, cls.span)

    def normal_form(self, index: int) -> Result:
        return self._run(index, self._read_normal_form)

    def closure(self, index: int) -> Result:
        """The value of a term that was translated by value, with nothing reduced inside it."""
        from translators.lambda_calculus.closures import ClosureReader

        return self._run(index, ClosureReader(self._translator).read)

    def _run(self, index: int, read: Callable[[Any], Result]) -> Result:
        def evaluate() -> Any:
            value = self._terms[index]().visit(None)
            while type(value) is tuple:
                value = value[0].visit(value[1])
            return value

        self._steps_left = self._engine.limits.max_steps or 0
        try:
            result: Result = self._engine.run(lambda: read(evaluate()))
        finally:
            self._constants.clear()
        return result

    def _count_steps(self, cls: Any, limit: int, span: Span) -> None:
        """Counts only beta steps. The engine's meter would also count `Delayed` and the like."""
        uncounted = cls.visit

        def visit(this: Any, acceptor: Any) -> Any:
            if self._steps_left == 0:
                raise out_of_steps(limit, span, ())
            self._steps_left -= 1
            return uncounted(this, acceptor)

        cls.visit = visit

    def _read_normal_form(self, value: Any) -> Result:
        """Keeps its own stack, so the depth of the result is no limit."""
        delayed, stuck, unknown = self._support
        parameters, free = self._parameters, self._free
        result: Result = []
        arguments: list[Any] = []
        while True:
            cls = type(value)
            if cls is delayed:
                value = value.visit(None)[0]
            elif cls is stuck:
                result.append(None)
                arguments.append(value.argument)
                value = value.function
            elif cls is unknown or cls in free:
                result.append(value.binder if cls is unknown else free[cls])
                if not arguments:
                    return result
                if len(result) > MOST_PARTS:
                    raise too_large()
                value = arguments.pop()
            else:
                parameter = unknown()
                parameter.binder = len(result)
                if parameter.binder > MOST_PARTS:
                    raise too_large()
                result.append(parameters[cls])
                self._steps_left += 1  # Looking inside an abstraction is no reduction.
                value = value.visit(parameter)
                while type(value) is tuple:
                    value = value[0].visit(value[1])
