"""The page as a whole: a first visit, links, the keyboard, themes and a phone's width."""

import base64
import zlib
from http.server import SimpleHTTPRequestHandler

import pytest
from playwright.sync_api import expect

from playground.serve import DIST, serving
from tests.browser.driver import Playground


def link(address, language, text):
    """As the guide tells a script to make one."""
    code = base64.urlsafe_b64encode(zlib.compress(text.encode())).decode()
    return f"{address}#language={language}&code={code}"


def test_a_first_visit_shows_progress_and_runs_with_one_click(visit, address):
    site = visit()
    site.page.goto(address)
    expect(site("#progress")).to_be_visible()
    assert "CanRoll" in site.marked("token-class")
    site("#run").click()
    assert site.finished().text_content() == "new Yes[]\n"
    expect(site("#progress")).to_be_hidden()


def test_a_shared_link_runs_nothing_until_asked(site, visit):
    site.write("lambda", text := "-- λ, & and # 😀\nPLUS 2 3")
    site("[data-flag=prelude]").check()
    site.show()
    site("#result").select_option("number")
    site("#share").click()
    expect(site("#status")).to_have_text("Link copied")
    shared = site.clipboard()

    reader = visit()
    reader.page.goto(shared)
    expect(reader("#notice")).to_contain_text("Nothing runs")
    expect(reader("#status")).to_have_text("Ready")
    assert reader.text() == text
    assert "Press Run" in reader.show("step").text_content()
    assert "Press Run" in reader.show().text_content()
    reader("#run").click()
    assert reader.finished().text_content() == "5\n"


def test_a_link_replaces_the_text_in_a_way_that_undo_takes_back(site, address):
    site.write("peripaton", "1 + 2")
    site.page.goto(link(address, "peripaton", "3 + 4"))
    expect(site("#editor .cm-content")).to_have_text("3 + 4")
    site("#editor .cm-content").press("ControlOrMeta+z")
    assert site.text() == "1 + 2"
    site("#run").click()


@pytest.mark.parametrize("damage", ["cut short", "unknown language", "too large"])
def test_a_bad_link_leaves_the_text_alone(site, address, damage):
    site.write("peripaton", "1 + 2")
    site.page.goto(
        {
            "cut short": link(address, "peripaton", "3 + 4 + 5 + 6")[:-8],
            "unknown language": link(address, "constructor", "3"),
            "too large": link(address, "peripaton", " " * 2**21),
        }[damage]
    )
    expect(site("#notice")).to_contain_text("could not be read")
    assert site.text() == "1 + 2"


def test_the_text_and_the_theme_outlast_a_reload(visit, address):
    site = visit(color_scheme="dark")
    site.page.goto(address)

    def is_dark():
        colour = site.page.evaluate("getComputedStyle(document.body).backgroundColor")
        return int(colour.removeprefix("rgb(").split(",")[0]) < 128

    assert is_dark()
    site("#theme").click()
    site.write("lambda", "a b")
    site.page.reload()
    expect(site("#editor .cm-content")).to_have_text("a b")
    assert not is_dark()


def test_the_keyboard_alone_runs_and_steps(site):
    site.example("visicalc", "A first dispatch")
    site.show()
    site.write("visicalc", text := "A : visitor { (A -> new A[]) }\n(new A[] new A[])")
    press = site.page.keyboard.press
    press("ControlOrMeta+Enter")
    assert site.finished().text_content() == "new A[]\n"
    assert site.text() == text
    press("Tab")
    expect(site("#run-tab")).to_be_focused()
    press("ArrowRight")
    site.finished("step")
    press("Tab")
    press("ArrowRight")
    expect(site("#step-count")).to_have_text("2 / 2")


def test_nothing_overflows_a_phone(visit, address):
    site = visit(viewport={"width": 320, "height": 640}, is_mobile=True, has_touch=True)
    site.page.goto(address)
    site.example("peripaton", "Derivatives")
    for pane in ("run", "step", "dispatch", "translate"):
        expect(site.show(pane)).to_be_in_viewport(ratio=0.99)
        assert site.page.evaluate("document.documentElement.scrollWidth") == 320
        for control in site("button:visible, select:visible, input:visible").all():
            expect(control).to_be_in_viewport(ratio=0.99, timeout=2000)


def test_it_works_in_a_folder_of_a_host_that_does_not_know_webassembly(browser, monkeypatch):
    types = SimpleHTTPRequestHandler.extensions_map
    monkeypatch.setitem(types, ".wasm", "application/octet-stream")
    with serving(DIST.parent) as address:
        site = Playground(browser, address)
        with site.page.context:
            site.page.goto(f"{address}{DIST.name}/")
            assert site.show().text_content() == "new Yes[]\n"
