"""The double layer at a plate, and the correlations in the bulk that shape its tails."""

import asyncio
from dataclasses import replace

from pmdft_core import Capacitor, Electrode, decay_modes, solve_capacitor, solve_pair_correlations
from pmdft_core.simulation import find_bulk_simulation, find_wall_simulation
from pmdft_core.simulation.record import Simulation
from pmdft_core.simulation.states import BULKS

from ...plots.description import Key, Numbers, Refusal
from ...plots.scene import Results, Scene
from ...plots.style import INK, THIN, species_series
from ...wording import signed
from ..solving import attempt
from ..tab import NO_SOLUTION, Readouts, Tab, Work
from .numbers import layer_numbers
from .regime import explain_layer
from .sketch import draw_sketch


class LayerTab(Tab):
    UPLOAD_KINDS = ("profile", "potential")
    COMPARED = ("walls",)
    MARKS = "modes"

    def plan(self) -> dict[str, Work]:
        state = self.state
        # Equal ions, as simulated, float symmetrically.
        as_simulated = (state.floating or not state.offset) and not (state.stern_capacitance or state.is_curved)
        wall = find_wall_simulation(self.electrolyte, state.voltage, state.gap) if as_simulated else None
        # The salt of a wall state shows its points only along with the wall's, so that all six plots tell one story.
        bulk = find_bulk_simulation(self.electrolyte)
        bulk = bulk if bulk and (wall or bulk.state in BULKS) else None
        self.solved = replace(self.solved, wall_simulation=wall, bulk_simulation=bulk)
        self.READS = ("walls", "pairs") if bulk else ("walls",)
        return {"modes": self.each(decay_modes), "walls": self._walls, "pairs": self.each(solve_pair_correlations)}

    async def _walls(self) -> Results:
        """In turn: gathered, they would queue behind the pairs, though they fill four plots of six."""
        walls = await self._compared()
        self._at_simulated_charge = await self._at_charge_of(self.solved.wall_simulation)
        return walls

    async def _compared(self) -> Results:
        state = self.state
        if state.compare == "voltage":
            return await self.for_each_functional(state.wall_solver, **state.wall_arguments())
        results: dict[str, Capacitor | Electrode | Refusal] = {}
        for reference in state.charge_references:
            result = results[reference] = await self._wall(reference)
            if not isinstance(result, Refusal):
                rest = [functional for functional in state.functionals if functional not in results]
                others = await asyncio.gather(*(self._wall(name, result.surface_charge) for name in rest))
                results.update(zip(rest, others, strict=True))
                break
        return Results({functional: results[functional] for functional in state.functionals})

    async def _wall(self, functional: str, charges: object = None) -> Capacitor | Electrode | Refusal:
        return await attempt(self.state.wall_solver, self.electrolyte, functional, **self.state.wall_arguments(charges))

    async def _at_charge_of(self, simulation: Simulation | None) -> Results[Capacitor]:
        if simulation is None:
            return Results()
        charge = simulation.state.surface_charge
        return await self.for_each_functional(solve_capacitor, surface_charge=charge, gap=self.state.gap)

    def keys(self) -> list[Key]:
        ions, keys = self.electrolyte.ions, []
        for n, (ion, series) in enumerate(zip(ions, species_series(self.electrolyte), strict=True)):
            of_salt = series.name in ("cations", "anions")
            valency = f" ({signed(ion.valency)})" if of_salt and (ions[0].valency, ions[1].valency) != (1, -1) else ""
            key = Key(series.name if of_salt else f"species{n + 1}", series.name + valency, series.color)
            keys.append(replace(key, width=series.width, series=(series.name,)))
        return keys + [Key("asymptote", "asymptote", INK, width=THIN, series=("asymptote",))] * self.state.asymptotes

    def numbers(self, scene: Scene) -> Numbers:
        return layer_numbers(scene, self._at_simulated_charge, self.state.compare == "voltage")

    def doubts(self, scene: Scene) -> list[str]:
        found = super().doubts(scene)
        return found + ["distances count from the surface, not from the centre"] * bool(found and self.state.is_curved)

    def readouts(self, scene: Scene, numbers: Numbers) -> Readouts:
        walls = scene.visible().walls
        leading = next((walls[name] for name in self.state.charge_references if name in walls), None)
        if leading is None:
            return Readouts(numbers, NO_SOLUTION)
        return Readouts(numbers, *explain_layer(leading, walls), draw_sketch(leading))
