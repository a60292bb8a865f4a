"""The ion densities and the potential, on axes that show the layers rather than the contact peak."""

from dataclasses import replace
from typing import TYPE_CHECKING

import numpy as np

from pmdft_core import Electrolyte
from pmdft_core.results import Capacitor

from ..parameters import FUNCTIONAL_NAMES
from ..plots import ranges
from ..plots.curves import outside_cores, simulated, theory, uploaded
from ..plots.description import Axis, Curve, Plot
from ..plots.style import SPECIES_COLORS, SPECIES_NAMES, SPECIES_WIDTHS
from ..wording import figure
from .solving import reasons, solved

if TYPE_CHECKING:
    from .layer import LayerTab

Z = Axis("distance from the plate, z", "nm")
BLANKS = {
    "density": Plot(
        "density", "Ion densities", "Ions at each distance. Colour: ion. Dash: theory", Z, Axis("ρ", "mol/L")
    ),
    "potential": Plot("potential", "Potential", "The ions screen the plate, so it falls to zero", Z, Axis("Φ", "V")),
}

# In multiples of the bulk concentration:
_TALLEST_CONTACT_PEAK = 4
_TALLEST_LINEAR_AXIS = 60


def layer_width(electrolyte: Electrolyte, capacitor: Capacitor) -> float:
    """The distance from the left plate within which a linear plot differs visibly from the bulk."""
    diameters = [ion.diameter for ion in electrolyte.ions]
    z, gap = capacitor.z, float(capacitor.z[-1])
    left = z <= gap / 2
    fluid = left & (z > max(diameters) / 2 + 1e-9)
    widths = [5 * max(diameters)]
    for values in (capacitor.rho_z[fluid], capacitor.rho_n[fluid]):
        widths.append(ranges.reach(z[fluid], values, max(0.03 * min(ranges.largest(values), 1), 1e-5)))
    potential = capacitor.potential[left]
    widths.append(ranges.reach(z[left], potential, max(0.015 * ranges.largest(potential), 1e-6)))
    return min(ranges.round_up(max(widths)), gap / 2)


def profile_plots(tab: "LayerTab") -> list[Plot]:
    capacitors = solved(tab.capacitors)
    plots = list(BLANKS.values())
    if capacitors:
        width = max(layer_width(tab.electrolyte, capacitor) for capacitor in capacitors.values())
        end = tab.state.gap if tab.state.extent == "gap" else width
        plots = [_densities(tab, capacitors, end), _potential(tab, capacitors, end)]
    return [replace(plot, refusals=reasons(tab.capacitors)) for plot in plots]


def _densities(tab: "LayerTab", capacitors: dict[str, Capacitor], end: float) -> Plot:
    gap, ions = tab.state.gap, tab.electrolyte.ions
    lines = [
        theory(
            functional,
            capacitor.z,
            outside_cores(capacitor.z, capacitor.density[n], ion.diameter / 2, gap - ion.diameter / 2),
            SPECIES_NAMES[n],
            color=SPECIES_COLORS[n],
            width=SPECIES_WIDTHS[n],
        )
        for functional, capacitor in capacitors.items()
        for n, ion in enumerate(ions)
    ]
    simulation, simulated_points, own_points = tab.wall_simulation, [], []
    for name, color in zip(SPECIES_NAMES[:2], SPECIES_COLORS, strict=False):
        if simulation:
            simulated_points.append(simulated(simulation, simulation.points(name), name, color))
        if tab.measurement and name in tab.measurement.series:
            own_points.append(uploaded(tab.file_name, *tab.measurement.series[name], name, color))
    behind_contact = 1.2 * ions[0].diameter
    bulk = [ion.concentration for ion in ions]
    data = ranges.values_between(simulated_points + own_points, behind_contact, min(end, gap - behind_contact))
    plausible = data[data < _TALLEST_LINEAR_AXIS * max(bulk)]  # data in the wrong unit must not flatten the theory
    axis = _density_axis(lines, plausible.max(initial=0), bulk, gap, end)
    curves = [*lines, *simulated_points, *own_points]
    plot = ranges.drawn(replace(BLANKS["density"], y=axis), curves, (0, end), axis.range)
    return replace(plot, notes=_off_the_scale(capacitors, axis.range[1]))


def _density_axis(lines: list[Curve], data_peak: float, bulk: list[float], gap: float, end: float) -> Axis:
    axis = BLANKS["density"].y
    values = ranges.values_between(lines, end=end)
    halves = [line.y[line.x <= gap / 2] for line in lines]
    halves += [line.y[line.x >= gap / 2][::-1] for line in lines if end > gap / 2]
    # In a narrow gap even the middle may lie far above the bulk.
    middles = [float(np.interp(gap / 2, line.x, line.y)) for line in lines]
    layers = 1.15 * max(data_peak, *map(ranges.peak_behind_contact, halves))
    top = min(max(layers, _TALLEST_CONTACT_PEAK * max(*bulk, *middles)), 1.05 * values.max())
    if top > _TALLEST_LINEAR_AXIS * min(bulk):
        return replace(axis, log=True, range=ranges.log_range(np.array([min(bulk) / 30, values.max()])))
    if values.min() > top / 2:
        return replace(axis, range=ranges.linear_range(values, 0.01 * top))
    return replace(axis, range=(0.0, ranges.round_up(top)))


def _off_the_scale(capacitors: dict[str, Capacitor], top: float) -> tuple[str, ...]:
    peaks = {functional: float(capacitor.contact_density.max()) for functional, capacitor in capacitors.items()}
    hidden = [f"{FUNCTIONAL_NAMES[functional]} {figure(peak)}" for functional, peak in peaks.items() if peak > top]
    return (f"Off the scale at contact: {', '.join(hidden)} mol/L",) if hidden else ()


def _potential(tab: "LayerTab", capacitors: dict[str, Capacitor], end: float) -> Plot:
    curves = [theory(functional, capacitor.z, capacitor.potential) for functional, capacitor in capacitors.items()]
    if simulation := tab.wall_simulation:
        curves.append(simulated(simulation, simulation.points("potential")))
    span = ranges.linear_range(np.append(ranges.values_between(curves, end=end), 0), 1e-4)
    if tab.measurement and "potential" in tab.measurement.series:
        curves.append(uploaded(tab.file_name, *tab.measurement.series["potential"]))
    return ranges.drawn(BLANKS["potential"], curves, (0, end), span)
