"""The first tab: the double layer at a plate, and the correlations in the bulk that shape its tails."""

import asyncio

from pmdft_core import decay_modes, solve_capacitor, solve_pair_correlations
from pmdft_core.results import Capacitor
from pmdft_core.simulation import find_bulk_simulation, find_wall_simulation
from pmdft_core.simulation.states import BULKS

from ..plots.description import Key, Plot, Table
from ..plots.style import INK, SPECIES_COLORS, SPECIES_NAMES, SPECIES_WIDTHS, THIN
from ..sketch import Sketch, draw_sketch
from . import profiles, tails
from .layer_table import layer_table
from .regime import explain_layer
from .solving import Refusal, attempt, solved
from .tab import Tab


class LayerTab(Tab):
    BLANKS = profiles.BLANKS | tails.BLANKS
    UPLOAD_KINDS = ("profile", "potential")

    async def solve(self) -> None:
        state = self.state
        symmetric_cell = state.floating or not state.offset  # equal ions, as simulated, float symmetrically
        self.wall_simulation = (
            find_wall_simulation(self.electrolyte, state.voltage, state.gap) if symmetric_cell else None
        )
        # The salt of a wall state shows its points only along with the wall's, so that all six plots tell one story.
        bulk = find_bulk_simulation(self.electrolyte)
        self.bulk_simulation = bulk if bulk and (self.wall_simulation or bulk.state in BULKS) else None
        self.capacitors, self.pairs, self.modes, self.at_simulated_charge = await asyncio.gather(
            self._capacitors(),
            self.for_each_functional(solve_pair_correlations),
            self.for_each_functional(decay_modes),
            self._at_simulated_charge(),
        )

    async def _capacitors(self) -> dict[str, Capacitor | Refusal]:
        state = self.state
        if state.compare == "voltage":
            return await self.for_each_functional(solve_capacitor, **state.capacitor_arguments())
        results: dict[str, Capacitor | Refusal] = {}
        for reference in state.charge_references:
            result = results[reference] = await self._capacitor(reference)
            if not isinstance(result, Refusal):
                rest = [functional for functional in state.functionals if functional not in results]
                others = await asyncio.gather(*(self._capacitor(name, result.surface_charge) for name in rest))
                results.update(zip(rest, others, strict=True))
                break
        return {functional: results[functional] for functional in state.functionals}

    async def _capacitor(self, functional: str, charges: tuple[float, float] | None = None) -> Capacitor | Refusal:
        return await attempt(solve_capacitor, self.electrolyte, functional, **self.state.capacitor_arguments(charges))

    async def _at_simulated_charge(self) -> dict[str, Capacitor | Refusal]:
        if self.wall_simulation is None:
            return {}
        charge = self.wall_simulation.state.surface_charge
        return await self.for_each_functional(solve_capacitor, surface_charge=charge, gap=self.state.gap)

    @property
    def leading(self) -> str | None:
        """The functional that the words and the sketch describe."""
        return next((name for name in self.state.charge_references if name in solved(self.capacitors)), None)

    def plots(self) -> list[Plot]:
        return [*profiles.profile_plots(self), *tails.tail_plots(self)]

    def table(self) -> Table:
        return layer_table(self)

    def explanation(self) -> tuple[str, str]:
        return explain_layer(self.electrolyte, solved(self.capacitors), self.leading)

    def keys(self) -> list[Key]:
        species = zip(SPECIES_NAMES, SPECIES_COLORS, SPECIES_WIDTHS, self.electrolyte.ions, strict=False)
        keys = [Key(name, color, width=width) for name, color, width, _ in species]
        return keys + [Key("asymptote", INK, width=THIN)] * self.state.asymptotes

    def tag_words(self) -> dict[str, dict[str, str]]:
        return {"density": {name: name for name in SPECIES_NAMES}}

    def sketch(self) -> Sketch | None:
        if self.leading is None:
            return None
        capacitor = solved(self.capacitors)[self.leading]
        return draw_sketch(self.electrolyte, self.leading, capacitor, profiles.layer_width(self.electrolyte, capacitor))
