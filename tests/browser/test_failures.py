"""A run that goes wrong ends in a message, with the text kept and the next run working."""

import pytest
from playwright.sync_api import expect

ENDLESS = 'import io\ndef f = fn n -> (f n)\nlet _ = (print "started") in (f 0) end'


def test_stop(site):
    site.write("peripaton", ENDLESS)
    site.start()
    expect(site("#run-pane .printed")).to_have_text("started")
    site("#stop").click()
    assert site.finished().text_content() == "started\nStopped."
    site.assert_still_works(ENDLESS)


def test_runaway_recursion(site):
    site.write("peripaton", text := "def f = fn n -> 1 + (f n)\n(f 0)")
    assert "reached the depth limit" in site.show().text_content()
    site.assert_still_works(text)


def test_deep_recursion_and_a_long_list_are_within_reach(site):
    """Later Pyodides overflow the browser's stack when they free such a list."""
    text = "import lists\ndef to = fn n -> if n = 0 then [] else new Cons[n, (to n - 1)]\n"
    site.write("peripaton", text + "(length (to 1000000))")
    assert site.show().text_content() == "1000000\n"


@pytest.mark.parametrize("printed", ['"again"', "(repeated 12)"])
def test_endless_output(site, printed):
    repeated = 'def repeated = fn n -> if n = 0 then "x" else let s = (repeated n - 1) in s + s end'
    text = f"import io\n{repeated}\ndef f = fn s -> let _ = (print s) in (f s) end\n(f {printed})"
    site.write("peripaton", text)
    report = site.show().locator(".report")
    assert "limit on output" in report.text_content()
    expect(report).to_be_in_viewport()
    site.assert_still_works(text)


def test_a_crash_of_the_worker(site):
    """Python's own parser recurses in C over this sum, and overflows the browser's stack."""
    site.write("python", text := "+".join("a" * 20_000))
    site("#specification").fill("Name")
    assert "Python crashed" in site.show("traverse").text_content()
    site("#editor .cm-content").press("ControlOrMeta+a")
    site.page.keyboard.press("ControlOrMeta+c")
    assert site.clipboard() == text
    site.write("python", "a + b")
    assert site.show("traverse").locator("h2").text_content() == "2 matches"


def test_a_failed_download_is_reported_and_tried_again(visit, address):
    site = visit()
    site.page.context.route("**/*.wasm", lambda route: route.fulfill(status=404))
    site.page.goto(address)
    expect(site("#status")).to_contain_text("could not download pyodide.asm.wasm")
    assert "could not start" in site.show().text_content()
    site.page.context.unroute("**/*.wasm")
    site("#run").click()
    assert site.finished().text_content() == "new Yes[]\n"
