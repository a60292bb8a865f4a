"""Installs outside the checkout. The dependencies are borrowed from this environment, so nothing is downloaded."""

import json
import os
import site
import subprocess
import sys
import venv
import zipfile

import pytest

from benchmarks.load.server import CHECKOUT, Server
from benchmarks.load.visitor import Visitor
from tests.hosting.waiting import asynchronous

CONTENTS = """
import components, pmdft, pmdft_core, sys
from components.lessons import load_lessons
from pmdft_core.simulation.catalogue import shipped
from pmdft_core.simulation.states import STATES

assert all(package.__file__.startswith(sys.prefix) for package in (components, pmdft, pmdft_core))
lessons, problems = load_lessons()
assert (len(lessons), problems) == (8, [])
assert all(shipped(state).state == state for state in STATES.values())
"""


def run(*command, **options):
    return subprocess.run(command, check=True, stdout=subprocess.PIPE, encoding="utf-8", **options).stdout


@pytest.fixture(scope="module")
def wheel(tmp_path_factory):
    folder = tmp_path_factory.mktemp("dist")
    run(sys.executable, "-m", "build", "--no-isolation", "--outdir", folder, CHECKOUT)
    return next(folder.glob("*.whl"))


@pytest.fixture(scope="module")
def git_url(tmp_path_factory):
    """A repository of the files as they are now, committed or not."""
    repository = tmp_path_factory.mktemp("repository") / "pmdft.git"
    run("git", "init", "--quiet", "--bare", repository)
    git = ("git", "--git-dir", repository, "--work-tree", CHECKOUT, "-c", "user.name=test", "-c", "user.email=test")
    run(*git, "add", "--all")
    run(*git, "commit", "--no-gpg-sign", "--no-verify", "--message", "Snapshot")
    return f"git+{repository.as_uri()}"


@pytest.fixture(params=["wheel", "git_url"])
def commands(request, tmp_path):
    folder = tmp_path / "environment"
    venv.create(folder, symlinks=True)
    next(folder.glob("lib/*/site-packages")).joinpath("borrowed.pth").write_text("\n".join(site.getsitepackages()))
    offline = ("--no-index", "--no-deps", "--no-build-isolation", "--no-cache-dir", "--ignore-installed")
    run(folder / "bin/python", "-m", "pip", "install", *offline, request.getfixturevalue(request.param), cwd=tmp_path)
    return folder / "bin"


def test_the_wheel_holds_every_file_of_the_packages_and_nothing_else(wheel):
    files = (path for package in ("components", "pmdft", "pmdft_core") for path in (CHECKOUT / package).rglob("[!.]*"))
    expected = {path.relative_to(CHECKOUT).as_posix() for path in files if path.is_file() and path.suffix != ".pyc"}
    with zipfile.ZipFile(wheel) as archive:
        assert {name for name in archive.namelist() if ".dist-info/" not in name} == expected


@asynchronous
async def test_both_commands_work_with_lessons_and_simulations(commands, tmp_path):
    elsewhere = {"cwd": tmp_path, "env": {"PATH": os.defpath, "HOME": str(tmp_path)}}
    with Server(tmp_path / "cache", command=[commands / "pmdft-app"], **elsewhere) as server:
        run(commands / "python", "-c", CONTENTS, **elsewhere)
        flags = ("--concentration", "2", "--bjerrum-length", "4.25", "--voltage", "0.5", "--functional", "delta")
        summary = json.loads(run(commands / "pmdft", "capacitor", *flags, **elsewhere))
        assert summary["surface_charge"][0] == pytest.approx(0.223, abs=0.001)
        visitor = Visitor(server.url)
        await visitor.arrive()
        assert visitor.view.shows()
        assert server.stop() == 0
