import os

import pytest

from benchmarks.chromium import MISSING, chromium, find_chromium
from benchmarks.load.server import Server
from tests.browser.dashboard import Dashboard


@pytest.fixture(scope="session", autouse=True)
def browser_installed():
    if find_chromium() is None:
        (pytest.fail if os.environ.get("CI") == "true" else pytest.skip)(MISSING)


@pytest.fixture(scope="session")
def cache(tmp_path_factory):
    return tmp_path_factory.mktemp("cache")


@pytest.fixture(scope="session")
def server(cache):
    with Server(cache, "--prefix", "/lab/dft") as running:
        yield running


@pytest.fixture(scope="module")
def browser():
    """Not for the whole session: while Playwright runs, no other test can start an event loop."""
    with chromium() as running:
        yield running


@pytest.fixture
def visit(browser, server):
    """Opens the page, at Table I (f) by default. It must run without an error, and ask no other host for anything."""
    opened = []

    def open_page(query="voltage=0.5", size=(1440, 900), url=None, **options):
        context = browser.new_context(viewport={"width": size[0], "height": size[1]}, **options)
        opened.append(Dashboard(context.new_page(), url or server.url))
        return opened[-1].open(query)

    already_logged = len(server.log)
    yield open_page
    for dashboard in opened:
        dashboard.page.context.close()
    for dashboard in opened:
        assert dashboard.errors == []
        assert dashboard.foreign_requests == []
    assert [line for line in server.log[already_logged:] if "ERROR" in line or "Traceback" in line] == []
