"""The double layer at a plate, and the correlations in the bulk that shape its tails."""

from dataclasses import replace
from typing import Any

from pmdft_core import Capacitor, decay_modes, solve_capacitor, solve_pair_correlations
from pmdft_core.observe.regimes import caveats
from pmdft_core.simulation import find_bulk_simulation, find_wall_simulation
from pmdft_core.simulation.states import BULKS

from ...plots.description import Key, Numbers
from ...plots.scene import Results, Scene
from ...plots.style import INK, THIN, species_series
from ...wording import signed
from ..caveats import take_care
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
        """Solve the walls, and then those for the ranking: asked for at once, all would queue behind the pairs."""
        walls, self._at_simulated_charge = await self._compared(), Results[Capacitor]()
        if simulation := self.solved.wall_simulation:
            charge, gap = simulation.state.surface_charge, self.state.gap
            self._at_simulated_charge = await self.for_each_functional(solve_capacitor, surface_charge=charge, gap=gap)
        return walls

    async def _compared(self) -> Results:
        """Solve each functional's wall at the same voltage, or at the charge of the first reference that has one."""
        state, answers = self.state, dict[str, Any]()
        if state.compare == "voltage":
            return await self.for_each_functional(state.wall_solver, **state.wall_arguments())
        for reference in state.charge_references:
            first = await self.for_each_functional(state.wall_solver, [reference], **state.wall_arguments())
            answers |= first | first.refusals
            if first:
                rest = [name for name in state.functionals if name not in answers]
                held = state.wall_arguments(first[reference].surface_charge)
                others = await self.for_each_functional(state.wall_solver, rest, **held)
                answers |= others | others.refusals
                break
        return Results({name: answers[name] for name in state.functionals})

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
        warning = take_care(self.state, walls, lambda each: caveats(self.electrolyte, each, walls[str(each)]))
        return Readouts(numbers, explain_layer(leading, walls), warning, draw_sketch(leading))
