"""Section 3's theorems, against the rules as the paper writes them."""

from dataclasses import replace
from itertools import islice, product

from hypothesis import assume, given
from hypothesis import strategies as st

from tests.visicalc.strategies import checked_programs, programs
from visicalc.checker import check
from visicalc.diagnostics import StaticError
from visicalc.parser import parse
from visicalc.printer import print_program
from visicalc.semantics import Reduction, Value, as_expression, plug, substitute
from visicalc.syntax import ROOT, Acceptor, Creation, Invocation, Variable

NO_MATCH = "•"


class Rules:
    """Each lookup gives the conclusions of all its derivations, so it could give none or two."""

    def __init__(self, program):
        self.parents = {c.name.text: c.parent.text for c in program.classes}
        self.own_fields = {c.name.text: [f.text for f in c.fields] for c in program.classes}
        self.methods = {c.name.text: c.methods for c in program.classes}

    def fields(self, t):
        if t == ROOT:  # Rule 7
            return []
        return self.own_fields[t] + self.fields(self.parents[t])  # Rule 8

    def match(self, t1, t2):
        own = [(m.accepts.text, m.body) for m in self.methods.get(t1, ())]
        own += [(ROOT, Acceptor())] * (t1 == ROOT)
        found = [(t1, t, body) for t, body in own if t == t2]  # Rule 9
        if t1 != ROOT and all(t != t2 for t, _ in own):  # Rule 10
            found += self.match(self.parents[t1], t2)
        if t1 == ROOT and t2 != ROOT:  # Rule 11
            found.append(NO_MATCH)
        return found

    def find_method(self, t1, t2):
        found = [each for each in self.match(t1, t2) if each != NO_MATCH]  # Rule 12
        if t2 != ROOT and NO_MATCH in self.match(t1, t2):  # Rule 13
            found += self.find_method(t1, self.parents[t2])
        return found

    def checks(self, current, e):
        """`current` is a class, or None for the empty environment."""
        match e:
            case Variable(x):  # Rule 14
                return current is not None and x in self.fields(current)
            case Invocation(e1, e2):  # Rule 15
                return self.checks(current, e1) and self.checks(current, e2)
            case Acceptor():  # Rule 16
                return current is not None
            case Creation(t, es):  # Rule 17
                fits = len(es) == len(self.fields(t.text))
                return fits and all(self.checks(current, each) for each in es)

    def program_checks(self, main):
        """Rules 18-20."""
        methods = [(t, method) for t, methods in self.methods.items() for method in methods]
        return self.checks(None, main) and all(self.checks(t, m.body) for t, m in methods)

    def step(self, e):
        """Rule 6 at the leftmost innermost invocation, or None for a value."""
        parts = [e.visitor, e.acceptor] if isinstance(e, Invocation) else list(e.arguments)
        for index, part in enumerate(parts):
            if reduced := self.step(part):
                parts[index] = reduced
                return rebuilt(e, parts)
        if isinstance(e, Creation):
            return None
        t1, t2 = e.visitor.class_name.text, e.acceptor.class_name.text
        [(_, _, body)] = self.find_method(t1, t2)
        values = dict(zip(map(Variable, self.fields(t1)), e.visitor.arguments, strict=True))
        return substituted(body, {Acceptor(): e.acceptor, **values})


def rebuilt(e, parts):
    return Invocation(*parts) if isinstance(e, Invocation) else replace(e, arguments=tuple(parts))


def substituted(e, values):
    if isinstance(e, Variable | Acceptor):
        return values[e]
    parts = [e.visitor, e.acceptor] if isinstance(e, Invocation) else e.arguments
    return rebuilt(e, [substituted(part, values) for part in parts])


def subterms(e):
    yield e
    for part in (
        (e.visitor, e.acceptor) if isinstance(e, Invocation) else getattr(e, "arguments", ())
    ):
        yield from subterms(part)


def some_value(program, name):
    """A value whose class depends on `name`."""
    classes = list(program.classes.values())
    cls = classes[len(name) % len(classes)]
    return Value(cls, (Value(classes[0], ()),) * len(cls.fields))


@st.composite
def damaged_programs(draw):
    """A well-typed program in which a part of one body has become part of some other."""
    program = draw(programs())
    bodies = [program.main, *[method.body for cls in program.classes for method in cls.methods]]
    parts = [e for body in bodies for e in subterms(body)]
    old, new = draw(st.sampled_from(parts)), draw(st.sampled_from(parts))
    if isinstance(new, Creation) and draw(st.booleans()):
        new = replace(new, arguments=new.arguments[1:])

    def damaged(e):
        if e is old or isinstance(e, Variable | Acceptor):
            return new if e is old else e
        inner = [e.visitor, e.acceptor] if isinstance(e, Invocation) else e.arguments
        return rebuilt(e, [damaged(part) for part in inner])

    classes = [
        replace(cls, methods=tuple(replace(m, body=damaged(m.body)) for m in cls.methods))
        for cls in program.classes
    ]
    return replace(program, classes=tuple(classes), main=damaged(program.main))


def is_accepted(program):
    try:
        check(program)
    except StaticError:
        return False
    return True


def first_terms(reduction):
    """The whole term after each of the first steps. More could grow exponentially."""
    steps = islice(reduction.steps(), 10)
    return [as_expression(plug(step.context, step.contractum)) for step in steps]


@given(checked_programs())
def test_rules_7_and_8_own_fields_come_first(program):
    rules = Rules(program.syntax)
    for name, cls in program.classes.items():
        assert list(cls.fields) == rules.fields(name)


@given(programs())
def test_lemmas_3_1_to_3_4_on_the_rules_alone(program):
    rules = Rules(program)
    for visitor, acceptor in product([ROOT, *rules.parents], repeat=2):
        matches, methods = rules.match(visitor, acceptor), rules.find_method(visitor, acceptor)
        matched = [each for each in matches if each != NO_MATCH]
        assert len(methods) >= 1  # Lemma 3.1
        assert len(matched) <= 1  # Lemma 3.2
        assert (NO_MATCH in matches) == (not matched)  # Lemma 3.3
        assert len(methods) <= 1  # Lemma 3.4


@given(checked_programs())
def test_theorem_3_5_exactly_one_method_is_found(program):
    rules = Rules(program.syntax)
    for visitor, acceptor in product(program.classes.values(), repeat=2):
        choice = visitor.dispatch(acceptor)
        ours = (choice.owner.name, choice.accepted.name, choice.method.body)
        assert rules.find_method(visitor.name, acceptor.name) == [ours]


@given(damaged_programs())
def test_rules_14_to_20_are_what_the_checker_accepts(program):
    assert is_accepted(program) == Rules(program).program_checks(program.main)


@given(checked_programs())
def test_lemma_3_6_substitution_keeps_a_body_well_typed(program):
    rules = Rules(program.syntax)
    for cls in program.classes.values():
        values = {name: some_value(program, name) for name in (*cls.fields, "acceptor")}
        for method in cls.methods.values():
            assert rules.checks(cls.name, method.body)
            assert rules.checks(None, as_expression(substitute(method.body, values)))


@given(checked_programs())
def test_theorem_3_7_preservation(program):
    rules, terms = Rules(program.syntax), first_terms(Reduction(program))
    assert terms
    assert all(rules.checks(None, term) for term in terms)


@given(checked_programs())
def test_lemma_3_9_a_closed_term_stays_closed(program):
    for term in first_terms(Reduction(program)):
        assert not any(isinstance(e, Variable | Acceptor) for e in subterms(term))


@given(checked_programs())
def test_theorem_3_8_progress_by_rule_6(program):
    rules, reduction, term = Rules(program.syntax), Reduction(program), program.syntax.main
    terms = first_terms(reduction)
    for reduced in terms:
        assert rules.step(term) == reduced
        term = reduced
    if len(terms) < 10:
        assert rules.step(term) is None
        assert as_expression(reduction.result) == term


@given(damaged_programs())
def test_theorem_3_10_what_checks_does_not_go_wrong(program):
    assume(is_accepted(program))
    rules, term = Rules(program), program.main
    for _ in range(10):
        if not (reduced := rules.step(term)):
            assert all(isinstance(e, Creation) for e in subterms(term))
            break
        term = reduced


@given(programs())
def test_printing_then_parsing_gives_the_same_tree(program):
    assert parse(print_program(program)) == program
