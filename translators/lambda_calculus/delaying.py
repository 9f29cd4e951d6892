r"""The translation that finds normal forms: rules 1-5, with arguments delayed and terms open.

Rule 3 changes. An argument that is an application is not invoked, but kept in a `Delayed` visitor
that makes the invocation when it is invoked itself. A free variable becomes a visitor that can
only record what it is applied to. `(\x.y) (y y)` becomes

    cla0 : visitor { (visitor -> new Stuck[new cla0[], acceptor]) }
    cla1 : visitor { (visitor -> new cla0[]) }
    (new cla1[] new Delayed[new cla0[], new cla0[]])

That is plain VisiCalc, and evaluates by name on either engine.
"""

from __future__ import annotations

from functools import cache

from translators.lambda_calculus.definitions import Linked
from translators.lambda_calculus.syntax import Application, Term, Variable
from translators.lambda_calculus.translation import Class, Translator
from visicalc import syntax as vc
from visicalc.parser import parse

_SUPPORT = """
// An application that nothing has needed yet.
Delayed : visitor { function; argument; (visitor -> ((function argument) acceptor)) }

// Neutral terms: a parameter whose value is not known, and an application of a neutral term.
Unknown : visitor { binder; (visitor -> new Stuck[new Unknown[binder], acceptor]) }
Stuck : visitor {
  function; argument;
  (visitor -> new Stuck[new Stuck[function, argument], acceptor])
}

new visitor[]
"""
_DELAYED, _STUCK = vc.Name("Delayed"), vc.Name("Stuck")


@cache
def support_classes() -> tuple[Class, ...]:
    return parse(_SUPPORT).classes


class DelayingTranslator(Translator):
    def whole_term(self, linked: Linked) -> vc.Expr:
        return self.written_out(linked)

    def application(self, term: Application) -> vc.Expr:
        function = self.expression(term.function)
        return vc.Invocation(function, self._delayed(term.argument), span=term.span)

    def _delayed(self, term: Term) -> vc.Expr:
        if not isinstance(term, Application):
            return self.expression(term)
        parts = (self._delayed(term.function), self._delayed(term.argument))
        return vc.Creation(_DELAYED, parts, span=term.span)

    def defined(self, term: Term) -> vc.Expr:
        return self._delayed(term)

    def may_write_out(self, definition: Linked) -> bool:
        """An application stays shared: under an abstraction, each call would evaluate it again."""
        return not isinstance(definition.term, Application)

    def free(self, variable: Variable) -> vc.Expr:
        name = self.free_variables.get(variable.name)
        if name is None:
            name = self.free_variables[variable.name] = self.next_class_name()
            recorded: vc.Expr = vc.Creation(_STUCK, (vc.Creation(name, ()), vc.Acceptor()))
            self.add_class(recorded, variable.span)
        return vc.Creation(name, (), span=variable.span)
