"""The third tab: one electrode's capacitance curve, and the force between two plates."""

import asyncio
from dataclasses import replace

from pmdft_core import CapacitanceCurve, Electrode, ForceCurve, capacitance_curve, force_curve, solve_electrode
from pmdft_core.regimes import capacitance_shape

from ..plots.description import Column, Key, Numbers
from ..plots.electrode import MICROFARAD_PER_CM2
from ..plots.scene import Scene
from ..plots.style import INK, LANDMARK
from ..wording import figure, names
from .grids import POTENTIALS, force_gaps
from .numbers import deviations, tabulate
from .solving import Branch, grown
from .tab import NO_SOLUTION, Readouts, Tab

_SHAPES = {"camel": "a camel (two humps)", "bell": "a bell (one peak)", "valley": "a valley (no hump in this range)"}
_COLUMNS = (
    Column("Point of zero charge (V)", "The electrode's potential when it carries no charge"),
    Column("Capacitance there (µF/cm²)", "The differential capacitance at the point of zero charge"),
    Column("Highest capacitance (µF/cm²)", "The curve's maximum, and the potential at which it lies"),
    Column("Shape", "A camel has two humps, a bell has one, and a valley has none in this range"),
)


class CapacitanceTab(Tab):
    UPLOAD_KINDS = ("capacitance",)

    async def solve(self) -> None:
        electrolyte, functionals, half = self.electrolyte, self.state.functionals, self.state.voltage / 2
        self._gaps = force_gaps(electrolyte)
        outwards = POTENTIALS[POTENTIALS <= 0][::-1], POTENTIALS[POTENTIALS >= 0]
        self._sides = [Branch(capacitance_curve, electrolyte, name, side) for name in functionals for side in outwards]
        self._like, self._opposite = (
            [Branch(force_curve, electrolyte, name, self._gaps, plate_potentials=(half, right)) for name in functionals]
            if self.state.plot in ("", plot)
            else []
            for plot, right in (("force_like", half), ("force_opposite", -half))
        )
        self.branches = self._sides + self._like + self._opposite
        uncharged = await self.for_each_functional(solve_electrode, surface_charge=0.0)
        self.solved = replace(self.solved, uncharged=uncharged)

    async def grow(self) -> None:
        for branches in (self._sides, self._like + self._opposite):
            await asyncio.gather(*(branch.grow() for branch in branches))

    def scene(self) -> Scene:
        gaps = self._gaps[-1], self._gaps[0]
        return replace(
            self.solved,
            capacitance=grown(CapacitanceCurve, self._sides, (POTENTIALS[0], POTENTIALS[-1])),
            force_like=grown(ForceCurve, self._like, gaps),
            force_opposite=grown(ForceCurve, self._opposite, gaps),
        )

    def readouts(self, scene: Scene) -> Readouts:
        keys = (Key("point of zero charge", INK, marker=LANDMARK),)
        if not scene.uncharged:
            return Readouts(self._numbers(scene), NO_SOLUTION, legend=keys)
        shapes: dict[str, list[str]] = {}
        for functional, curve in scene.capacitance.items():
            if shape := _shape(curve):
                shapes.setdefault(shape, []).append(functional)
        clauses = ", and ".join(f"{_SHAPES[shape]} for {names(functionals)}" for shape, functionals in shapes.items())
        text = f"The capacitance curve is {clauses}." if shapes else "The curves are drawn as they are solved."
        warning = "Take care: the model has no solvent layer and no image charges, so real capacitances are lower."
        return Readouts(self._numbers(scene), text, warning, keys)

    def _numbers(self, scene: Scene) -> Numbers:
        extras = deviations(scene.measurement)

        def cells(electrode: Electrode) -> list[str]:
            curve = scene.capacitance[electrode.functional]
            finished = all(side.progress == 1 for side in self._sides if side.functional == curve.functional)
            later = [_highest(curve), _shape(curve) or "–", *(cell(curve) for cell in extras.values())]
            at_once = [figure(round(electrode.potential[0], 7)), figure(MICROFARAD_PER_CM2 * electrode.capacitance, 4)]
            return at_once + (later if finished else ["…"] * len(later))

        return tabulate(scene.uncharged, (*_COLUMNS, *extras), cells, {})


def _shape(curve: CapacitanceCurve) -> str | None:
    """None until the whole curve is known."""
    return capacitance_shape(curve) if len(curve.potential) == len(POTENTIALS) else None


def _highest(curve: CapacitanceCurve) -> str:
    if not len(curve.potential):
        return "–"
    peak = curve.capacitance.argmax()
    return f"{figure(MICROFARAD_PER_CM2 * curve.capacitance[peak], 4)} at {figure(curve.potential[peak], 2)} V"
