"""The few lines of Python that compute what the open tab shows."""

import re
import textwrap

import pmdft_core
from pmdft_core import ParameterError

from ..state import State
from ..views.grids import force_gaps, potentials_up_to, radii

_LAYER = """\
cap = solve_capacitor(electrolyte, functional, {plates})  # cap.z, cap.density, cap.potential
{same_charge}pairs = solve_pair_correlations(electrolyte, functional)  # pairs.r, pairs.h_cc, pairs.h_dd
print(functional, cap.surface_charge, cap.voltage)"""

_CURVED_LAYER = """\
wall = solve_electrode(electrolyte, functional, **held, **electrode)  # wall.z, wall.density, wall.potential
{same_charge}pairs = solve_pair_correlations(electrolyte, functional)  # pairs.r, pairs.h_cc, pairs.h_dd
print(functional, wall.surface_charge, wall.electrode_potential)"""

_BY_RADIUS = """\
for radius in radii:
    try:
        wall = solve_electrode(electrolyte, functional, potential={potential}, **electrode | dict(radius=radius))
        print(functional, radius, wall.capacitance, wall.surface_charge)
    except NoSolutionError as reason:
        print(functional, radius, reason)
negative = capacitance_curve(electrolyte, functional, -potentials, **electrode)
positive = capacitance_curve(electrolyte, functional, potentials, **electrode)
print(functional, positive.potential, positive.capacitance)"""

_BULK = """\
pairs = solve_pair_correlations(electrolyte, functional)  # pairs.r, pairs.g
oz = ornstein_zernike(electrolyte, functional)  # oz.r, oz.h
direct = direct_correlations(electrolyte, functional)
factors = structure_factors(electrolyte, functional)
bulk = bulk_properties(electrolyte, functional)  # bulk.osmotic_coefficient, bulk.mean_activity_coefficient
print(functional, pairs.virial_pressure, direct.inconsistency, decay_modes(electrolyte, functional))"""

_CAPACITANCE = """\
negative = capacitance_curve(electrolyte, functional, -potentials{stern})
positive = capacitance_curve(electrolyte, functional, potentials{stern})  # positive.potential, positive.capacitance
{charges}like = force_curve(electrolyte, functional, gaps, {like}{stern})
opposite = force_curve(electrolyte, functional, gaps, {opposite}{stern})
print(functional, positive.capacitance, like.{force})"""

_CHARGES = """\
plus = solve_electrode(electrolyte, functional, potential={plus}{stern}).surface_charge
minus = solve_electrode(electrolyte, functional, potential={minus}{stern}).surface_charge
"""


def python_snippet(state: State) -> str:
    """It prints the reason where the page does."""
    try:
        state.electrolyte()
    except ParameterError as error:
        return f"# There is no such electrolyte: {error}\n"
    at_walls = _curved if state.is_curved else _layer if state.tab == "layer" else _curves
    setup, body = ("", _BULK) if state.tab == "bulk" else at_walls(state)
    functionals = state.charge_references if state.compare == "charge" else state.functionals
    code = f"""\
electrolyte = {_electrolyte(state)}
{setup}for functional in [{", ".join(f'"{name}"' for name in functionals)}]:
    try:
{textwrap.indent(body, " " * 8)}
    except (NoSolutionError, ParameterError) as reason:
        print(functional, reason)
"""
    names = sorted(set(re.findall(r"\w+", code)) & set(pmdft_core.__all__))
    imports = "".join(f"from pmdft_core import {line.rstrip(',')}\n" for line in textwrap.wrap(", ".join(names), 80))
    return "import numpy as np\n" * ("np." in code) + f"{imports}\n{code}"


def _layer(state: State) -> tuple[str, str]:
    """What comes before the loop over the functionals, and the loop's body."""
    plates = ", ".join(f"{name}={value!r}" for name, value in state.wall_arguments().items())
    if state.compare == "voltage":
        return "", _LAYER.format(plates=plates, same_charge="")
    sets_both_plates = isinstance(state.wall_arguments((0, 0))["surface_charge"], tuple)
    charge = "cap.surface_charge" if sets_both_plates else "cap.surface_charge[0]"
    same_charge = f"plates = dict(surface_charge={charge}, gap={state.gap!r}{_stern(state)})  # the same for the rest\n"
    return f"plates = dict({plates})\n", _LAYER.format(plates="**plates", same_charge=same_charge)


def _curves(state: State) -> tuple[str, str]:
    gaps, half = force_gaps(state.electrolyte()), state.voltage / 2
    setup = f"{_potentials(state)}gaps = np.geomspace({gaps[0]}, {gaps[-1]}, {len(gaps)})\n"
    stern, charges = _stern(state), ""
    like, opposite = (f"plate_potentials={(half, right)}" for right in (half, -half))
    if state.hold == "charge":
        charges = _CHARGES.format(plus=half, minus=-half, stern=stern)
        like, opposite = (f"surface_charge=(plus, {right})" for right in ("plus", "minus"))
    force = "force_over_radius" if state.force == "sphere" else "disjoining_pressure"
    return setup, _CAPACITANCE.format(like=like, opposite=opposite, charges=charges, stern=stern, force=force)


def _curved(state: State) -> tuple[str, str]:
    setup = f'electrode = dict(shape="{state.shape}", radius={state.radius!r}{_stern(state)})\n'
    if state.tab == "layer":
        same = "held = dict(surface_charge=wall.surface_charge)  # the same for the rest\n" * (
            state.compare == "charge"
        )
        return f"{setup}held = dict(potential={state.voltage!r})\n", _CURVED_LAYER.format(same_charge=same)
    grid = radii(state.electrolyte(), state.shape)
    setup += f"{_potentials(state)}radii = np.geomspace({grid[0]}, {grid[-1]}, {len(grid)})\n"
    return setup, _BY_RADIUS.format(potential=state.voltage)


def _potentials(state: State) -> str:
    potentials = potentials_up_to(state.window)
    return f"potentials = np.linspace(0, {potentials[-1]:g}, {len(potentials)})\n"


def _stern(state: State) -> str:
    return "".join(f", {name}={value!r}" for name, value in state.stern_argument.items())


def _electrolyte(state: State) -> str:
    medium = f"bjerrum_length={state.bjerrum_length!r}, temperature={state.temperature!r}"
    if not state.species:
        ions = f"diameters={(state.d_plus, state.d_minus)}, valencies={(state.z_plus, state.z_minus)}"
        return f"Electrolyte.salt(\n    concentration={state.concentration!r}, {ions},\n    {medium},\n)"
    listed = "".join(f"        {ion!r},\n" for ion in state.ions())
    return f"Electrolyte(\n    [\n{listed}    ],\n    {medium},\n)"
