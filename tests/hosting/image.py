"""Carries out the Dockerfile without Docker, in a folder that stands for the root, as an unprivileged user."""

import json
import os
import re
import shlex
import shutil
import subprocess
import sys
from pathlib import Path

from tests.support.server import CHECKOUT

_IMAGE_PATH = re.compile(r"(?<![\w.])/(?:opt|cache|source)\b")
_REGISTRY_SETTING = re.compile(r"PIP_|SSL_|\w*_CA_BUNDLE|\w+_proxy$", re.IGNORECASE)


def instructions():
    lines = (CHECKOUT / "Dockerfile").read_text().replace("\\\n", " ").splitlines()
    return [tuple(line.split(None, 1)) for line in lines if line and not line.startswith("#")]


def _copy(source, target):
    if source.is_dir():
        shutil.copytree(source, target, symlinks=True, ignore=shutil.ignore_patterns("__pycache__"))
    else:
        shutil.copy(source, target)


class Image:
    def __init__(self, root):
        self.root = root
        self._image_user = dict(instructions())["USER"].split(":")[0]
        is_root = os.geteuid() == 0
        self._uid = int(self._image_user) if is_root else os.getuid()
        self._gid = int(self._image_user) if is_root else os.getgid()
        self.as_user = {"user": self._uid, "group": self._gid, "extra_groups": []} if is_root else {}
        # Root's own Python may be out of another user's reach.
        self._base_path = os.defpath if is_root else f"{Path(sys.base_prefix, 'bin')}:{os.defpath}"
        self._stage_name = "last"
        for word, text in instructions():
            getattr(self, f"_{word.lower()}")(_IMAGE_PATH.sub(lambda path: f"{root}{path[0]}", text))

    def _from(self, text):
        """Each stage starts empty; the one before is put aside under its name."""
        if self.root.exists():
            self.root.rename(self.root.with_name(self._stage_name))
        self.root.mkdir()
        self._stage_name = text.partition(" AS ")[2]
        self._folder = self.root
        self.env = {"PATH": self._base_path, "HOME": "/", "LANG": "C.UTF-8"}

    def _workdir(self, text):
        self._folder = Path(text)
        self._folder.mkdir(parents=True)

    def _copy(self, text):
        *sources, target = text.split()
        target = self._folder / target
        target.parent.mkdir(parents=True, exist_ok=True)
        if sources[0].startswith("--from="):
            stage = self.root.with_name(sources[0].removeprefix("--from="))
            (stage / Path(sources[1]).relative_to(self.root)).rename(target)
            return
        for source in sources:
            assert f"!{source}" in (CHECKOUT / ".dockerignore").read_text().split()
            _copy(CHECKOUT / source, target)

    def _run(self, text):
        for path in (self.root, *self.root.rglob("*")):
            os.lchown(path, self._uid, self._gid)
        command = text.replace(f"-o {self._image_user} -g {self._image_user}", f"-o {self._uid} -g {self._gid}")
        registry = {name: value for name, value in os.environ.items() if _REGISTRY_SETTING.match(name)}
        subprocess.run(command, shell=True, check=True, cwd=self._folder, env=registry | self.env, **self.as_user)

    def _env(self, text):
        self.env |= dict(pair.split("=", 1) for pair in shlex.split(text.replace("$PATH", self.env["PATH"])))

    def _volume(self, text):
        self.volume = Path(text)

    def _expose(self, text):
        self.port = text

    def _user(self, text):
        """Every command is run as this user."""

    def _healthcheck(self, text):
        self.health_check = json.loads(text.partition(" CMD ")[2])

    def _entrypoint(self, text):
        self.entry_point = json.loads(text)
