"""The second tab: the structure of the electrolyte far from any plate."""

from dataclasses import replace
from functools import partial
from itertools import pairwise

import numpy as np

import pmdft_core as core
from pmdft_core.functionals import FUNCTIONALS
from pmdft_core.model import SaltSeries
from pmdft_core.observe.regimes import bulk_caveats
from pmdft_core.observe.results import SaltCurve
from pmdft_core.simulation import find_bulk_simulation
from pmdft_core.sweeps.calculations import BULK_FUNCTIONAL

from ..plots.bulk import stretches
from ..plots.columns import OF_BULK
from ..plots.description import Key, Numbers, Refusal
from ..plots.scene import Scene
from ..plots.style import INK, LANDMARK, pair_series
from ..plots.tails import tail_at_an_ion
from ..state.parameters import CONCENTRATION
from ..wording import figure, listed, names, sentence
from .grids import decay_concentrations
from .legend import THIS_STATE
from .numbers import deviations, failed_checks, ranking, tabulate
from .solving import Branch, grown
from .tab import NO_SOLUTION, Readouts, Tab, Work

_ROUTES = ("", " by test particle")
_MSA_BULK = {name for name, functional in FUNCTIONALS.items() if functional.has_msa_bulk}


class BulkTab(Tab):
    UPLOAD_KINDS = ("pairs",)
    COMPARED = ("pairs",)
    MARKS = "modes"
    READS = ("properties", "pairs", "direct")

    def plan(self) -> dict[str, Work]:
        self.solved = replace(self.solved, bulk_simulation=find_bulk_simulation(self.electrolyte))
        # The decay curves run along the concentration slider, so they are the same wherever that stands.
        concentrations, lowest = decay_concentrations(self.state), SaltSeries(self.electrolyte).at(CONCENTRATION.low)
        self._decay = {name: Branch(core.salt_curve, lowest, name, concentrations) for name in self.state.functionals}
        self.branches["decay"] = list(self._decay.values())
        return {
            "modes": partial(self.each, core.decay_modes),
            "properties": partial(self.each, core.bulk_properties, functionals_in_table(self.state.functionals)),
            "factors": partial(self.each, core.structure_factors),
            "pairs": partial(self.each, core.solve_pair_correlations),
            "oz": partial(self.each, core.ornstein_zernike),
            "direct": partial(self.each, core.direct_correlations),
            "decay": partial(self.grow, "decay"),
        }

    def scene(self) -> Scene:
        decay = grown(SaltCurve, self.branches["decay"], (CONCENTRATION.low, CONCENTRATION.high))
        decay.refusals |= {name: _missing_points(curve) for name, curve in decay.items() if curve.missing}
        return replace(self.solved, decay=decay)

    def keys(self) -> list[Key]:
        keys = []
        for pair in pair_series(self.electrolyte).values():
            signs = dict.fromkeys((pair.signs, pair.signs[::-1]))
            series = tuple(f"{letter}{each}{route}" for letter in "hc" for each in signs for route in _ROUTES)
            keys.append(Key(pair.name.replace("–", "-"), pair.name, pair.color, series=series))
        return [*keys, Key("kirkwood", "Kirkwood point", INK, marker=LANDMARK, series=("Kirkwood point",)), THIS_STATE]

    def readouts(self, scene: Scene, numbers: Numbers) -> Readouts:
        scene = scene.visible()
        warning = self.take_care(scene.modes, partial(bulk_caveats, self.electrolyte))
        tails = {name: tail for name in scene.modes if (tail := tail_at_an_ion(scene, name, "h_cc"))}
        if not tails:
            return Readouts(numbers, NO_SOLUTION, warning)
        oscillating = [name for name, tail in tails.items() if tail.oscillates]
        monotonic = [name for name in tails if name not in oscillating]
        clauses = [f"alternates in shells according to {names(oscillating)}"] if oscillating else []
        clauses += [f"fades smoothly according to {names(monotonic)}"] if monotonic else []
        text = f"The bulk, far from any plate: the charge around each ion {', and '.join(clauses)}. "
        if packed := [name for name in oscillating if tails[name] == scene.modes[name].number]:
            text += f"For {names(packed)} the shells come from packing, which sorts unequal ions by size. "
        return Readouts(numbers, f"{text}An exact theory would give the same correlations by both routes.", warning)

    def numbers(self, scene: Scene) -> Numbers:
        simulation = scene.bulk_simulation
        extras = ranking(simulation, scene.pairs) | deviations(scene.measurement, scene.pairs)

        def cells(bulk: core.BulkProperties) -> list[str]:
            name, pairs = bulk.functional, scene.pairs.get(bulk.functional)
            return [
                figure(pairs.virial_pressure, 4) if pairs else "no solution" if name in self._decay else "–",
                figure(bulk.pressure, 4),
                figure(bulk.osmotic_coefficient),
                figure(bulk.mean_activity_coefficient),
                figure(scene.direct[name].inconsistency) if name in scene.direct else "–",
                figure(pairs.contact[0, 1]) if pairs else "–",
                self._kirkwood(scene, name),
            ]

        notes = self._two_pressures(scene)
        if simulation:
            pressure, error = simulation.averages["pressure"]
            found = f"{figure(pressure, 4)} ± {figure(error, 1)} kT/nm³"
            notes.append(f"The simulation's virial pressure is {found}.{failed_checks(simulation)}")
        return tabulate(scene.properties, OF_BULK, cells, extras, " ".join(notes))

    def _kirkwood(self, scene: Scene, functional: str) -> str:
        branch, curve = self._decay.get(functional), scene.decay.get(functional)
        if not branch or branch.ending or not isinstance(curve, SaltCurve):
            return "–"
        return _kirkwood_cell(curve) if branch.progress == 1 else "…"

    def _two_pressures(self, scene: Scene) -> list[str]:
        if not (blind := [name for name in scene.properties if name in FUNCTIONALS and name not in _MSA_BULK]):
            return []
        aware = [name for name in self.state.functionals if name in _MSA_BULK]
        if aware:
            remark = ""
        elif BULK_FUNCTIONAL in scene.properties.refusals:
            remark = ", but has no stable bulk here"
        elif "two_phases" in bulk_caveats(self.electrolyte, BULK_FUNCTIONAL):
            remark = ", but would split this salt into a liquid and a vapour, so doubt its values too"
        else:
            remark = ", so its coefficients are the ones to compare with measurements"
        return [
            f"Opposite ions gather around each ion, and their pull lowers the virial pressure. The Ω of {names(blind)} "
            "sees a uniform salt, whose charges cancel, so its pressure and both coefficients lack that pull and miss "
            f"the Debye–Hückel law. The Ω of {names(aware or [BULK_FUNCTIONAL])} includes it{remark}."
        ]


def functionals_in_table(drawn: tuple[str, ...]) -> tuple[str, ...]:
    """Return the drawn functionals, and one that obeys the Debye–Hückel law if none of them does."""
    return drawn if _MSA_BULK.intersection(drawn) else (*drawn, BULK_FUNCTIONAL)


def _kirkwood_cell(curve: SaltCurve) -> str:
    """Say at which concentrations, in mol/L, a finished decay curve starts or stops oscillating."""
    oscillates = np.isfinite(curve.charge_wavelength)
    if not oscillates.any():
        return "none while stable" if curve.missing else "none"
    places = curve.concentration
    changes = [f"below {figure(places[0], 2)}"] if oscillates[0] else []
    for before, after in pairwise(range(len(places))):
        if oscillates[before] == oscillates[after]:
            continue
        place = figure(places[after])
        if curve.ionic_strength[after] not in curve.crossovers:
            place = f"between {figure(places[before], 2)} and {figure(places[after], 2)} (unstable there)"
        changes.append(place if oscillates[after] else f"smooth again: {place}")
    return "; ".join(changes)


def _missing_points(curve: SaltCurve) -> Refusal:
    points = np.append(curve.ionic_strength, curve.missing)
    where = listed(stretches(SaltSeries(curve.electrolyte).concentration(points), np.isin(points, curve.missing)))
    return Refusal(sentence(f"The curve leaves out {where} mol/L: {curve.reasons[0]}"), curve.functional)
