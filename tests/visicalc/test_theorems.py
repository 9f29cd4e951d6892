"""Section 3's theorems, against the rules as the paper writes them."""

from dataclasses import replace
from itertools import islice, product

from hypothesis import given

from tests.visicalc.strategies import checked_programs, programs
from visicalc.checker import check
from visicalc.parser import parse
from visicalc.printer import print_program
from visicalc.semantics import Reduction, as_expression, plug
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


def first_terms(reduction):
    """The whole term after each of the first steps. More could grow exponentially."""
    steps = islice(reduction.steps(), 10)
    return [as_expression(plug(step.context, step.contractum)) for step in steps]


@given(checked_programs())
def test_rules_7_and_8_own_fields_come_first(program):
    rules = Rules(program.syntax)
    for name, cls in program.classes.items():
        assert list(cls.fields) == rules.fields(name)


@given(checked_programs())
def test_theorem_3_5_exactly_one_method_is_found(program):
    rules = Rules(program.syntax)
    for visitor, acceptor in product(program.classes.values(), repeat=2):
        choice = visitor.dispatch(acceptor)
        ours = (choice.owner.name, choice.accepted.name, choice.method.body)
        assert len(rules.match(visitor.name, acceptor.name)) == 1  # Lemmas 3.2 and 3.3
        assert rules.find_method(visitor.name, acceptor.name) == [ours]


@given(checked_programs())
def test_theorem_3_7_preservation(program):
    terms = first_terms(Reduction(program))
    assert terms
    for term in terms:
        # With no current class, only a closed term checks: Lemmas 3.6 and 3.9.
        assert check(replace(program.syntax, main=term)).syntax.main is term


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


@given(programs())
def test_printing_then_parsing_gives_the_same_tree(program):
    assert parse(print_program(program)) == program
