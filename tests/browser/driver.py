"""Works the playground as a user does."""

from playwright.sync_api import expect

PATIENCE_MS = 120_000
expect.set_options(timeout=PATIENCE_MS)


class Playground:
    def __init__(self, browser, address, **options):
        options.setdefault("viewport", {"width": 1280, "height": 900})
        context = browser.new_context(permissions=["clipboard-read", "clipboard-write"], **options)
        context.set_default_timeout(PATIENCE_MS)
        self.page, self.address = context.new_page(), address
        self._requests, self._errors = [], []
        context.on("request", lambda request: self._requests.append(request.url))
        self.page.on("pageerror", lambda error: self._errors.append(error))

    def assert_well_behaved(self):
        """The page has thrown no exception, and has asked no other site for anything."""
        errors, self._errors = self._errors, []
        assert errors == []
        ours = (self.address, f"blob:{self.address}", "data:")
        assert [url for url in self._requests if not url.startswith(ours)] == []

    def __call__(self, selector):
        return self.page.locator(selector)

    def example(self, language, title):
        self("#language").select_option(language)
        self("#example").select_option(title)

    def write(self, language, text):
        self("#language").select_option(language)
        self("#editor .cm-content").focus()
        self.page.keyboard.press("ControlOrMeta+a")
        self.page.keyboard.insert_text(text)

    def start(self, pane="run"):
        """Choosing a tab fills its pane, if that is out of date."""
        self(f"#{pane}-tab").click()

    def finished(self, pane="run"):
        expect(self("#results")).to_have_attribute("aria-busy", "false")
        return self(f"#{pane}-pane .body")

    def show(self, pane="run"):
        self.start(pane)
        return self.finished(pane)

    def text(self):
        """The editor's text, if it is short enough to be all in view."""
        return "\n".join(self("#editor .cm-line").all_text_contents())

    def marked(self, name):
        """The text in the editor that has a class."""
        return "".join(self(f"#editor .{name}").all_text_contents())

    def clipboard(self):
        return self.page.evaluate("navigator.clipboard.readText()")

    def assert_still_works(self, text):
        """After a failure: the text is kept, and the next run gives its result."""
        assert self.text() == text
        self.write("peripaton", "6 * 7")
        assert self.show().text_content() == "42\n"
