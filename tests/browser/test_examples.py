"""Every example gives in the browser what it gives on the command line."""

import json
import re

import pytest

from peripaton.languages import language_of
from tests.support import ROOT, cli

EXAMPLES = json.loads((ROOT / "playground" / "examples.json").read_text("utf-8"))


@pytest.mark.parametrize("example", EXAMPLES, ids=lambda each: each["title"])
def test_example(site, example):
    file = ROOT / "playground" / example["file"]
    language = language_of(file.name)
    site.example(language.name if language else "python", example["title"])
    if not language:
        printed = cli("traverse", example["specification"], file).stdout
        rows = site.show("traverse").locator("li")
        shown = [tuple(row.locator("span").all_text_contents()[:2]) for row in rows.all()]
        assert shown == re.findall(r"\.py:(\d+:\d+): (\w+):", printed) != []
        return
    command = ["lambda"] if language.notation else ["run"]
    command += ["--as", example["result"]] if "result" in example else []
    assert cli(*command, file) == (0, site.show().text_content(), "")


@pytest.mark.parametrize("target", ["visicalc", "fj", "java", "python"])
def test_translation(site, target):
    site.example("lambda", "Parity")
    site.show("translate")
    site("#target").select_option(target)
    body = site.finished("translate")
    site("#copy-translation").click()
    expected = cli("translate", "--to", target, ROOT / "examples" / "parity.lam").stdout
    assert site.clipboard() == expected
    assert "cla0" in body.locator(".token-class").all_text_contents()
