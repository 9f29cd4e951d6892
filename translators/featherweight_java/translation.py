"""VisiCalc to Featherweight Java (Figure 3, rules 40-47): double dispatch as the visitor pattern.

    Apply : visitor { f; (visitor -> (f acceptor)) }

becomes

    class Apply extends visitor {
        visitor f;
        Apply(visitor f) { super(); this.f = f; }
        visitor accept(visitor x) { return x.visit_Apply(this); }
        visitor visit_visitor(visitor acceptor) { return acceptor.accept(this.f); }
    }

and the root gains a `visit_Apply` that tries `visit_visitor` instead.

As printed, the figure gives ill-typed programs. We correct it in three places:

- Rules 41 and 45: FJ puts inherited fields first, and VisiCalc puts them last. So constructors
  follow FJ's order, and the arguments of each creation are reordered.
- Rule 46: the root's `visit_t` takes a `t`, or the methods of other classes would not override it.
- Rule 47: the root's constructor calls `super()`.
"""

from __future__ import annotations

from collections.abc import Iterator

from translators.featherweight_java import syntax as fj
from translators.featherweight_java.names import Spelling
from translators.featherweight_java.printer import print_program
from visicalc.checker import CheckedProgram, VisiCalcClass
from visicalc.limits import deep_syntax
from visicalc.syntax import ROOT, Acceptor, Creation, Expr, Invocation, Name, Variable

VISITOR = Name(ROOT)
_ACCEPT = Name("accept")
_THIS, _ACCEPTOR = Variable(fj.THIS), Variable("acceptor")


class Translation:
    """The translation function of Figure 3, for one program and one spelling of its names."""

    def __init__(self, program: CheckedProgram, classes: Spelling, fields: Spelling) -> None:
        self.source = program
        self._class_names = classes.of
        self._field_names = fields.of
        self._field_order: dict[VisiCalcClass | None, tuple[str, ...]] = {None: ()}
        """Each class's fields, inherited ones first."""
        for cls in program.classes.values():
            self._field_order[cls] = self._field_order[cls.parent] + cls.own_fields

    def program(self) -> fj.Program:
        """Rule 47."""
        syntax = self.source.syntax
        names = [ROOT, *(declaration.name.text for declaration in syntax.classes)]
        with deep_syntax(syntax.span):
            classes = [self.class_declaration(self.source.classes[name]) for name in names]
            return fj.Program(tuple(classes), self.expression(syntax.main), span=syntax.span)

    def expression(self, expr: Expr) -> fj.Expr:
        match expr:
            case Variable(name):  # Rule 40
                return fj.FieldAccess(_THIS, self.field_name(name))
            case Creation(name, arguments):  # Rule 41
                cls = self.source.classes[name.text]
                given = dict(zip(cls.fields, arguments, strict=True))
                permuted = [self.expression(given[field]) for field in self._field_order[cls]]
                return Creation(self.class_name(cls), tuple(permuted))
            case Invocation(visitor, acceptor):  # Rule 42
                return fj.MethodCall(
                    self.expression(acceptor), _ACCEPT, (self.expression(visitor),)
                )
            case Acceptor():  # Rule 43
                return _ACCEPTOR

    def visit_method(self, accepted: VisiCalcClass, body: fj.Expr) -> fj.Method:
        """Rule 44."""
        parameter = fj.Typed(self.class_name(accepted), Name(_ACCEPTOR.name))
        return fj.Method(VISITOR, self._visit_name(accepted), (parameter,), body)

    def class_declaration(self, cls: VisiCalcClass) -> fj.ClassDeclaration:
        """Rule 45, and for the root, rule 47."""
        name = self.class_name(cls)
        parent = self.class_name(cls.parent) if cls.parent else Name(fj.OBJECT)
        own, inherited = self._fields(cls.own_fields), self._fields(self._field_order[cls.parent])
        constructor = fj.constructor_for(name, inherited, own)
        return fj.ClassDeclaration(name, parent, own, (constructor,), tuple(self._methods(cls)))

    def default_method(self, cls: VisiCalcClass) -> fj.Method:
        """Rule 46: a visitor with no method for a class tries the class's parent."""
        retry = fj.MethodCall(_THIS, self._visit_name(self.fallback(cls)), (_ACCEPTOR,))
        return self.visit_method(cls, retry)

    def is_visited(self, cls: VisiCalcClass) -> bool:
        """Whether the class has an `accept` and a `visit_` method. In the figure, all do."""
        return True

    def fallback(self, cls: VisiCalcClass) -> VisiCalcClass:
        """The nearest ancestor that is visited."""
        return next(each for each in cls.lineage() if each is not cls and self.is_visited(each))

    def class_name(self, cls: VisiCalcClass) -> Name:
        return Name(self._class_names[cls.name])

    def field_name(self, field: str) -> Name:
        return Name(self._field_names[field])

    def _methods(self, cls: VisiCalcClass) -> Iterator[fj.Method]:
        if self.is_visited(cls):
            visit = fj.MethodCall(Variable("x"), self._visit_name(cls), (_THIS,))
            yield fj.Method(VISITOR, _ACCEPT, (fj.Typed(VISITOR, Name("x")),), visit)
        for accepted, method in cls.methods.items():
            yield self.visit_method(accepted, self.expression(method.body))
        if cls.parent is None:
            for declaration in self.source.syntax.classes:
                if self.is_visited(declared := self.source.classes[declaration.name.text]):
                    yield self.default_method(declared)

    def _visit_name(self, cls: VisiCalcClass) -> Name:
        return Name(f"visit_{self._class_names[cls.name]}")

    def _fields(self, names: tuple[str, ...]) -> tuple[fj.Typed, ...]:
        return tuple(fj.Typed(VISITOR, self.field_name(name)) for name in names)


def field_names(program: CheckedProgram) -> list[str]:
    return [field for cls in program.classes.values() for field in cls.own_fields]


def translation_of(program: CheckedProgram) -> Translation:
    classes = Spelling(program.classes, reserved=[fj.OBJECT])
    return Translation(program, classes, Spelling(field_names(program)))


def to_fj(program: CheckedProgram) -> str:
    """The program in Featherweight Java. It is well typed (Theorem 4.3), and has no cast."""
    return print_program(translation_of(program).program())
