"""The Dockerfile, as far as it can be tested without a Docker engine."""

import os
import re
import subprocess
import sys
import tempfile
import tomllib
from pathlib import Path
from urllib.parse import urlsplit

import pytest
from packaging.requirements import Requirement

from tests.hosting.image import Image, instructions
from tests.hosting.waiting import asynchronous
from tests.support.server import CHECKOUT, Server
from tests.support.visitor import Visitor

# Every Python process of the image then reports what a read-only root or a missing network would refuse.
WATCHER = """
import os, sys

def watch(event, arguments):
    writes = event == "open" and arguments[2] & (os.O_WRONLY | os.O_RDWR) or event in ("os.mkdir", "sqlite3.connect")
    if writes and not isinstance(arguments[0], int):
        outside = not os.path.abspath(arguments[0]).startswith((os.environ["PMDFT_CACHE_DIR"], os.devnull))
        if outside and not os.path.isdir(arguments[0]):
            print("FORBIDDEN", event, arguments[0], file=sys.stderr)
    if event == "socket.connect" or event == "socket.getaddrinfo" and arguments[0] != "127.0.0.1":
        print("FORBIDDEN", event, arguments, file=sys.stderr)

sys.addaudithook(watch)
sys.dont_write_bytecode = True
print("watching", file=sys.stderr)
"""


def pins(name):
    lines = (CHECKOUT / name).read_text().splitlines()
    return dict(re.fullmatch(r"([\w-]+)==(\S+)(?: ;.*)?", line).groups() for line in lines if line[0] != "#")


def test_hadolint_finds_nothing():
    subprocess.run([Path(sys.executable).with_name("hadolint"), CHECKOUT / "Dockerfile"], check=True)


def test_the_image_runs_as_an_ordinary_user():
    assert int(dict(instructions())["USER"].split(":")[0]) >= 1000


def test_the_pins_meet_the_projects_needs_and_are_the_ones_tested():
    project = tomllib.loads((CHECKOUT / "pyproject.toml").read_text())["project"]
    shipped, tested = pins("requirements.txt"), pins("requirements-dev.txt")
    assert shipped.items() <= tested.items()
    extras = [text for texts in project["optional-dependencies"].values() for text in texts]
    for needs, versions in (project["dependencies"], shipped), (extras, tested):
        for need in map(Requirement, needs):
            assert versions[need.name.lower()] in need.specifier


@pytest.fixture
def image():
    if not os.environ.get("CI"):
        pytest.skip("downloads the dependencies; set CI=true to run it")
    with tempfile.TemporaryDirectory() as folder:
        Path(folder).chmod(0o755)
        yield Image(Path(folder, "root"))


@asynchronous
async def test_the_replayed_image_serves_the_page_writes_only_to_its_volume_and_stops_cleanly(image):
    assert (image.env["PMDFT_PORT"], image.env["PMDFT_CACHE_DIR"]) == (image.port, str(image.volume))
    watcher = image.root.with_name("watcher")
    watcher.mkdir()
    (watcher / "sitecustomize.py").write_text(WATCHER)
    env = image.env | {"PMDFT_ADDRESS": "127.0.0.1", "PMDFT_PASSWORD": "ion", "PMDFT_PREFIX": "lab"}
    process = {"cwd": image.root, **image.as_user}

    with Server(image.volume, command=image.entry_point, env=env | {"PYTHONPATH": str(watcher)}, **process) as server:
        env["PMDFT_PORT"] = str(urlsplit(server.url).port)
        assert subprocess.run(image.health_check, env=env, **process).returncode == 0
        visitor = Visitor(server.url)
        await visitor.fetch("login", form={"password": "ion"})
        await visitor.arrive("?voltage=0.3")
        assert visitor.view.shows(voltage=0.3)
        assert (await visitor.download("png")).startswith(b"\x89PNG")
        assert all(member.uids().effective != 0 for member in server.processes())
        assert server.stop() == 0

    assert "watching" in server.log
    assert not [line for line in server.log if re.search("FORBIDDEN|ERROR|WARNING|Traceback", line)]
    assert (image.volume / "pmdft-cache.db").exists()
    assert subprocess.run(image.health_check, env=env, **process).returncode == 1
