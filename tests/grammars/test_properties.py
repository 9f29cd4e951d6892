"""The translator, the evaluator and the machine against definitions written in Python."""

import itertools

from hypothesis import example, given, settings
from hypothesis import strategies as st

# An expression is a number, or a list of expressions with operators between them.
expressions = st.recursive(
    st.integers(0, 12),
    lambda inner: st.builds(
        lambda first, rest: [first, *itertools.chain(*rest)],
        inner,
        st.lists(st.tuples(st.sampled_from("+-*/"), inner), max_size=5),
    ),
    max_leaves=12,
)

# For each variant, the operators from the loosest, and whether they group to the left.
LEVELS = [
    [("+-", True), ("*/", False)],
    [("+-", False), ("*/", False)],
    [("+-", True), ("*/", True)],
    [("*/", False), ("+-", True)],
]
OPERATIONS = {"+": int.__add__, "-": int.__sub__, "*": int.__mul__, "/": int.__floordiv__}


def text_of(expression):
    if isinstance(expression, list):
        return "(" + " ".join(map(text_of, expression)) + ")"
    return str(expression)


def value_of(expression, variant):
    if isinstance(expression, int):
        return expression
    for operators, to_the_left in LEVELS[variant]:
        if places := [i for i in range(1, len(expression), 2) if expression[i] in operators]:
            at = places[-1 if to_the_left else 0]
            left, right = expression[:at], expression[at + 1 :]
            return OPERATIONS[expression[at]](value_of(left, variant), value_of(right, variant))
    return value_of(expression[0], variant)


@given(expressions)
@example([1, "/", 2, "/", 3])
def test_machine_and_evaluator_agree_with_arithmetic(library, expression):
    text = text_of(expression)
    for variant in range(4):
        evaluated, run = library.evaluatedAndRun(text, variant)
        assert evaluated == run
        try:
            assert evaluated == value_of(expression, variant)
        except ZeroDivisionError:
            assert (evaluated.message, text[evaluated.offset]) == ("division by zero", "/")


LONGEST = 4
TEXTS = ["".join(t) for n in range(LONGEST + 1) for t in itertools.product("ab", repeat=n)]

phrases = st.recursive(
    st.tuples(st.just("literal"), st.sampled_from("ab"))
    | st.tuples(st.just("rule"), st.sampled_from("ST")).map(
        lambda call: ("sequence", ("literal", "a"), call)
    )
    | st.just(("rule", "T")),
    lambda inner: (
        st.tuples(st.sampled_from(["optional", "repetition"]), inner)
        | st.builds(
            lambda tag, parts: (tag, *parts),
            st.sampled_from(["sequence", "choice"]),
            st.lists(inner, min_size=1, max_size=3),
        )
    ),
    max_leaves=6,
)


def joined(lefts, rights):
    return {left + right for left in lefts for right in rights if len(left + right) <= LONGEST}


def sentences(phrase, known):
    match phrase:
        case ("literal", text):
            return {text}
        case ("rule", name):
            return known[name]
        case ("choice", *parts):
            return set().union(*(sentences(part, known) for part in parts))
        case ("optional", part):
            return {""} | sentences(part, known)
        case ("repetition", part):
            return sentences(("sequence", *[("optional", part)] * LONGEST), known)
    found = {""}
    for part in phrase[1:]:
        found = joined(found, sentences(part, known))
    return found


def language_of(rules):
    known = {name: set() for name, _ in rules}
    while (wider := {name: sentences(phrase, known) for name, phrase in rules}) != known:
        known = wider
    return known[rules[0][0]]


A, B = ("literal", "a"), ("literal", "b")


@settings(max_examples=settings().max_examples // 2)
@given(phrases, phrases)
@example(("sequence", ("repetition", A), A, ("optional", B), B), A)
@example(("choice", ("sequence", A, ("rule", "S"), A), ("rule", "T")), ("optional", B))
def test_any_grammar_takes_exactly_its_language_or_has_a_defect(library, start, other):
    rules = [("S", start), ("T", other)]
    grammar = library.grammarOf(rules)
    if defect := library.defect(grammar):
        assert "left recursion: T -> T" in defect or "repeats something" in defect
        return
    language = language_of(rules)
    expected = [list(text) if text in language else False for text in TEXTS]
    assert library.translations(grammar, TEXTS) == expected
    assert library.methodsAgree(grammar, sorted(language))
    assert library.translations(library.reread(grammar), sorted(language)) == [
        list(text) for text in sorted(language)
    ]
