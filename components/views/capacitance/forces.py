"""The force curves, between plates that keep their potentials or their charges."""

from pmdft_core import Electrolyte, force_curve, solve_electrode
from pmdft_core.model import Array

from ...plots.description import Refusal
from ...state import State
from ..branches import Branch, Chooser
from ..solving import TabSolver

RIGHT_PLATE = {"force_like": 1, "force_opposite": -1}  # its potential over the left one's


def force_branch(
    state: State, plot: str, electrolyte: Electrolyte, functional: str, gaps: Array, choose: Chooser | None
) -> Branch:
    kind, half = _AtFixedCharge if state.hold == "charge" else Branch, state.voltage / 2
    options = {"plate_potentials": (half, RIGHT_PLATE[plot] * half), **state.stern_argument}
    return kind(force_curve, electrolyte, functional, gaps, choose, **options)


class _AtFixedCharge(Branch):
    """A force curve whose plates keep the charges that they have at their potentials when far apart."""

    async def grow(self, solver: TabSolver) -> None:
        charges, potentials = [], self._options.pop("plate_potentials")
        for potential in potentials:
            options = {"potential": potential, "background": True, **self._options}
            wall = await solver.attempt(solve_electrode, self.electrolyte, self.functional, **options)
            if isinstance(wall, Refusal):
                self.ending, self.progress = wall, 1.0
                return
            charges.append(wall.surface_charge)
        self._options["surface_charge"] = tuple(charges)
        await super().grow(solver)
