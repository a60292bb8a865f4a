"""The third tab: one electrode's capacitance curve, and the force between two plates."""

import asyncio
from dataclasses import replace

import numpy as np

from pmdft_core import capacitance_curve, force_curve, solve_electrode
from pmdft_core.results import CapacitanceCurve

from ..plots import ranges
from ..plots.curves import theory, theory_point, uploaded
from ..plots.description import Axis, Column, Key, Plot, Table
from ..plots.style import INK
from ..wording import figure, names
from .grids import POTENTIALS, force_gaps
from .regime import NO_SOLUTION
from .solving import Branch, Refusal, reasons, solved
from .tab import FUNCTIONAL_COLUMN, UPLOAD_COLUMN, Tab, row

_MICROFARAD_PER_CM2 = 100  # in one F/m²
_ZERO_CHARGE_MARKER = "diamond"
_POTENTIAL = Axis("electrode potential, ψ", "V", (float(POTENTIALS[0]), float(POTENTIALS[-1])))
_GAP, _PRESSURE = Axis("gap, L", "nm"), Axis("Π", "kT/nm³")
_FORCE_SIGNS = {"force_like": 1, "force_opposite": -1}
_SHAPES = {"camel": "a camel (two humps)", "bell": "a bell (one peak)", "valley": "a valley (no hump in this range)"}
_COLUMNS = (
    FUNCTIONAL_COLUMN,
    Column("Point of zero charge (V)", "The electrode's potential when it carries no charge"),
    Column("Capacitance there (µF/cm²)", "The differential capacitance at the point of zero charge"),
    Column("Highest capacitance (µF/cm²)", "The curve's maximum, and the potential at which it lies"),
    Column("Shape", "A camel has two humps, a bell has one, and a valley has none in this range"),
)


class CapacitanceTab(Tab):
    BLANKS = {  # noqa: RUF012 (declared a class variable in Tab)
        plot: Plot(plot, title, help_line, x, y)
        for plot, title, help_line, x, y in (
            (
                "capacitance",
                "Differential capacitance",
                "Extra charge that one electrode stores per extra volt",
                _POTENTIAL,
                Axis("C", "µF/cm²"),
            ),
            (
                "surface_charge",
                "Charge on the electrode",
                "Its slope is the capacitance",
                _POTENTIAL,
                Axis("σ", "C/m²"),
            ),
            (
                "force_like",
                "Force between like-charged plates",
                "Both at +ΔΦ/2. Positive pressure pushes them apart",
                _GAP,
                _PRESSURE,
            ),
            (
                "force_opposite",
                "Force between oppositely charged plates",
                "At +ΔΦ/2 and −ΔΦ/2. Negative pressure pulls them together",
                _GAP,
                _PRESSURE,
            ),
        )
    }
    UPLOAD_KINDS = ("capacitance",)

    async def solve(self) -> None:
        electrolyte, functionals, half = self.electrolyte, self.state.functionals, self.state.voltage / 2
        self._gaps = force_gaps(electrolyte)
        outwards = POTENTIALS[POTENTIALS <= 0][::-1], POTENTIALS[POTENTIALS >= 0]
        self._sides = {
            name: [Branch(capacitance_curve, electrolyte, name, side) for side in outwards] for name in functionals
        }
        self._forces = {
            plot: {
                name: Branch(force_curve, electrolyte, name, self._gaps, plate_potentials=(half, sign * half))
                for name in functionals
            }
            for plot, sign in _FORCE_SIGNS.items()
            if self.state.plot in ("", plot)
        }
        self._electrode_branches = [branch for sides in self._sides.values() for branch in sides]
        self._force_branches = [branch for forces in self._forces.values() for branch in forces.values()]
        self.branches = self._electrode_branches + self._force_branches
        self._uncharged = await self.for_each_functional(solve_electrode, surface_charge=0.0)

    async def grow(self) -> None:
        for branches in (self._electrode_branches, self._force_branches):
            await asyncio.gather(*(branch.grow() for branch in branches))

    def _curve(self, functional: str) -> CapacitanceCurve:
        negative, positive = self._sides[functional]
        start = 1 if len(negative.column("potential")) else 0  # both sides start from zero
        potential, charge, capacitance = (
            np.append(negative.column(name)[::-1], positive.column(name)[start:])
            for name in ("potential", "surface_charge", "capacitance")
        )
        return CapacitanceCurve(potential, charge, capacitance, None)

    def _shape(self, functional: str) -> str | None:
        """None until the whole curve is known."""
        capacitance = self._curve(functional).capacitance
        if len(capacitance) < len(POTENTIALS):
            return None
        rising = np.diff(capacitance) > 0
        dips_inside = (~rising[:-1] & rising[1:])[len(rising) // 4 : -len(rising) // 4].any()
        has_hump = (rising[:-1] & ~rising[1:]).any()
        return "valley" if not has_hump else "camel" if dips_inside else "bell"

    def plots(self) -> list[Plot]:
        return [*self._electrode_plots(), *map(self._force_plot, self._forces)]

    def _electrode_plots(self) -> list[Plot]:
        capacitances, charges = [], []
        for functional in self.state.functionals:
            curve = self._curve(functional)
            capacitances.append(theory(functional, curve.potential, _MICROFARAD_PER_CM2 * curve.capacitance))
            charges.append(theory(functional, curve.potential, curve.surface_charge))
        for functional, electrode in solved(self._uncharged).items():
            for curves, y in ((capacitances, _MICROFARAD_PER_CM2 * electrode.capacitance), (charges, 0.0)):
                curves.append(theory_point(functional, electrode.potential[0], y, "zero charge", _ZERO_CHARGE_MARKER))
        if self.measurement:
            potential, capacitance = self.measurement.series["capacitance"]
            capacitances.append(uploaded(self.file_name, potential, _MICROFARAD_PER_CM2 * capacitance))
        top = ranges.round_up(1.08 * ranges.values_between(capacitances, *_POTENTIAL.range).max(initial=1))
        charge_span = ranges.linear_range(ranges.values_between(charges), 0.01)
        endings = reasons({name: low.ending or high.ending for name, (low, high) in self._sides.items()})
        return [
            replace(ranges.drawn(self.BLANKS[plot], curves, _POTENTIAL.range, span), refusals=endings)
            for plot, curves, span in (
                ("capacitance", capacitances, (0, top)),
                ("surface_charge", charges, charge_span),
            )
        ]

    def _force_plot(self, plot: str) -> Plot:
        branches = self._forces[plot]
        curves = [
            theory(functional, branch.column("gap")[::-1], branch.column("disjoining_pressure")[::-1])
            for functional, branch in branches.items()
        ]
        # Towards one diameter the force grows so large that it would flatten the rest.
        widest, narrowest = self._gaps[0], self._gaps[-1]
        values = ranges.values_between(curves, max(1.25 * narrowest, 0.1 * widest))
        span = ranges.linear_range(np.append(values, 0), 1e-6)
        drawn = ranges.drawn(self.BLANKS[plot], curves, (0, widest), span)
        return replace(drawn, refusals=reasons({functional: branch.ending for functional, branch in branches.items()}))

    def table(self) -> Table:
        rows = []
        for functional, electrode in self._uncharged.items():
            if isinstance(electrode, Refusal):
                rows.append(row(functional, electrode))
                continue
            curve, finished = self._curve(functional), all(side.progress == 1 for side in self._sides[functional])
            cells = [figure(round(electrode.potential[0], 7)), figure(_MICROFARAD_PER_CM2 * electrode.capacitance, 4)]
            later = [_highest(curve), self._shape(functional) or "–"]
            later += [self.deviation_cell(curve)] if self.measurement else []
            rows.append(row(functional, cells + (later if finished else ["…"] * len(later))))
        return Table(_COLUMNS + (UPLOAD_COLUMN,) * bool(self.measurement), tuple(rows))

    def explanation(self) -> tuple[str, str]:
        if not solved(self._uncharged):
            return NO_SOLUTION, ""
        shapes: dict[str, list[str]] = {}
        for functional in self.state.functionals:
            if shape := self._shape(functional):
                shapes.setdefault(shape, []).append(functional)
        clauses = [f"{_SHAPES[shape]} for {names(functionals)}" for shape, functionals in shapes.items()]
        text = (
            f"The capacitance curve is {', and '.join(clauses)}."
            if shapes
            else "The curves are drawn as they are solved."
        )
        return text, "Take care: the model has no solvent layer and no image charges, so real capacitances are lower."

    def keys(self) -> list[Key]:
        return [Key("point of zero charge", INK, marker=_ZERO_CHARGE_MARKER)]


def _highest(curve: CapacitanceCurve) -> str:
    if not len(curve.potential):
        return "–"
    peak = curve.capacitance.argmax()
    return f"{figure(_MICROFARAD_PER_CM2 * curve.capacitance[peak], 4)} at {figure(curve.potential[peak], 2)} V"
