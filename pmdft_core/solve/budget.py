"""The work that a solve may take, and the record of what it did.

Work is counted in units of about a microsecond. It is not timed, so a refusal is the same on every machine.
"""

import logging
from dataclasses import dataclass, replace

import numpy as np

from ..discretise.equations import Iterate
from ..model import Report, UnresolvedError

log = logging.getLogger(__name__)


class Journal:
    """Gathers the `Report` of one result, and logs each entry."""

    def __init__(self) -> None:
        self._iterations, self._last_residual = 0, np.empty(0)
        self._strategies: dict[str, None] = {}
        self._solved: list[tuple[float, int, float]] = []

    def note_step(self, state: Iterate) -> None:
        self._iterations, self._last_residual = self._iterations + 1, state.residual

    def note_strategy(self, name: str) -> None:
        self._strategies[name] = None
        log.debug("trying the strategy %r, after %d iterations", name, self._iterations)

    def note_solution(self, state: Iterate, error: float) -> None:
        self._solved.append((float(np.abs(state.residual).max()), len(state.u), error))
        log.debug("solved a profile: residual %.1e kT, %d unknowns, error %.1e", *self._solved[-1])

    def of_result(self) -> Report:
        residual, unknowns, error = map(max, zip(*self._solved, strict=True)) if self._solved else (None, 0, None)
        report = Report(self._iterations, residual, unknowns, error, tuple(self._strategies))
        log.info("solved: %s", report)
        return report

    def of_refusal(self, refusal: Exception) -> Report:
        residual = float(np.abs(self._last_residual).max()) if self._iterations else None
        report = Report(self._iterations, residual, len(self._last_residual), None, tuple(self._strategies))
        log.info("refused with %s: %s", type(refusal).__name__, report)
        return report


@dataclass
class Budget:
    """The work that is left for one attempt, and the journal that it writes to."""

    work: float
    journal: Journal

    def share(self, fraction: float) -> "Budget":
        """A part of it, for an attempt whose failure does not end the solve."""
        return replace(self, work=fraction * self.work)

    def spend(self, work: float) -> None:
        self.work -= work
        if self.work < 0:
            raise UnresolvedError
