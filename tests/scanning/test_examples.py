"""The examples in Python and TOML under examples/adaptive/."""

import json
import sys
import tomllib
from pathlib import Path

from tests.support import ROOT, cli, process

EXAMPLES = ROOT / "examples/adaptive"
FAULTS = Path(__file__).with_name("faults.txt")


def test_each_lint_rule_finds_its_fault_and_nothing_else():
    lines = enumerate(FAULTS.read_text("utf-8").splitlines(), 1)
    expected = [
        (number, rule) for number, line in lines for rule in line.partition("  # ")[2].split()
    ]
    _, output, errors = cli("scan", "--config", EXAMPLES / "lint.toml", "--format=json", FAULTS)
    found = [(each["line"], each["rule"]) for each in map(json.loads, output.splitlines())]
    assert (found, errors) == (expected, "")
    rules = tomllib.loads((EXAMPLES / "lint.toml").read_text("utf-8"))["tool"]["peripaton"]["scan"]
    assert {rule for _, rule in found} == set(rules["rules"])


def test_the_codemod(folder, write):
    unchanged = (
        "self.assertEqual(*pair); self.assertIn(a, container=b); x = self.assertIs(a, b)\n"
        "other.assertEqual(a, b)\nself.assertEqual(a,  # why\n  b)\n"
    )
    before = "self.assertIn(a or b, c.d, 'why');  f()  # Kept.\nself.assertEqual(a\n  .b, [1])\n"
    after = "assert (a or b) in c.d, 'why';  f()  # Kept.\nassert (a\n  .b) == [1]\n"
    write({"a.py": before + unchanged, "b.py": unchanged})
    outcome = process(sys.executable, EXAMPLES / "codemod.py", "a.py", "b.py")
    assert outcome == (0, "rewrote a.py\n", "")
    assert (folder / "a.py").read_text("utf-8") == after + unchanged


def test_the_company():
    assert process(sys.executable, EXAMPLES / "company.py") == (0, "75.0\n", "")
