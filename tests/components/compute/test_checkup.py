"""The verdict on the workers. tests/hosting/test_health.py breaks real ones."""

import asyncio
from types import SimpleNamespace

import pytest

import pmdft_core
from components.compute import checkup
from components.compute.checkup import Checkup, solve_known_state
from tests.hosting.waiting import asynchronous


class Workers:
    def __init__(self):
        self.trials, self.free, self.fault = 0, asyncio.Event(), None
        self.free.set()

    async def run(self, function):
        self.trials += 1
        await self.free.wait()
        if self.fault:
            raise self.fault


@pytest.fixture
def clock(monkeypatch):
    clock = SimpleNamespace(now=0)
    monkeypatch.setattr(checkup, "monotonic", lambda: clock.now)
    monkeypatch.setattr(checkup, "_SECONDS_TO_ANSWER", 0.05)
    return clock


def test_a_wrong_number_fails_the_trial(monkeypatch):
    solve_known_state()
    monkeypatch.setattr(pmdft_core, "solve_capacitor", lambda *_, **__: SimpleNamespace(surface_charge=(0.2243, 0)))
    with pytest.raises(ArithmeticError, match=r"0\.2243"):
        solve_known_state()


@asynchronous
async def test_many_askers_share_one_trial_and_the_verdict_follows_the_workers(clock, caplog):
    workers = Workers()
    health = Checkup(workers.run)
    assert all(await asyncio.gather(*(health.passes() for _ in range(50)))) and await health.passes()
    assert workers.trials == 1
    clock.now, workers.fault = 10, TypeError("cannot cast")
    assert not await health.passes()
    assert "the workers cannot solve: TypeError" in caplog.text
    clock.now, workers.fault = 20, None
    assert await health.passes()


@asynchronous
async def test_busy_workers_pass_and_stuck_ones_fail(clock):
    workers = Workers()
    health = Checkup(workers.run)
    assert await health.passes()
    workers.free.clear()
    for clock.now, verdict in (10, True), (35, True), (45, False):
        assert await health.passes() is verdict
    workers.free.set()
    assert await health.passes()
