r"""From lambda terms to VisiCalc (VanDrunen and Palsberg, section 2.1, rules 1-5).

Each abstraction becomes a class, with its free variables as fields and its parameter as the
acceptor. `\f.\x.f x` becomes

    cla0 : visitor { f; (visitor -> (f acceptor)) }
    cla1 : visitor { (visitor -> new cla0[acceptor]) }
    new cla1[]

The paper has no definitions. We translate each at its first use, as if it were written there,
and never copy one: an abstraction's classes serve every use, and an application that is used
twice becomes the method of a class of its own.
"""

from __future__ import annotations

import re
from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from translators.lambda_calculus.definitions import (
    File,
    Linked,
    count_mentions,
    in_order,
    read_file,
    require_term,
)
from translators.lambda_calculus.notation import PLAIN, Notation, Warn
from translators.lambda_calculus.syntax import Abstraction, Application, Term, Variable
from visicalc import syntax as vc
from visicalc.diagnostics import Diagnostic, LimitError, StaticError
from visicalc.diagnostics.wording import did_you_mean, quoted
from visicalc.limits import deep_syntax
from visicalc.source import Source, Span

MOST_FIELDS = 1_000_000
"""Rule 4 copies a variable into every class between its binder and its use, which is quadratic."""

_MOST_ERRORS = 20
_ROOT = vc.Name(vc.ROOT)

Class = vc.ClassDeclaration[vc.Method[vc.Expr]]


@dataclass(eq=False, slots=True)
class _Scope:
    """The class being built for an abstraction. It also identifies the binder: the paper's Δ."""

    parameter: str
    fields: dict[_Scope, vc.Variable] = field(default_factory=dict)
    """The variables that it captures, in order of first occurrence."""
    field_names: set[str] = field(default_factory=set)


class Translator:
    """Translates some terms of one file, into one list of classes."""

    def __init__(self, file: File, terms: Sequence[Linked]) -> None:
        self.classes: list[Class] = []
        """The paper's Γ."""
        self.parameters: dict[str, str] = {}
        """For each class that stands for an abstraction, the name that it binds."""
        self.constants: set[str] = set()
        """The classes that stand for definitions, and ignore their acceptor."""
        self.free_variables: dict[str, vc.Name] = {}
        """The class of each free variable, in a translation that takes open terms."""
        self._file = file
        self._mentions = count_mentions(terms)
        self._shared: dict[Linked, vc.Expr] = {}
        self._errors: dict[str, Diagnostic] = {}
        self._fields_left = MOST_FIELDS
        self._scope = _Scope("")
        self._bound: dict[str, _Scope | None] = {}
        self._uses: dict[str, Linked] = {}
        self._evaluated: dict[Linked, _Scope] = {}

    def translate(self, linked: Linked) -> vc.Expr:
        """Raises `StaticError` if the term is open."""
        with deep_syntax(self._file.span):
            main = self.whole_term(linked)
        if self._errors:
            raise StaticError(*self._errors.values())
        return main

    def whole_term(self, linked: Linked) -> vc.Expr:
        """Binds, as `let` would, each application that the term is sure to evaluate twice."""
        certain = count_mentions([linked], only_certain=True)
        repeated = [d for d in certain if certain[d] > 1 and isinstance(d.term, Application)]
        return self._after_evaluating(in_order(repeated)[::-1], linked)

    def _after_evaluating(self, definitions: list[Linked], linked: Linked) -> vc.Expr:
        if not definitions:
            return self.written_out(linked)
        first = definitions.pop()
        value, outer, span = self.written_out(first), self._scope, first.term.span
        self._scope = self._evaluated[first] = _Scope(first.name)
        rest = self._close(self._after_evaluating(definitions, linked), outer, span)
        del self._evaluated[first]
        return vc.Invocation(rest, value, span=span)

    def expression(self, term: Term) -> vc.Expr:
        match term:
            case Variable(name):
                if binder := self._bound.get(name):
                    return self._variable(binder, term.span)
                return self._definition(self._uses[name]) if name in self._uses else self.free(term)
            case Application():
                return self.application(term)
            case Abstraction(parameter, body):
                outer, shadowed = self._scope, self._bound.get(parameter)
                self._scope = self._bound[parameter] = _Scope(parameter)
                creation = self._close(self.expression(body), outer, term.span)
                self._bound[parameter] = shadowed
                return creation

    def application(self, term: Application) -> vc.Expr:
        """Rule 3."""
        function = self.expression(term.function)
        return vc.Invocation(function, self.expression(term.argument), span=term.span)

    def _variable(self, binder: _Scope, span: Span) -> vc.Expr:
        scope = self._scope
        if binder is scope:  # Rule 1
            return vc.Acceptor(span=span)
        if binder not in scope.fields:
            self._fields_left -= 1
            if self._fields_left < 0:
                message = f"the translation is past the limit of {MOST_FIELDS:,} fields"
                hint = "too many variables are in use at once; definitions take no fields"
                raise LimitError(Diagnostic(message, span, hint))
            name = _field_name(binder.parameter)
            while name in scope.field_names:
                name += "'"
            scope.field_names.add(name)
            scope.fields[binder] = vc.Variable(name, span=span)
        return scope.fields[binder]  # Rule 2

    def _close(self, body: vc.Expr, outer: _Scope, span: Span) -> vc.Expr:
        """Rules 4 and 5: ends the current class, and creates it from within `outer`."""
        inner, self._scope = self._scope, outer
        name = self.add_class(body, span, [each.name for each in inner.fields.values()])
        self.parameters[name.text] = inner.parameter
        captured = [self._variable(binder, use.span) for binder, use in inner.fields.items()]
        return vc.Creation(name, tuple(captured), span=span)

    def add_class(self, body: vc.Expr, span: Span, fields: Sequence[str] = ()) -> vc.Name:
        name = self.next_class_name()
        method = vc.Method(_ROOT, body, span=span)
        declared = tuple(vc.Name(each) for each in fields)
        self.classes.append(vc.ClassDeclaration(name, _ROOT, declared, (method,), span=span))
        return name

    def next_class_name(self) -> vc.Name:
        return vc.Name(f"cla{len(self.classes)}")

    def _definition(self, definition: Linked) -> vc.Expr:
        span = definition.term.span
        if definition in self._evaluated:
            return self._variable(self._evaluated[definition], span)
        if self._mentions[definition] == 1 and self.may_write_out(definition):
            return self.written_out(definition)
        if definition not in self._shared:
            # One translation serves every use, so it must not refer to any enclosing binder.
            evaluated, self._evaluated = self._evaluated, {}
            expr = self.written_out(definition)
            self._evaluated = evaluated
            is_application = isinstance(definition.term, Application)
            self._shared[definition] = self.constant(expr, span) if is_application else expr
        return self._shared[definition]

    def may_write_out(self, definition: Linked) -> bool:
        """Whether a definition that is mentioned once may simply take the mention's place."""
        return True

    def defined(self, term: Term) -> vc.Expr:
        """The right side of a definition."""
        return self.expression(term)

    def written_out(self, linked: Linked) -> vc.Expr:
        """Translates an item here, with none of the enclosing binders visible to it."""
        outer = self._bound, self._uses
        self._bound, self._uses = {}, linked.uses
        expr = self.defined(linked.term) if linked.name else self.expression(linked.term)
        self._bound, self._uses = outer
        return expr

    def constant(self, closed: vc.Expr, span: Span) -> vc.Expr:
        """A short expression that evaluates `closed`."""
        holder = self.add_class(closed, span)
        self.constants.add(holder.text)
        return vc.Invocation(vc.Creation(holder, ()), vc.Creation(_ROOT, ()), span=span)

    def free(self, variable: Variable) -> vc.Expr:
        """Records an error, since rule 5 needs a closed term."""
        if variable.name not in self._errors and len(self._errors) < _MOST_ERRORS:
            message = f"unbound variable {quoted(variable.name)}"
            self._errors[variable.name] = Diagnostic(message, variable.span, self._hint(variable))
        return vc.Creation(_ROOT, ())

    def _hint(self, variable: Variable) -> str:
        name, definitions = variable.name, self._file.definitions
        if name in definitions and definitions[name].span.start < variable.span.start:
            return f"a definition can use itself only if it starts with `rec`: `rec {name} = ...`"
        if name in definitions:
            return "it is defined below; move the definition above its first use"
        in_scope = [each for each, binder in self._bound.items() if binder]
        if len(name) > 1 and set(name) <= set(in_scope):
            return f"an application needs spaces: {quoted(' '.join(name))}"
        suggestion = did_you_mean(name, [*in_scope, *definitions])
        return suggestion or "the translation needs a closed term; `peripaton lambda` takes any"


def _field_name(variable: str) -> str:
    """The valid VisiCalc name that is closest to the variable's."""
    if variable.isidentifier() and variable.isascii() and variable not in vc.RESERVED:
        return variable
    name = re.sub("[₊₋₌₍₎]", "_", variable)
    if name in vc.RESERVED:
        return name + "'"
    return name if re.match(r"[^\W\d]", name) else "_" + name


class TranslatedTerm(NamedTuple):
    program: vc.Program
    translator: Translator
    """Knows what each class of the program stands for."""


def translate_source(
    source: Source, notation: Notation = PLAIN, warn: Warn | None = None
) -> vc.Program:
    """The translation of a file's term. Raises `StaticError` unless it has just one, closed."""
    return translation_of(source, notation, warn).program


def translation_of(
    source: Source, notation: Notation = PLAIN, warn: Warn | None = None
) -> TranslatedTerm:
    file = read_file(source, notation, warn, by_value=True)
    require_term(file)
    if len(file.terms) > 1:
        message = f"a program is one term, but this is the second of {len(file.terms):,}"
        hint = "indent a line to continue a term; `peripaton lambda` takes many terms"
        raise StaticError(Diagnostic(message, file.terms[1].term.span, hint))
    translator = Translator(file, file.terms)
    main = translator.translate(file.terms[0])
    return TranslatedTerm(vc.Program(tuple(translator.classes), main, span=file.span), translator)


def check_source(source: Source, notation: Notation = PLAIN, warn: Warn | None = None) -> None:
    """Raises the errors that every command would. A file may have open terms, and several."""
    read_file(source, notation, warn)
