"""Interpreted and compiled runs agree with each other and with an independent semantics."""

import re

from hypothesis import given, reject, settings
from hypothesis import strategies as st

from tests.partial_evaluation.oracle import TooLarge, expected_of
from tests.partial_evaluation.programs import random_program, text_of
from tests.partial_evaluation.support import WAYS, outcome
from tests.support import ROOT

NUMBERS = [n * 7 % 11 - 4 for n in range(60)]
EXAMPLES = ROOT / "examples" / "partial_evaluation"


@settings(max_examples=settings().max_examples // 4)
@given(st.randoms(use_true_random=True), st.booleans())
def test_all_ways_agree_with_the_oracle(random, commas):
    program = random_program(random)
    try:
        output, cause = expected_of(program, NUMBERS)
    except TooLarge:
        reject()
    text = text_of(program, commas=commas)
    outcomes = [outcome(way, text, " ".join(map(str, NUMBERS))) for way in WAYS]
    for status, stdout, stderr in outcomes:
        assert (status, stdout) == (int(cause is not None), output), f"{text}\n{stderr}"
        assert (cause or "") in stderr
    assert len({each.stderr.partition("\n")[0] for each in outcomes}) == 1


def mutated(text, random):
    tokens = re.findall(r"\w+|:=|->|\S", re.sub("//.*", "", text))
    strangers = ["/*", "“", "1e999", "\0", "Func", "true", "1.5", "=>", "λ"]
    for _ in range(random.randint(1, 2)):
        start = random.randrange(len(tokens))
        replacement = random.choices(tokens + strangers, k=random.randrange(2))
        tokens[start : start + random.randrange(2)] = replacement
    return " ".join(tokens)


@given(st.sampled_from(sorted(EXAMPLES.glob("*.alg"))), st.randoms(use_true_random=True))
def test_a_mutated_program_compiles_or_gets_a_diagnostic(path, random):
    status, _, stderr = outcome("listed", mutated(path.read_text("utf-8"), random))
    assert status == 0 or re.match(r"p\.alg:1:\d+: error: ", stderr)


@given(st.randoms(use_true_random=True))
def test_a_mutated_term_is_residualised_or_gets_a_diagnostic(random):
    text = mutated((EXAMPLES / "power.tdpe").read_text("utf-8"), random)
    status, _, stderr = outcome("residualized", text)
    assert status == 0 or re.match(r"<inline>:1:\d+: error: ", stderr)
