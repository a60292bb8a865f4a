"""The second tab: the structure of the electrolyte far from any plate."""

import asyncio
import math
from dataclasses import replace

from pmdft_core import (
    decay_curve,
    decay_modes,
    direct_correlations,
    ornstein_zernike,
    solve_pair_correlations,
    structure_factors,
)
from pmdft_core.limits import MAX_PACKING_FRACTION
from pmdft_core.simulation import distance, find_bulk_simulation

from ..parameters import RANGES
from ..plots.description import Column, Key, Plot, Table
from ..plots.style import INK, PAIR_COLORS, PAIR_SIGNS
from ..wording import figure, names
from . import correlations, decay_lengths
from .grids import decay_concentrations
from .regime import NO_SOLUTION
from .solving import Branch, Refusal, attempt, solved
from .tab import FUNCTIONAL_COLUMN, SIMULATION_COLUMN, UPLOAD_COLUMN, Tab, doubts, ranking, row

_COLUMNS = (
    FUNCTIONAL_COLUMN,
    Column("Virial pressure (kT/nm³)", "From the pair correlations of the test-particle route"),
    Column("Pressure from Ω (kT/nm³)", "From the grand potential; the exact functional would make the two equal"),
    Column("Inconsistency of c(r)", "The r²-weighted RMS difference between the two routes, within three diameters"),
    Column("g_{+−} at contact", "How much likelier an anion is at a cation's surface than far from it"),
    Column("Kirkwood point (mol/L)", "The concentration above which the charge oscillates as it decays"),
)


class BulkTab(Tab):
    BLANKS = correlations.BLANKS | decay_lengths.BLANKS
    UPLOAD_KINDS = ("pairs",)

    async def solve(self) -> None:
        self.simulation = find_bulk_simulation(self.electrolyte)
        self.pairs, self.oz, self.direct, self.factors, self.modes = await asyncio.gather(
            self.for_each_functional(solve_pair_correlations),
            self.for_each_functional(ornstein_zernike),
            self.for_each_functional(direct_correlations),
            self.for_each_functional(structure_factors),
            self.for_each_functional(decay_modes),
        )
        self._plan_decay_curves()

    def _plan_decay_curves(self) -> None:
        """All charged species scale with the salt. A plain salt's curve is the same from any concentration."""
        state = self.state
        if not any(ion.valency for ion in state.species):
            state = replace(state, concentration=RANGES["concentration"].low)
        electrolyte = state.electrolyte()
        self.strength_per_concentration = electrolyte.ionic_strength / state.concentration
        volumes = [(ion.valency != 0, ion.concentration * ion.diameter**3) for ion in electrolyte.ions]
        charged_share = sum(volume for charged, volume in volumes if charged) / sum(volume for _, volume in volumes)
        room = (MAX_PACKING_FRACTION / electrolyte.packing_fraction - 1) / charged_share + 1
        highest = max(min(RANGES["concentration"].high, 0.9999 * room * state.concentration), 0.002)
        strengths = self.strength_per_concentration * decay_concentrations(highest)
        self.decay = {name: Branch(decay_curve, electrolyte, name, strengths) for name in state.functionals}
        self.branches = list(self.decay.values())
        self._scalable = electrolyte
        self.at_kirkwood_point: dict[str, float] = {}

    async def grow(self) -> None:
        await asyncio.gather(*map(self._grow_decay_curve, self.decay))

    async def _grow_decay_curve(self, functional: str) -> None:
        await self.decay[functional].grow()
        if concentration := self.kirkwood_point(functional):
            strength = concentration * self.strength_per_concentration
            cusp = await attempt(decay_curve, self._scalable, functional, (strength,), background=True)
            if not isinstance(cusp, Refusal) and not cusp.note:
                self.at_kirkwood_point[functional] = float(cusp.charge_length[0])

    def kirkwood_point(self, functional: str) -> float | None:
        """In mol/L of the salt."""
        strength = next(filter(None, (piece.kirkwood_point for piece in self.decay[functional].pieces)), None)
        return strength and strength / self.strength_per_concentration

    @property
    def shown_pairs(self) -> list[tuple[int, int]]:
        """Cations and anions that differ only in sign have only two correlations."""
        cation, anion = self.electrolyte.ions[:2]
        mirrored = cation == replace(anion, valency=-anion.valency) and not any(i.valency for i in self.state.species)
        return [(0, 0), (0, 1)] if mirrored else [(0, 0), (0, 1), (1, 1)]

    def plots(self) -> list[Plot]:
        return [*correlations.correlation_plots(self), *decay_lengths.decay_plots(self)]

    def table(self) -> Table:
        simulation, direct = self.simulation, solved(self.direct)
        ranks = {}
        if simulation:
            ranks = ranking({name: distance(simulation, pairs) for name, pairs in solved(self.pairs).items()})
        rows = []
        for functional, pairs in self.pairs.items():
            if isinstance(pairs, Refusal):
                rows.append(row(functional, pairs))
                continue
            kirkwood = self.kirkwood_point(functional)
            cells = [
                figure(pairs.virial_pressure, 4),
                figure(pairs.pressure, 4),
                figure(direct[functional].inconsistency) if functional in direct else "–",
                figure(pairs.contact[0, 1]),
                figure(kirkwood) if kirkwood else "none" if self.decay[functional].progress == 1 else "…",
            ]
            cells += [ranks[functional]] if simulation else []
            cells += [self.deviation_cell(pairs)] if self.measurement else []
            rows.append(row(functional, cells))
        columns = _COLUMNS + (SIMULATION_COLUMN,) * bool(simulation) + (UPLOAD_COLUMN,) * bool(self.measurement)
        note = ""
        if simulation:
            pressure, error = simulation.averages["pressure"]
            note = f"The simulation's virial pressure is {figure(pressure, 4)} ± {figure(error, 1)} kT/nm³."
            note += doubts(simulation)
        return Table(columns, tuple(rows), note)

    def explanation(self) -> tuple[str, str]:
        charge_modes = {name: modes.charge for name, modes in solved(self.modes).items() if modes.charge}
        if not charge_modes:
            return NO_SOLUTION, ""
        oscillating = [name for name, mode in charge_modes.items() if math.isfinite(mode.wavelength)]
        monotonic = [name for name in charge_modes if name not in oscillating]
        clauses = [f"alternates in shells according to {names(oscillating)}"] if oscillating else []
        clauses += [f"fades smoothly according to {names(monotonic)}"] if monotonic else []
        return (
            f"The bulk, far from any plate: the charge around each ion {', and '.join(clauses)}. "
            "An exact theory would give the same correlations by both routes.",
            "",
        )

    def keys(self) -> list[Key]:
        texts = {(0, 0): "cation–cation", (0, 1): "cation–anion", (1, 1): "anion–anion"}
        return [
            *(Key(texts[pair], PAIR_COLORS[pair]) for pair in self.shown_pairs),
            Key("Kirkwood point", INK, marker=decay_lengths.KIRKWOOD_MARKER),
            Key("this state", INK, marker=decay_lengths.STATE_MARKER),
        ]

    def tag_words(self) -> dict[str, dict[str, str]]:
        h, c = ({letter + PAIR_SIGNS[pair]: letter + PAIR_SIGNS[pair] for pair in self.shown_pairs} for letter in "hc")
        if (1, 1) not in self.shown_pairs:
            h["h₊₊"], c["c₊₊"] = "h₊₊ = h₋₋", "c₊₊ = c₋₋"
        return {"h_test_particle": h, "h_oz": h, "direct_correlation": c}
