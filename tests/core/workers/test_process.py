import os
import subprocess
import sys
from contextlib import closing
from types import SimpleNamespace

import pytest

from pmdft_core import sweep
from pmdft_core.sweeps import executors
from pmdft_core.workers import process
from pmdft_core.workers.process import WorkerLost, WorkerProcess, pack, unpack


def test_a_dead_worker_is_lost_and_closes_quietly():
    with closing(WorkerProcess()) as worker:
        assert unpack(worker.exchange(pack(divmod, 7, 2))) == (3, 1)
        worker.kill()
        with pytest.raises(WorkerLost):
            worker.exchange(pack(divmod, 7, 2))


def test_what_python_prints_as_it_starts_is_no_reply(tmp_path, monkeypatch):
    (tmp_path / "sitecustomize.py").write_text("print('Institute of\\nPhysics', end='', flush=True)")
    monkeypatch.syspath_prepend(tmp_path)
    with closing(WorkerProcess()) as worker:
        assert [unpack(worker.exchange(pack(abs, -n))) for n in (1, 2)] == [1, 2]


@pytest.mark.skipif(os.name != "posix", reason="needs process groups")
def test_a_worker_is_out_of_reach_of_ctrl_c_and_may_yield_to_others():
    with closing(WorkerProcess(niceness=3)) as worker:
        assert unpack(worker.exchange(pack(os.getpgrp))) != os.getpgrp()
        assert unpack(worker.exchange(pack(os.nice, 0))) == min(os.nice(0) + 3, 19)


@pytest.mark.parametrize(("niceness", "flags"), [(0, 0x200), (5, 0x4200)])
def test_windows_gets_its_own_way_to_say_the_same(monkeypatch, niceness, flags):
    started = {}
    windows = SimpleNamespace(
        PIPE=subprocess.PIPE,
        CREATE_NEW_PROCESS_GROUP=0x200,
        BELOW_NORMAL_PRIORITY_CLASS=0x4000,
        Popen=lambda command, **options: started.update(options),
    )
    monkeypatch.setattr(process, "subprocess", windows)
    monkeypatch.setattr(process, "sys", SimpleNamespace(platform="win32", path=sys.path, executable=sys.executable))
    WorkerProcess(niceness)
    assert started["creationflags"] == flags and "process_group" not in started


def test_a_sweep_starts_one_worker_for_each_usable_core(monkeypatch):
    started = []
    monkeypatch.setattr(executors, "usable_cores", lambda: 1)
    monkeypatch.setattr(executors, "WorkerProcess", lambda: started.append(WorkerProcess()) or started[-1])
    sweep("decay", functional="pb", concentration=[1, 2, 3], bjerrum_length=0.7, progress=False)
    assert [worker.alive for worker in started] == [False]
