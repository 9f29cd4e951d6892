"""One server, one Chromium and one loaded page serve all the tests, since Python starts slowly."""

import pytest

from playground.chromium import headless_chromium
from playground.serve import DIST, serving
from tests.browser.driver import Playground


@pytest.fixture(scope="session")
def address():
    assert (DIST / "index.html").exists(), "run `make playground` first"
    with serving() as address:
        yield address


@pytest.fixture(scope="session")
def browser():
    with headless_chromium() as browser:
        yield browser


@pytest.fixture(scope="session")
def loaded(browser, address):
    playground = Playground(browser, address)
    playground.page.goto(address)
    return playground


@pytest.fixture
def site(loaded):
    """The shared page. Each test starts by putting its own program in."""
    yield loaded
    loaded.assert_well_behaved()


@pytest.fixture
def visit(browser, address):
    """Makes a new visitor's page, with no storage and not yet at the site."""
    opened = []

    def visit(**options):
        opened.append(Playground(browser, address, **options))
        return opened[-1]

    yield visit
    for playground in opened:
        playground.page.context.close()
        playground.assert_well_behaved()
