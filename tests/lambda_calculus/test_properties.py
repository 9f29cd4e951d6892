"""The translation and the normaliser against reducers that work by substitution."""

from hypothesis import given, reject, settings

import visicalc
from tests.lambda_calculus.oracles import GaveUp, Reducer, files, read, terms
from tests.support import ENGINES, cli
from translators.lambda_calculus.definitions import read_file
from translators.lambda_calculus.delaying import DelayingTranslator, support_classes
from translators.lambda_calculus.normaliser import normal_forms
from translators.lambda_calculus.parser import parse
from translators.lambda_calculus.printer import print_term
from translators.lambda_calculus.translation import translate_source
from visicalc import syntax as vc
from visicalc.limits import Limits
from visicalc.source import Source

FREE = ("x", "x1", "free")


def reduced(text, strategy):
    """The result and its number of steps. Rejects a term that takes too long."""
    reducer = Reducer()
    try:
        return getattr(reducer, strategy)(read(text)), reducer.steps
    except GaveUp:
        reject()


def term_of(expr, program, fields=None, depth=0):
    """A printed visitor as a nameless term. `fields` gives closed terms, or binders' depths."""

    def held(part):
        if isinstance(part, vc.Creation):
            return term_of(part, program)
        return fields[getattr(part, "name", "acceptor")]

    if isinstance(expr, vc.Invocation):
        parts = (expr.visitor, expr.acceptor)
        return "apply", *[term_of(part, program, fields, depth) for part in parts]
    if isinstance(expr, vc.Creation):
        [cls] = [each for each in program.classes if each.name == expr.class_name]
        inside = {f.text: held(a) for f, a in zip(cls.fields, expr.arguments, strict=True)}
        body = cls.methods[0].body
        return "lambda", term_of(body, program, {**inside, "acceptor": depth}, depth + 1)
    return depth - 1 - held(expr) if isinstance(held(expr), int) else held(expr)


@given(terms(FREE))
def test_printing_then_parsing_gives_the_same_term(term):
    assert parse(print_term(term)) == (term,)


@given(terms(FREE))
def test_no_parentheses_can_be_dropped(term):
    text, opened = print_term(term), []
    for index, character in enumerate(text):
        if character == "(":
            opened.append(index)
        elif character == ")":
            start = opened.pop()
            assert parse(text[:start] + text[start + 1 : index] + text[index + 1 :]) != (term,)


@given(terms().map(print_term))
def test_the_translation_agrees_with_evaluation_by_value_step_for_step(text):
    expected, steps = reduced(text, "by_value")
    program = translate_source(Source(text))
    for engine in ENGINES:
        run = ["run", "--engine", engine, "--from", "lambda", "-e", text, "--max-steps"]
        assert term_of(visicalc.parse(cli(*run, steps).stdout).main, program) == expected
        assert steps == 0 or cli(*run, steps - 1).status == 3
    command = ["lambda", "--by-value", "-e", text, "--max-steps"]
    assert read(cli(*command, steps).stdout) == expected
    assert steps == 0 or cli(*command, steps - 1).status == 3


@given(files())
def test_the_translation_reads_back_as_visicalc_that_checks(text):
    program = translate_source(Source(text))
    assert visicalc.check(visicalc.parse(visicalc.print_program(program))).syntax == program


@given(files())
def test_by_value_a_definition_means_its_term(text):
    value, _ = reduced(text, "by_value")
    [printed] = normal_forms(Source(text), Limits(10_000), by_value=True)
    # A definition that was evaluated once may show in the closure as its value.
    try:
        assert Reducer().normal_order(read(printed)) == Reducer().normal_order(value)
    except GaveUp:
        reject()


@settings(max_examples=settings().max_examples * 2)
@given(terms(FREE).map(print_term) | files(FREE))
def test_the_normaliser_agrees_with_normal_order_in_no_more_steps(text):
    expected, steps = reduced(text, "normal_order")
    [printed] = normal_forms(Source(text), Limits(steps))
    assert read(printed) == expected
    assert list(normal_forms(Source(printed), Limits(0))) == [printed]


def test_the_delaying_translation_is_plain_visicalc(engine):
    file = read_file(Source(r"K = \x y.x; K (K f omega a) ((\x.x x) \x.x x) b"))
    translator = DelayingTranslator(file, file.terms)
    main = translator.translate(file.terms[0])
    text = visicalc.print_program(vc.Program((*translator.classes, *support_classes()), main))
    f, a, b = (f"new {translator.free_variables[name].text}[]" for name in "fab")
    outcome = cli("run", "--engine", engine, "--from", "visicalc", "-e", text)
    assert outcome == (0, f"new Stuck[new Stuck[{f}, {a}], {b}]\n", "")
