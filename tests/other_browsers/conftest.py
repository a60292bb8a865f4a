"""Firefox and WebKit as the system has them, which Playwright cannot drive. Run by `make test-browsers`."""

import shutil

import pytest
from selenium import webdriver

from tests.support.server import Server


def program(*names):
    return next(filter(None, map(shutil.which, names)), None) or pytest.fail(f"{names[0]} is not on PATH")


def firefox():
    options = webdriver.FirefoxOptions()
    options.binary_location = program("firefox-esr", "firefox")
    options.set_preference("network.dns.disabled", True)  # so that it calls no host of its own
    return webdriver.Firefox(options, webdriver.FirefoxService(program("geckodriver")))


def webkit():
    return webdriver.WebKitGTK(webdriver.WebKitGTKOptions(), webdriver.WebKitGTKService(program("WebKitWebDriver")))


@pytest.fixture(scope="session")
def server(tmp_path_factory):
    with Server(tmp_path_factory.mktemp("cache")) as running:
        yield running


@pytest.fixture(scope="session", params=[firefox, webkit], ids=lambda start: start.__name__)
def driver(request):
    with request.param() as running:
        running.set_window_size(1300, 860)
        yield running
