"""Other sites' pages, in a browser. Every name leads to loopback, and like a lab's gets no Sec-Fetch headers."""

import threading
from functools import partial
from http.server import SimpleHTTPRequestHandler, ThreadingHTTPServer

import pytest

from tests.browser.dashboard import PATIENCE, eventually, free_port
from tests.support.chromium import FLAGS, find_chromium
from tests.support.server import Server

LOAD = """async ([url, tags]) => {
  for (const tag of tags) {
    const element = Object.assign(document.createElement(tag), { src: `${url}?${tag}`, width: 900, height: 600 });
    await new Promise((resolve) => {
      element.onload = element.onerror = resolve;
      document.body.append(element);
    });
  }
}"""
FETCH = """(url) => fetch(url, { mode: "no-cors", headers: { Accept: "text/html" } })"""


@pytest.fixture
def other_port(tmp_path):
    (tmp_path / "index.html").write_text("<body>")
    with ThreadingHTTPServer(("127.0.0.1", 0), partial(SimpleHTTPRequestHandler, directory=tmp_path)) as site:
        threading.Thread(target=site.serve_forever).start()
        yield site.server_port
        site.shutdown()


def test_a_foreign_site_takes_no_place_while_links_and_the_courses_frame_work(browser, cache, other_port):
    port = free_port()
    lab, course, foreign = f"http://lab.test:{port}/", f"http://course.test:{other_port}", f"http://x.test:{other_port}"
    flags = [*FLAGS, "--host-resolver-rules=MAP *.test 127.0.0.1", "--no-proxy-server"]
    with (
        Server(cache, f"--port={port}", "--max-sessions=1", f"--allowed-origins={lab},{course}") as server,
        browser.browser_type.launch(executable_path=find_chromium(), args=flags) as with_names,
    ):
        assert server.url
        context = with_names.new_context()
        context.set_default_timeout(PATIENCE)
        stranger, student = context.new_page(), context.new_page()
        stranger.goto(foreign)
        stranger.evaluate(LOAD, [lab, ["img", "script", "iframe"]])
        stranger.evaluate(FETCH, lab)
        assert stranger.frames[1].url.startswith("chrome-error:")

        student.goto(course)
        student.evaluate(LOAD, [lab, ["iframe"]])
        student.frame_locator("iframe").locator("[data-settled]").wait_for()
        student.close()
        eventually(lambda: any("session closed" in line for line in server.log))

        stranger.set_content(f'<a href="{lab}?voltage=0.2">pmdft</a>')
        stranger.get_by_text("pmdft").click()
        stranger.wait_for_selector("[data-settled]")
    assert sum("session opened" in line for line in server.log) == 2
    assert not any("turned" in line for line in server.log)
