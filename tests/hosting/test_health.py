"""The health check of a real server whose install breaks, and is mended."""

import asyncio
import os
import subprocess
import sys
from urllib.parse import urlsplit

from benchmarks.load.server import CHECKOUT, Server
from benchmarks.load.visitor import Visitor
from tests.hosting.waiting import asynchronous, until

BREAKS_WHILE_A_FILE_EXISTS = """
import os, numpy

def roots(*args, real=numpy.roots):
    if os.path.exists(os.path.join(os.path.dirname(__file__), "broken")):
        raise TypeError("an upgrade")
    return real(*args)

numpy.roots = roots
"""


@asynchronous
async def test_it_fails_while_the_workers_cannot_solve_even_if_the_cache_knows_the_answer(tmp_path):
    (tmp_path / "sitecustomize.py").write_text(BREAKS_WHILE_A_FILE_EXISTS)
    with Server(tmp_path / "cache") as sound:
        await Visitor(sound.url).arrive()
    (tmp_path / "broken").touch()
    with Server(tmp_path / "cache", env=os.environ | {"PYTHONPATH": str(tmp_path)}) as server:
        visitor, env = Visitor(server.url), os.environ | {"PMDFT_PORT": str(urlsplit(server.url).port)}

        def container_check():
            return subprocess.run([sys.executable, "-m", "components.server.health"], env=env, cwd=CHECKOUT).returncode

        await until(lambda: any("ERROR the workers cannot solve: TypeError" in line for line in server.log))
        assert (await visitor.arrive()).shows()
        answer = await visitor.fetch("healthz")
        assert (answer.code, container_check()) == (503, 1)
        assert b"cannot solve" in answer.body and b"upgrade" not in answer.body
        (tmp_path / "broken").unlink()
        while (await visitor.fetch("healthz")).code != 200:
            await asyncio.sleep(0.2)
        assert container_check() == 0
