"""TabSolver calls whose failure is an answer to show."""

import logging
from collections.abc import Callable
from typing import Any, NamedTuple

from pmdft_core import Electrolyte, NoSolutionError, ParameterError

from ..compute import Solve
from ..plots.description import Refusal
from ..plots.scene import Result
from ..state.own import Own
from ..wording import sentence

log = logging.getLogger(__name__)

INTERNAL_FAULT = "This could not be computed, because of a fault in the program. Try slightly different values."


class TabSolver(NamedTuple):
    """What a tab solves with: the workers for a state at rest, or one worker's continuations for a reel."""

    solve: Solve
    own: Own  # the user's functionals, for the names that are not shipped

    async def attempt(
        self, function: Callable[..., Result], electrolyte: Electrolyte, functional: str, *args: Any, **kwargs: Any
    ) -> Result | Refusal:
        """Return the function's result, or the reason why it has none."""
        try:
            return await self.solve(function, electrolyte, self.own.get(functional, functional), *args, **kwargs)
        except (ParameterError, NoSolutionError) as error:
            return Refusal(sentence(str(error)), functional)
        except RuntimeError as error:
            if functional in self.own:  # its author is at the page, and needs the cause
                return Refusal(sentence(f"It could not be computed: {error}"), functional)
            log.error("%s failed for %r %r: %s", function.__name__, (electrolyte, functional, *args), kwargs, error)
            return Refusal(INTERNAL_FAULT, functional)
