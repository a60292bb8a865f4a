"""The Chromium on PATH, driven by Playwright."""

import os
import shutil
from collections.abc import Iterator
from contextlib import contextmanager

from playwright.sync_api import Browser, sync_playwright

_NAMES = ("chromium", "chromium-browser", "google-chrome", "google-chrome-stable")
FLAGS = ["--disable-gpu", "--disable-background-networking", "--disable-component-update", "--disable-quic"]
MISSING = f"no browser: none of {', '.join(_NAMES)} is on PATH"


def find_chromium() -> str | None:
    """CI prefers the build that has no window to draw, which takes a fifth less time."""
    names = ("chromium-headless-shell", *_NAMES) if os.environ.get("CI") == "true" else _NAMES
    return next(filter(None, map(shutil.which, names)), None)


@contextmanager
def chromium(*flags: str) -> Iterator[Browser]:
    with (
        sync_playwright() as playwright,
        playwright.chromium.launch(executable_path=find_chromium(), args=[*FLAGS, *flags]) as browser,
    ):
        yield browser
