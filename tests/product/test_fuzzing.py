"""Whatever is done to one of our examples, the outcome is a result or a diagnostic.

`PERIPATON_EXAMPLES=20000 pytest tests/product/test_fuzzing.py` tries at length.
"""

import random
import re

import pytest
from hypothesis import settings

from tests.support import ROOT, cli

RUN = ["run", "--max-steps", 300]
COMMON = [RUN, [*RUN, "--engine", "reference"], ["check"]]
CALCULUS = [["step", "--max-steps", 20], ["dispatch"], ["translate", "--to", "python"]]
CALCULUS += [["translate", "--to", "java", "--optimize"]]
COMMANDS = {
    ".vc": [*COMMON, *CALCULUS, ["fmt"]],
    ".per": [*COMMON, *CALCULUS, ["fmt"], ["lower", "--remove", "lets"]],
    ".lam": [*COMMON, *CALCULUS, ["lambda", "--max-steps", 300]],
    ".fj": COMMON,
}
ODDITIES = [*"()[]{}<>,;:.\"'\\=-\0\r\t“λ\u00a0\u0301\ufeff", "/*", "//", "->", "1e999", "\\u"]


def mutate(text, chance):
    words = re.findall(r"\w+|\s+|.", re.sub(r"(?m)^(//|--).*", "", text))
    for _ in range(chance.choice([1, 1, 1, 2, 4])):
        start = chance.randrange(len(words) + 1)
        alike = [word for word in words if word.isalnum() == "".join(words[start:][:1]).isalnum()]
        elsewhere = chance.randrange(len(words) + 1)
        length, replacement = chance.choice(
            [
                (chance.randint(1, 3), []),
                (len(words), []),
                (0, [chance.choice(ODDITIES)]),
                (0, words[elsewhere : elsewhere + chance.randint(1, 9)]),
                *[(1, [chance.choice(alike or ODDITIES)])] * 4,
            ]
        )
        words[start : start + length] = replacement
    return "".join(words)


@pytest.mark.parametrize("suffix", COMMANDS)
def test_mutated_examples(suffix, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    paths = sorted(
        p for f in ("examples", "tests/programs") for p in (ROOT / f).rglob(f"*{suffix}")
    )
    texts = [path.read_text("utf-8") for path in paths]
    samples = [text for text in texts if len(text) < 3000 and "import" not in text]
    chance, statuses = random.Random(suffix), set()
    for _ in range(settings().max_examples * 3):
        text, command = mutate(chance.choice(samples), chance), chance.choice(COMMANDS[suffix])
        (tmp_path / f"fuzz{suffix}").write_bytes(text.encode())
        status, _, stderr = cli(*command, f"fuzz{suffix}")
        statuses.add(status)
        assert status in (0, 1, 3), (command, text)
        report = re.search(r"^(fuzz\.\w+|<\w+>\S*)(:\d+:\d+)?: error: ", stderr, re.MULTILINE)
        assert status == 0 or report, text
    assert statuses >= {0, 1}
