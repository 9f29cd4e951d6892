"""Starts a headless Chromium for the browser tests and the benchmark. Nothing is downloaded."""

import os
import shutil
from collections.abc import Iterator
from contextlib import closing, contextmanager

from playwright.sync_api import Browser, sync_playwright

_NAMES = ("chromium", "chromium-browser", "google-chrome")


def find_chromium() -> str | None:
    """The program that `PERIPATON_CHROMIUM` names, or else one on the path."""
    found = filter(None, map(shutil.which, _NAMES))
    return os.environ.get("PERIPATON_CHROMIUM") or next(found, None)


@contextmanager
def headless_chromium() -> Iterator[Browser]:
    if not (path := find_chromium()):
        raise FileNotFoundError("no Chromium is on the path: install it, or set PERIPATON_CHROMIUM")
    with sync_playwright() as playwright:
        arguments = ["--disable-gpu", "--disable-quic"]
        with closing(playwright.chromium.launch(executable_path=path, args=arguments)) as browser:
            yield browser
