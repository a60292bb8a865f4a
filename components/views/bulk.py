"""The second tab: the structure of the electrolyte far from any plate."""

import asyncio
import math
from dataclasses import replace

import pmdft_core as core
from pmdft_core.functionals import FUNCTIONALS
from pmdft_core.mixtures import room_for_ions
from pmdft_core.regimes import bulk_caveats
from pmdft_core.simulation import find_bulk_simulation

from ..plots.description import Column, Key, Numbers, Refusal
from ..plots.scene import Scene
from ..plots.style import INK, LANDMARK, pair_series
from ..state.parameters import CONCENTRATION
from ..wording import figure, names
from .branches import Branch, grown, joined
from .caveats import take_care
from .grids import decay_concentrations
from .legend import THIS_STATE
from .numbers import deviations, failed_checks, ranking, tabulate
from .solving import attempt
from .tab import NO_SOLUTION, Readouts, Tab, Work

_COLUMNS = (
    Column("Virial pressure (kT/nm³)", "From the pair correlations of the test-particle route"),
    Column("Pressure from Ω (kT/nm³)", "From the grand potential; the exact functional would make the two equal"),
    Column("Osmotic coefficient", "The pressure from Ω over that of an ideal gas"),
    Column("Mean activity coefficient", "From Ω, on the molar scale. Below 1, an ion gains from the others' company"),
    Column("Inconsistency of c(r)", "The r²-weighted RMS difference between the two routes, within three diameters"),
    Column("g_{+−} at contact", "How many times likelier an anion is at a cation's surface than far from it"),
    Column("Kirkwood point (mol/L)", "The concentration above which the charge oscillates as it decays"),
)
_ROUTES = ("", " by test particle")


class BulkTab(Tab):
    COLUMNS = _COLUMNS
    UPLOAD_KINDS = ("pairs",)
    COMPARED = ("pairs",)
    MARKS = "modes"
    READS = ("properties", "pairs", "direct")

    def plan(self) -> dict[str, Work]:
        self.solved = replace(self.solved, bulk_simulation=find_bulk_simulation(self.electrolyte))
        self._plan_decay_curves()
        return {
            "modes": self.each(core.decay_modes),
            "properties": self.each(core.bulk_properties),
            "factors": self.each(core.structure_factors),
            "pairs": self.each(core.solve_pair_correlations),
            "oz": self.each(core.ornstein_zernike),
            "direct": self.each(core.direct_correlations),
            "decay": self._grow,
        }

    def _plan_decay_curves(self) -> None:
        """All charged species scale with the salt. A plain salt's curve is the same from any concentration."""
        state = self.state
        if not any(ion.valency for ion in state.species):
            state = replace(state, concentration=CONCENTRATION.low)
        electrolyte = state.electrolyte()
        highest = max(min(CONCENTRATION.high, 0.9999 * room_for_ions(electrolyte) * state.concentration), 0.002)
        strengths = electrolyte.ionic_strength / state.concentration * decay_concentrations(highest)
        self._strengths = strengths
        self._decay = {name: Branch(core.decay_curve, electrolyte, name, strengths) for name in state.functionals}
        self.branches["decay"] = list(self._decay.values())
        self._kirkwood_lengths: dict[str, float] = {}
        self._unstable: dict[str, float] = {}

    async def _grow(self) -> None:
        await asyncio.gather(*map(self._grow_decay_curve, self._decay.values()))

    async def _grow_decay_curve(self, branch: Branch) -> None:
        await branch.grow()
        electrolyte, name, pieces = branch.electrolyte, branch.functional, branch.pieces
        if branch.ending and pieces and FUNCTIONALS[name].has_msa_bulk:  # which is stable again as a dense liquid
            rest = self._strengths[self._strengths > joined(pieces).ionic_strength.max(initial=0)]
            self._unstable[name], back = float(rest[0]), Branch(core.decay_curve, electrolyte, name, rest[::-1])
            self.branches["decay"].append(back)
            await back.grow()
            pieces = pieces + back.pieces
            if any(len(piece.ionic_strength) for piece in back.pieces):
                reason = branch.ending.reason.replace("The curve ends", "The curve breaks off")
                branch.ending = replace(branch.ending, reason=reason)
        if strength := next(filter(None, (piece.kirkwood_point for piece in pieces)), None):
            cusp = await attempt(core.decay_curve, electrolyte, name, (strength,), background=True)
            if not isinstance(cusp, Refusal) and not cusp.note:
                self._kirkwood_lengths[name] = float(cusp.charge_length[0])

    def scene(self) -> Scene:
        decay = grown(core.DecayCurve, self.branches["decay"], (CONCENTRATION.low, CONCENTRATION.high))
        return replace(self.solved, decay=decay, kirkwood_lengths=self._kirkwood_lengths, unstable_at=self._unstable)

    def keys(self) -> list[Key]:
        keys = []
        for pair in pair_series(self.electrolyte).values():
            signs = dict.fromkeys((pair.signs, pair.signs[::-1]))
            series = tuple(f"{letter}{each}{route}" for letter in "hc" for each in signs for route in _ROUTES)
            keys.append(Key(pair.name.replace("–", "-"), pair.name, pair.color, series=series))
        return [*keys, Key("kirkwood", "Kirkwood point", INK, marker=LANDMARK, series=("Kirkwood point",)), THIS_STATE]

    def readouts(self, scene: Scene) -> Readouts:
        warning = take_care({name: bulk_caveats(self.electrolyte, name) for name in scene.properties})
        return Readouts(self.numbers(scene), _explanation(scene), warning)

    def numbers(self, scene: Scene) -> Numbers:
        simulation = scene.bulk_simulation
        extras = ranking(simulation, scene.pairs) | deviations(scene.measurement)

        def cells(bulk: core.BulkProperties) -> list[str]:
            name, per_strength = bulk.functional, self.state.concentration / self.electrolyte.ionic_strength
            pairs, kirkwood = scene.pairs.get(name), scene.decay[name].kirkwood_point
            return [
                figure(pairs.virial_pressure, 4) if pairs else "no solution",
                figure(bulk.pressure, 4),
                figure(bulk.osmotic_coefficient),
                figure(bulk.mean_activity_coefficient),
                figure(scene.direct[name].inconsistency) if name in scene.direct else "–",
                figure(pairs.contact[0, 1]) if pairs else "–",
                figure(kirkwood * per_strength) if kirkwood else _no_kirkwood_point(self._decay[name]),
                *(cell(pairs) if pairs else "–" for cell in extras.values()),
            ]

        notes = _two_pressures(scene)
        if simulation:
            pressure, error = simulation.averages["pressure"]
            found = f"{figure(pressure, 4)} ± {figure(error, 1)} kT/nm³"
            notes.append(f"The simulation's virial pressure is {found}.{failed_checks(simulation)}")
        return tabulate(scene.properties, (*_COLUMNS, *extras), cells, {}, " ".join(notes))


def _no_kirkwood_point(branch: Branch) -> str:
    return "…" if branch.progress < 1 else "not reached" if branch.ending else "none"


def _two_pressures(scene: Scene) -> list[str]:
    aware = [name for name in scene.properties if FUNCTIONALS[name].has_msa_bulk]
    if not (blind := [name for name in scene.properties if name not in aware]):
        return []
    return [
        f"Opposite ions gather around each ion, and their pull lowers the virial pressure. The Ω of {names(blind)} "
        "sees a uniform salt, whose charges cancel, so its pressure and both coefficients lack that pull and miss the "
        f"Debye–Hückel law. The Ω of {names(aware or ['lmsa'])} includes it."
    ]


def _explanation(scene: Scene) -> str:
    charge_modes = {name: modes.charge for name, modes in scene.modes.items() if modes.charge}
    if not charge_modes:
        return NO_SOLUTION
    oscillating = [name for name, mode in charge_modes.items() if math.isfinite(mode.wavelength)]
    monotonic = [name for name in charge_modes if name not in oscillating]
    clauses = [f"alternates in shells according to {names(oscillating)}"] if oscillating else []
    clauses += [f"fades smoothly according to {names(monotonic)}"] if monotonic else []
    return (
        f"The bulk, far from any plate: the charge around each ion {', and '.join(clauses)}. "
        "An exact theory would give the same correlations by both routes."
    )
