"""Quotas as the kernel writes them, in a folder that stands for the root."""

import os

import pytest

from pmdft_core.workers.cores import usable_cores

V1 = "5:cpuset:/docker/abc\n4:cpu,cpuacct:/docker/abc\n0::/\n"


@pytest.mark.parametrize(
    ("groups", "files", "cores"),
    [
        pytest.param(None, {}, 64, id="not Linux"),
        pytest.param("0::/\n", {"cpu.max": "max 100000\n"}, 64, id="no quota"),
        pytest.param("0::/\n", {"cpu.max": "200000 100000\n"}, 2, id="docker --cpus 2"),
        pytest.param("0::/\n", {"cpu.max": "150000 100000\n"}, 2, id="a core and a half"),
        pytest.param("0::/\n", {"cpu.max": "10000 100000\n"}, 1, id="a tenth of a core"),
        pytest.param("0::/\n", {"cpu.max": "12800000 100000\n"}, 64, id="more than there are"),
        pytest.param("0::/pod/app\n", {"pod/cpu.max": "3 1\n", "pod/app/cpu.max": "max 1\n"}, 3, id="on a parent"),
        pytest.param("0::/pod/app\n", {"pod/cpu.max": "8 1\n", "pod/app/cpu.max": "4 1\n"}, 4, id="the tightest"),
        pytest.param("0::/mine\n", {"other/cpu.max": "1 1\n"}, 64, id="someone else's"),
        pytest.param(V1, {"cpu/cpu.cfs_quota_us": "300000\n", "cpu/cpu.cfs_period_us": "100000\n"}, 3, id="v1"),
        pytest.param(V1, {"cpu/cpu.cfs_quota_us": "-1\n", "cpu/cpu.cfs_period_us": "100000\n"}, 64, id="v1, none"),
        pytest.param("nonsense\n0::/\n", {"cpu.max": ""}, 64, id="unreadable"),
    ],
)
def test_a_quota_limits_the_cores(tmp_path, monkeypatch, groups, files, cores):
    monkeypatch.setattr(os, "sched_getaffinity", lambda _: range(64), raising=False)
    texts = {f"sys/fs/cgroup/{name}": text for name, text in files.items()}
    for name, text in (texts | ({"proc/self/cgroup": groups} if groups else {})).items():
        (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
        (tmp_path / name).write_text(text)
    assert usable_cores(tmp_path) == cores


def test_a_system_that_tells_nothing_has_one_core(tmp_path, monkeypatch):
    monkeypatch.delattr(os, "sched_getaffinity", raising=False)
    monkeypatch.setattr(os, "cpu_count", lambda: None)
    assert usable_cores(tmp_path) == 1
