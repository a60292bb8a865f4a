"""Bounds on the work and memory of one solve. Work is counted, not timed, so a refusal is the same on any machine."""

from ..model.errors import NoSolutionError
from .refusals import TOO_FINE


class Budget:
    """Work is in units of about a microsecond."""

    def __init__(self, work: float) -> None:
        self._left = work

    def share(self, fraction: float) -> "Budget":
        """For an attempt whose failure does not end the solve."""
        return Budget(fraction * self._left)

    def spend(self, work: float) -> None:
        self._left -= work
        if self._left < 0:
            raise NoSolutionError(TOO_FINE)
