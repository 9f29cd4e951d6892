"""The editor and each pane."""

from playwright.sync_api import expect

MARKUP = "<img src=x onerror=alert(1)><b>bold</b>&amp;"


def test_typed_text_is_highlighted(site):
    site.write("peripaton", '"😀😀" + "x" // note\n')
    expect(site("#editor .token-comment")).to_have_text("// note")
    assert site.marked("token-literal") == '"😀😀""x"'


def test_a_mistake_is_underlined_as_one_types(site):
    site.write("visicalc", "// 😀\nPair : visitor {}\nnew Piar[]")
    expect(site("#editor .cm-lintRange-error")).to_have_text("Piar")
    site("#editor .cm-lintRange-error").hover()
    expect(site(".cm-tooltip-lint")).to_contain_text("did you mean `Pair`?")
    site.write("visicalc", "Pair : visitor {}\nnew Pair[]")
    expect(site("#editor .cm-lintRange-error")).to_have_count(0)


def test_a_warning_is_underlined_too(site):
    site.write("peripaton", "Circle : visitor { radius; }\ndef c = new Circle[1]\nc.radus")
    expect(site("#editor .cm-lintRange-warning")).to_contain_text("radus")


def test_a_failed_run_keeps_its_output_and_leads_to_its_place(site):
    site.write("peripaton", 'import io\nlet _ = (print "before") in\n  1 + 6 / 0 end')
    body = site.show()
    assert body.locator(".printed").text_content() == "before\n"
    assert body.locator(".headline").text_content().startswith("main.per:3:")
    assert "/" in site.marked("cm-lintRange-error")
    body.locator(".headline").click()
    expect(site("#editor .cm-content")).to_be_focused()
    assert site.page.evaluate("getSelection().toString()") == site.marked("cm-lintRange-error")


def test_steps_go_forward_and_back(site):
    site.example("visicalc", "A first dispatch")
    current = site.show("step").locator("[aria-current]")

    def shown():
        return current.locator("mark").text_content(), site.marked("lit-method")

    first = ("(new CanRoll[] new Square[])", "(Shape -> new No[])")
    assert shown() == first
    site("#step-forward").click()
    assert shown() == ("(new Not[] new No[])", "(No -> new Yes[])")
    site("#step-forward").click()
    assert current.text_content() == "value after 2 steps\nnew Yes[]\n"
    assert site.marked("lit-method") == ""
    site("#step-back").click()
    site.page.keyboard.press("ArrowLeft")
    assert shown() == first


def test_an_edit_puts_out_the_lights(site):
    site.example("visicalc", "A first dispatch")
    site.show("step")
    site("#editor .cm-content").press_sequentially("  ")
    site("#step-forward").click()
    assert site.marked("lit-method") == ""
    expect(site("#step-pane")).to_have_class("outdated")


def test_steps_of_the_other_languages(site):
    site.write("peripaton", "def f = visitor { (Int n -> n + 1) }\n(f 2)")
    assert site.show("step").locator("mark").text_content() == "(f 2)"
    assert (site.marked("lit-method"), site.marked("lit-call")) == ("(Int n -> n + 1)", "(f 2)")
    site.write("lambda", r"(\x.x) \y.y")
    assert site.show("step").locator(".source-term mark").text_content() == r"(\x.x) \y.y"
    assert r"\x.x" in site.marked("lit-method")
    site.example("fj", "Arithmetic")
    assert "R-Invk" in site.show("step").text_content()
    assert site.marked("lit-method").startswith("Zero times")


def test_an_endless_reduction_is_fetched_as_far_as_one_steps(site):
    site.write("lambda", r"(\x.x x) \x.x x")
    site.show("step")
    site("#step-slider").press("End")
    expect(site("#step-count")).to_have_text("499 / 499+")
    site("#step-forward").click()
    expect(site("[aria-current] h2")).to_have_text("step 500")


def test_dispatch_draws_the_hierarchy_and_explains_a_row(site):
    site.example("visicalc", "Asymmetric dispatch")
    body = site.show("dispatch")
    names = "visitor Shape Square Circle Red Blue Painter Decorator Results"
    assert body.locator("svg text").all_text_contents() == names.split()
    body.locator("tr", has_text="ambiguous if symmetric").click()
    assert "Painter has a method for Square" in body.locator(".search").text_content()
    assert body.locator(".visitor-start text").text_content() == "Decorator"
    assert body.locator(".visitor-ancestor text").text_content() == "Painter"
    assert body.locator(".acceptor-start text").text_content() == "Square"
    assert site.marked("lit-method") == "(Square -> new Red[])"
    site.page.keyboard.press("ArrowDown")
    assert site.marked("lit-method") == "(Shape -> new Blue[])"


def test_dispatch_without_classes(site):
    site.write("peripaton", "1")
    assert "no classes but the root" in site.show("dispatch").text_content()


def test_a_traversal_marks_its_matches(site):
    site.write("python", "f('😀')\nwhile é:\n    x = '😀' + g(1)\n")
    site("#specification").fill("While . Call")
    site("#specification").press("Enter")
    assert site.finished("traverse").locator("h2").text_content() == "1 match"
    assert site.marked("lit-match") == "g(1)"
    site("#specification").fill("While . Cal")
    assert "did you mean `Call`?" in site.show("traverse").text_content()
    assert site.marked("lit-match") == ""


def test_markup_stays_text(site):
    site.write(
        "peripaton",
        f'import errors\nimport io\nlet _ = (print "{MARKUP}") in\n(raise "{MARKUP}") end',
    )
    assert site.show().locator(".printed").text_content() == f"{MARKUP}\n"
    assert MARKUP in site("#run-pane .headline").text_content()
    assert MARKUP in site.show("step").text_content()
    site.write("peripaton", f'def f = visitor {{ (Int -> "{MARKUP}") }}\n(f 1)')
    assert MARKUP in site.show("dispatch").text_content()
    site.write("python", f'print("{MARKUP}")')
    site("#specification").fill("Call")
    assert MARKUP in site.show("traverse").text_content()
    assert site("main img[src=x], main b:text-is('bold')").count() == 0
