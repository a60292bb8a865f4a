"""TabSolver calls whose failure is an answer to show."""

import logging
from collections.abc import Callable
from typing import Any, NamedTuple

from pmdft_core import Electrolyte, NoSolutionError, ParameterError

from ..compute import Solve
from ..plots.description import Refusal
from ..plots.scene import Result
from ..wording import sentence

log = logging.getLogger(__name__)

INTERNAL_FAULT = "This could not be computed, because of a fault in the program. Try slightly different values."


class TabSolver(NamedTuple):
    """What a tab solves with: the workers for a state at rest, or one worker's continuations for a reel."""

    solve: Solve

    async def attempt(
        self, function: Callable[..., Result], electrolyte: Electrolyte, functional: str, *args: Any, **kwargs: Any
    ) -> Result | Refusal:
        """Return the function's result, or the reason why it has none."""
        try:
            return await self.solve(function, electrolyte, functional, *args, **kwargs)
        except (ParameterError, NoSolutionError) as error:
            return Refusal(sentence(str(error)), functional)
        except RuntimeError as error:
            log.error("%s failed for %r %r: %s", function.__name__, (electrolyte, functional, *args), kwargs, error)
            return Refusal(INTERNAL_FAULT, functional)
