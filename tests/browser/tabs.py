"""Ways round a cold page load, which costs Chromium more than most tests' own steps."""

from contextlib import contextmanager

# Tabs share their compiled scripts, and none lives long enough to repay an optimising compiler.
THRIFT = (
    "--process-per-site",
    "--in-process-gpu",
    "--js-flags=--no-flush-bytecode --no-maglev --no-turbofan",
)
_TRAVEL = """(query) => {
    history.pushState(null, "", `?${query}`);
    dispatchEvent(new PopStateEvent("popstate"));
}"""


@contextmanager
def warm_context(browser):
    """Its first tab keeps the renderer of every server on 127.0.0.1 alive."""
    with browser.new_context() as context:
        keeper = context.new_page()
        keeper.route("**/*", lambda route: route.fulfill(content_type="text/html"))
        keeper.goto("http://127.0.0.1/")
        yield context


@contextmanager
def new_tab(context, url, viewport):
    """It leaves no storage, permission or further tab behind."""
    others, page = context.pages, context.new_page()
    page.set_viewport_size(viewport)
    yield page
    for each in context.pages:
        if each not in others:
            each.close()
    context.clear_permissions()
    context.clear_cookies()
    session = context.new_cdp_session(others[0])
    session.send("Storage.clearDataForOrigin", {"origin": url, "storageTypes": "indexeddb,local_storage"})
    session.detach()


def travel(dashboard, query):
    """Takes an open page to a link, as Back and Forward do."""
    dashboard.page.evaluate(_TRAVEL, query)
    return dashboard.settle()


def leave_the_sliders(dashboard):
    """The workers make a slider's reel for as long as it has the pointer or the focus."""
    dashboard.page.mouse.move(0, 0)
    dashboard.root.evaluate_all("(roots) => roots.forEach((root) => root.getRootNode().activeElement?.blur())")
