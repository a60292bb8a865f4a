"""A real JupyterLab on loopback, and a notebook in it."""

import json
import os
import secrets
import sys
from contextlib import contextmanager

from playwright.sync_api import expect

from tests.browser.dashboard import Dashboard, eventually, free_port
from tests.support.server import Server

_OFFLINE = (
    "--LabApp.news_url=None",
    "--LabApp.check_for_updates_class=jupyterlab.NeverCheckForUpdate",
    "--LabApp.extension_manager=readonly",
)
_NO_NEWS = {"fetchNews": "false", "checkForUpdates": False}


@contextmanager
def jupyter_lab(folder, cache):
    """Gives its address and token. It reads and writes nothing of the user's own."""
    port, token, home = free_port(), secrets.token_hex(), folder / "home"
    settings = home / "settings/@jupyterlab/apputils-extension/notification.jupyterlab-settings"
    settings.parent.mkdir(parents=True)
    settings.write_text(json.dumps(_NO_NEWS))
    places = ("JUPYTER_CONFIG_DIR", "JUPYTER_DATA_DIR", "JUPYTER_RUNTIME_DIR", "IPYTHONDIR")
    env = os.environ | dict.fromkeys(places, str(home)) | {"JUPYTERLAB_SETTINGS_DIR": str(home / "settings")}
    flags = ("--ip=127.0.0.1", f"--port={port}", f"--IdentityProvider.token={token}", "--no-browser", "--allow-root")
    with Server(cache, *flags, *_OFFLINE, command=(sys.executable, "-m", "jupyterlab"), env=env, cwd=folder) as server:
        eventually(lambda: any("running at" in line for line in server.log) or server.process.poll() is not None)
        assert server.process.poll() is None, server.log
        yield f"http://127.0.0.1:{port}/", token


class Notebook(Dashboard):
    def open(self, name, token):
        self.page.goto(f"{self.url}lab/tree/{name}?reset&token={token}")
        expect(self.page.get_by_text("(ipykernel) | Idle")).to_be_visible()
        self.cells = self.page.locator(".jp-NotebookPanel:visible .jp-CodeCell")
        return self

    def run(self, number):
        """The text that this code cell puts out."""
        cell = self.cells.nth(number)
        prompt = cell.locator(".jp-InputPrompt")
        before = prompt.inner_text()
        cell.locator(".cm-content").click()
        self.page.keyboard.press("Control+Enter")
        expect(prompt).not_to_have_text(before)
        expect(prompt).not_to_contain_text("*")
        complaints = cell.locator("[data-mime-type*=stderr], [data-mime-type*=error]").all_inner_texts()
        assert not complaints, complaints
        return "\n".join(cell.locator(".jp-RenderedText").all_inner_texts()).strip()

    def run_all(self):
        prompt = self.cells.last.locator(".jp-InputPrompt")
        before = prompt.text_content()
        self.page.get_by_role("menuitem", name="Run", exact=True).click()
        self.page.locator('.lm-Menu-item[data-command="runmenu:run-all"]').click()
        expect(prompt).not_to_have_text(before)
        expect(prompt).not_to_contain_text("*")

    def python(self, code):
        """Runs it in the last cell, in place of what stood there."""
        self.cells.last.locator(".cm-content").fill(code)
        return self.run(self.cells.count() - 1)
