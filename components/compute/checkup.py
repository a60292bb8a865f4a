"""Whether the workers can solve, found out by having one do it."""

import asyncio
import logging
import math
from collections.abc import Awaitable, Callable
from time import monotonic

import pmdft_core
from pmdft_core.faults import describe_fault

log = logging.getLogger(__name__)

_SECONDS_VALID = 5  # anyone may ask, so asking must not keep the workers busy
_SECONDS_TO_ANSWER = 4
_SECONDS_UNTIL_STUCK = 30  # several times the longest solve
_SURFACE_CHARGE = 0.223264668  # C/m², from the independent solver of docs/validation.md


def solve_known_state() -> None:
    """Solve Table I (f) with each solver that the first tab needs, and raise if its charge is wrong."""
    salt = pmdft_core.Electrolyte.salt(2.0, 4.25)
    charge = pmdft_core.solve_capacitor(salt, "delta", voltage=0.5).surface_charge[0]
    if not math.isclose(charge, _SURFACE_CHARGE, rel_tol=1e-4):
        raise ArithmeticError(f"σ of Table I (f) came out as {charge} C/m², not {_SURFACE_CHARGE}")
    pmdft_core.solve_pair_correlations(salt, "delta")
    pmdft_core.decay_modes(salt, "delta")


class Checkup:
    """The server's health check. `run` must have a worker call a function, past every cache."""

    def __init__(self, run: Callable[[Callable[[], None]], Awaitable[None]]) -> None:
        self._run = run
        self._trial: asyncio.Task[None] | None = None
        self._began = -math.inf
        self._passed = False

    def begin(self) -> asyncio.Task[None]:
        """Return the current trial, starting a new one unless the last is under way or still valid."""
        if self._trial is None or (self._trial.done() and monotonic() - self._began > _SECONDS_VALID):
            self._trial, self._began = asyncio.create_task(self._try()), monotonic()
        return self._trial

    async def passes(self) -> bool:
        """Whether the workers can solve. Busy ones keep their last verdict, so a full class does not fail it."""
        trial = self.begin()
        await asyncio.wait([trial], timeout=_SECONDS_TO_ANSWER)
        if not trial.done() and monotonic() - self._began > _SECONDS_UNTIL_STUCK:
            self._fail(f"none has answered for {_SECONDS_UNTIL_STUCK} s")
        elif not trial.done() and not self._passed:
            self._fail("none has answered yet")
        return self._passed

    async def _try(self) -> None:
        try:
            await self._run(solve_known_state)
        except Exception as error:
            self._fail(describe_fault(error))
        else:
            self._passed = True

    def _fail(self, reason: str) -> None:
        self._passed = False
        log.error("the workers cannot solve: %s", reason)
