"""Casts, and the soundness theorems of Igarashi, Pierce and Wadler."""

from collections import Counter
from dataclasses import replace

import pytest
from hypothesis import given
from hypothesis import strategies as st

from tests.featherweight_java.programs import typed_programs
from tests.featherweight_java.test_translation import as_syntax, is_value, with_parts
from translators.featherweight_java.checker import check, diagnose
from translators.featherweight_java.parser import parse
from translators.featherweight_java.printer import print_expression, print_program
from translators.featherweight_java.semantics import FeatherweightReduction, parts, run_source
from translators.featherweight_java.syntax import Cast, FieldAccess, MethodCall
from visicalc.diagnostics import RunError, StaticError
from visicalc.source import Source
from visicalc.syntax import Variable

PAIRS = """
class A extends Object { A() { super(); } }
class B extends Object { B() { super(); } }
class Pair extends Object {
    Object fst;
    Object snd;
    Pair(Object fst, Object snd) { super(); this.fst=fst; this.snd=snd; }
    Pair setfst(Object newfst) { return new Pair(newfst, this.snd); }
}
"""


@pytest.mark.parametrize(
    ("text", "grouped"),
    [
        ("(A) x.f", "(A) (x.f)"),
        ("(A)(B)x", "(A) ((B) x)"),
        ("(A)(x).f", "(A) (x.f)"),
        ("(a).f", "a.f"),
        ("( /* to */ A ) this", "(A) this"),
        ("x.m((A) y, (B) z)", "x.m(((A) y), ((B) z))"),
    ],
)
def test_casts_group_as_in_java(text, grouped):
    assert parse(text) == parse(grouped)
    assert parse(print_program(parse(text))) == parse(text)


@pytest.mark.parametrize("text", ["((A)) x", "(this) x", "(a.B) x", "(new A()) x"])
def test_only_a_name_makes_a_cast(text):
    with pytest.raises(StaticError):
        parse(text)


@pytest.mark.parametrize(
    ("main", "value"),
    [
        ("new Pair(new A(), new B()).setfst(new B())", "new Pair(new B(), new B())"),
        ("((Pair)new Pair(new Pair(new A(), new B()), new A()).fst).snd", "new B()"),
        ("((Pair) (new Pair(new Pair(new A(),new B()), new A()).fst)).snd", "new B()"),
        ("(Pair)new Pair(new A(), new B())", "new Pair(new A(), new B())"),
        ("(Object)new A()", "new A()"),
    ],
)
def test_the_examples_of_the_paper_and_the_textbook(main, value):
    assert diagnose(Source(PAIRS + main)) == []
    assert run_source(PAIRS + main) == value


@pytest.mark.parametrize(
    ("main", "warnings"), [("(A)(Object)new B()", []), ("(A)new B()", ["stupid-cast"])]
)
def test_a_cast_that_fails_checks_but_does_not_run(main, warnings):
    assert [each.code for each in diagnose(Source(PAIRS + main))] == warnings
    with pytest.raises(RunError, match="has class `B`, which is not a subclass of `A`") as caught:
        run_source(PAIRS + main)
    assert caught.value.diagnostics[0].place.text == "(A)"


def test_an_upcast_hides_members_but_does_not_change_the_value():
    with pytest.raises(StaticError, match="`Object` has no field `fst`"):
        run_source(PAIRS + "((Object) new Pair(new A(), new B())).fst")


def test_a_long_chain_of_casts():
    assert run_source(PAIRS + "(A) (Object) " * 5000 + "new A()") == "new A()"


def substituted(expr, values):
    if isinstance(expr, Variable):
        return values[expr.name]
    return with_parts(expr, [substituted(part, values) for part in parts(expr)])


class Textbook:
    """The paper's reduction relation, on syntax alone. It may reduce in any context."""

    def __init__(self, program):
        self.classes = {each.name.text: each for each in program.classes}

    def lineage(self, name):
        return [] if name == "Object" else [name, *self.lineage(self.classes[name].parent.text)]

    def contractum(self, expr):
        """None if `expr` is no redex."""
        subject = parts(expr)[0] if isinstance(expr, Cast | FieldAccess | MethodCall) else None
        if not hasattr(subject, "class_name"):
            return None
        lineage = self.lineage(subject.class_name.text)
        classes = [self.classes[name] for name in lineage]
        match expr:
            case Cast(target):
                return subject if target.text in [*lineage, "Object"] else None
            case FieldAccess(_, field):
                fields = [each.name for cls in reversed(classes) for each in cls.fields]
                return subject.arguments[fields.index(field)]
            case MethodCall(_, name, arguments):
                method = next(m for cls in classes for m in cls.methods if m.name == name)
                names = [each.name.text for each in method.parameters]
                values = dict(zip(names, arguments, strict=True), this=subject)
                return substituted(method.body, values)

    def successors(self, expr):
        if contractum := self.contractum(expr):
            yield contractum
        inner = parts(expr)
        for index, part in enumerate(inner):
            for reduced in self.successors(part):
                yield with_parts(expr, [*inner[:index], reduced, *inner[index + 1 :]])

    def by_value(self, expr):
        """The next term, from left to right. None for a value or a stuck term."""
        inner = parts(expr)
        for index, part in enumerate(inner):
            if not is_value(part):
                reduced = self.by_value(part)
                return reduced and with_parts(expr, [*inner[:index], reduced, *inner[index + 1 :]])
        return self.contractum(expr)


@given(typed_programs(stupid_casts=True), st.randoms(use_true_random=True))
def test_preservation_in_any_order_of_reduction(generated, random):
    program = parse(generated.text)
    checked = check(program)
    assert bool(checked.warnings) == generated.has_stupid_cast
    assert parse(print_program(program)) == program
    textbook, before = Textbook(program), checked.type
    for _ in range(10):
        if not (successors := list(textbook.successors(program.main))):
            break
        program = replace(program, main=random.choice(successors))
        after = check(program)
        assert after.type.is_subtype_of(after.table.classes[before.name])
        before = after.type


def plugged(layer, term):
    """The whole term that has `term` in the place of `layer`."""
    while layer := layer.outer:
        later = layer.parts[len(layer.evaluated) + 1 :]
        term = with_parts(layer.term, [*layer.evaluated, term, *later])
    return as_syntax(term)


def test_progress_by_value_as_the_textbook_has_it():
    """A well-typed term is a value, takes a step, or is stuck at a cast that fails."""
    endings = Counter()

    @given(typed_programs(stupid_casts=True))
    def reduce(generated):
        program = parse(generated.text)
        reduction, textbook = FeatherweightReduction(check(program)), Textbook(program)
        term, steps = program.main, reduction.redexes()
        for layer, contractum in steps:
            term = textbook.by_value(term)
            assert term == (contractum and plugged(layer, contractum))
            endings[type(layer.term).__name__] += 1
            if term is None:
                assert isinstance(layer.term, Cast)
                with pytest.raises(RunError, match="the cast fails"):
                    next(steps)
                endings["stuck"] += 1
                return
        assert is_value(term)
        assert print_expression(term) == run_source(generated.text)
        endings["value"] += 1

    reduce()
    assert (
        min(endings[each] for each in ("value", "stuck", "Cast", "FieldAccess", "MethodCall")) > 3
    )
