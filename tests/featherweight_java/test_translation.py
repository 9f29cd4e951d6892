"""Figure 3, and the theorems of section 4.3."""

from dataclasses import replace

from hypothesis import given

from tests.support import cli
from tests.visicalc.deep_programs import PEANO, numeral, power_of_two
from tests.visicalc.strategies import AWKWARD_NAMES, checked_programs, ending_programs
from tests.visicalc.test_theorems import first_terms
from translators.featherweight_java import checker, parser, semantics
from translators.featherweight_java.names import FileSpelling, Spelling
from translators.featherweight_java.printer import print_expression, print_program
from translators.featherweight_java.syntax import Cast, FieldAccess, MethodCall
from translators.featherweight_java.translation import to_fj, translation_of
from visicalc.checker import check
from visicalc.parser import parse
from visicalc.semantics import Reduction, as_expression, evaluate
from visicalc.syntax import Creation, Name

SOURCE = """
Base : visitor { b; (visitor -> (b acceptor)) }
Derived : Base { d; (Base -> new Derived[acceptor, b]) }
new visitor[]
"""
TRANSLATED = """\
class visitor extends Object {
    visitor() { super(); }
    visitor accept(visitor x) {
        return x.visit_visitor(this);
    }
    visitor visit_visitor(visitor acceptor) {
        return acceptor;
    }
    visitor visit_Base(Base acceptor) {
        return this.visit_visitor(acceptor);
    }
    visitor visit_Derived(Derived acceptor) {
        return this.visit_Base(acceptor);
    }
}

class Base extends visitor {
    visitor b;
    Base(visitor b) { super(); this.b = b; }
    visitor accept(visitor x) {
        return x.visit_Base(this);
    }
    visitor visit_visitor(visitor acceptor) {
        return acceptor.accept(this.b);
    }
}

class Derived extends Base {
    visitor d;
    Derived(visitor b, visitor d) { super(b); this.d = d; }
    visitor accept(visitor x) {
        return x.visit_Derived(this);
    }
    visitor visit_Base(Base acceptor) {
        return new Derived(this.b, acceptor);
    }
}

new visitor()
"""


def test_rules_40_to_47():
    assert cli("translate", "--from", "visicalc", "--to", "fj", "-e", SOURCE) == (0, TRANSLATED, "")


@given(checked_programs())
def test_lemmas_4_1_and_4_2_expressions_are_visitors_and_classes_are_ok(program):
    translation = translation_of(program)
    tree = translation.program()
    rules = checker.Checker(tree.classes)
    visitor = rules.classes["visitor"]
    for cls in program.classes.values():
        # Fields are read through `this` (rule 40), so it replaces them in the environment.
        environment = {"this": rules.classes[translation.class_name(cls).text], "acceptor": visitor}
        for method in cls.methods.values():
            found = rules.expression(translation.expression(method.body), environment)
            assert found.is_subtype_of(visitor)  # Lemma 4.1
        rules.class_declaration(translation.class_declaration(cls))  # Lemma 4.2
    assert rules.expression(tree.main, {}).is_subtype_of(visitor)
    rules.finish()  # Raises if any rule was broken.


@given(checked_programs())
def test_theorem_4_3_type_preservation(program):
    tree = translation_of(program).program()
    parsed = parser.parse(print_program(tree))
    assert parsed == tree
    translated = checker.check(parsed)
    assert translated.type.is_subtype_of(translated.table.classes["visitor"])


def as_value(table, expr):
    return semantics.Value(
        table.classes[expr.class_name.text], [as_value(table, each) for each in expr.arguments]
    )


def with_parts(term, parts):
    match term:
        case Creation():
            return replace(term, arguments=tuple(parts))
        case FieldAccess():
            return replace(term, receiver=parts[0])
        case Cast():
            return replace(term, operand=parts[0])
        case MethodCall():
            return replace(term, receiver=parts[0], arguments=tuple(parts[1:]))


def as_syntax(term):
    if isinstance(term, semantics.Value):
        return Creation(Name(term.cls.name), tuple(map(as_syntax, term.fields)))
    return with_parts(term, [as_syntax(part) for part in semantics.parts(term)])


def is_value(expr):
    return isinstance(expr, Creation) and all(map(is_value, expr.arguments))


def contracted(table, redex):
    """One step by rule 28 or 29."""
    values = [as_value(table, part) for part in semantics.parts(redex)]
    return as_syntax(semantics.contract(table, redex, values))


def with_fields_read(table, expr):
    expr = with_parts(expr, [with_fields_read(table, part) for part in semantics.parts(expr)])
    return contracted(table, expr) if isinstance(expr, FieldAccess) else expr


def after_one_invocation(table, expr):
    """Each FJ term that an `accept`, its `visit_` calls and its field reads lead to.

    Rule 42 swaps the visitor and the acceptor, so FJ must be free to reduce in any context.
    """
    parts = list(semantics.parts(expr))
    if isinstance(expr, MethodCall) and all(map(is_value, parts)):
        expr = contracted(table, expr)
        while isinstance(expr, MethodCall) and expr.method.text.startswith("visit_"):
            expr = contracted(table, expr)
        yield with_fields_read(table, expr)
    else:
        for index, part in enumerate(parts):
            for reduced in after_one_invocation(table, part):
                yield with_parts(expr, [*parts[:index], reduced, *parts[index + 1 :]])


@given(checked_programs())
def test_theorem_4_4_behaviour_preservation(program):
    translation = translation_of(program)
    translated = checker.check(translation.program())
    before = translated.syntax.main
    for term in first_terms(Reduction(program)):
        after = translation.expression(term)
        assert after in after_one_invocation(translated.table, before)
        before = after


@given(ending_programs())
def test_the_translation_runs_to_the_translation_of_the_value(program):
    value = translation_of(program).expression(as_expression(evaluate(program)))
    assert semantics.run_source(to_fj(program)) == print_expression(value)


def test_all_awkward_names_at_once():
    classes = [f"{n} : visitor {{ {n}; ({n} -> {n}) }}" for n in AWKWARD_NAMES]
    fields = " ".join(f"{name};" for name in AWKWARD_NAMES)
    main = "new visitor[]"
    for name in AWKWARD_NAMES:
        main = f"(new {name}[{main}] new {name}[new Empty[]])"
    text = f"{' '.join(classes)} Empty : visitor {{}} All : visitor {{ {fields} }} {main}"
    assert semantics.run_source(to_fj(check(parse(text)))) == "new visitor()"


def test_names_are_kept_where_they_can_be():
    names = ["class", "class_", "x'", "x_", "Object", "λ", "x²", "a", "A", "Main"]
    spelt = ["class_2", "class_", "x__", "x_", "Object_"]
    assert [*Spelling(names, ["Object"]).of.values()] == [*spelt, "λ", "xu00b2", "a", "A", "Main"]
    in_files = ["u03bb", "xu00b2", "a", "A_", "Main_"]
    assert [*FileSpelling(names, ["Object"]).of.values()] == [*spelt, *in_files]


def test_deep_source_and_deep_recursion():
    text = f"{PEANO} Two : visitor {{ a; b; }} new Two[{numeral(20_000)}, {power_of_two(11)}]"
    first, second = ("new S(" * n + "new Z()" + ")" * n for n in (20_000, 2**11))
    assert semantics.run_source(to_fj(check(parse(text)))) == f"new Two({first}, {second})"
