"""The Python that compute what the open tab shows."""

import json
import re
import textwrap
from collections.abc import Sequence

import numpy as np

import pmdft_core
from pmdft_core import Electrolyte, ParameterError
from pmdft_core.inner_layer import InnerLayer
from pmdft_core.mixtures import SaltSeries, balanced_ions
from pmdft_core.results import Array

from ..state import State
from ..views.bulk import functionals_in_table
from ..views.decay import slider_concentrations
from ..views.grids import force_gaps, potentials_up_to, radii

_INDENT = " " * 4

_LAYER = """\
cap = solve_capacitor(electrolyte, functional, {plates})  # cap.z, cap.density, cap.potential
{same_charge}pairs = solve_pair_correlations(electrolyte, functional)  # pairs.r, pairs.h_cc, pairs.h_dd
print(functional, cap.surface_charge, cap.voltage)"""

_CURVED_LAYER = """\
wall = solve_electrode(electrolyte, functional, **held, **electrode)  # wall.z, wall.density, wall.potential
{same_charge}pairs = solve_pair_correlations(electrolyte, functional)  # pairs.r, pairs.h_cc, pairs.h_dd
print(functional, wall.surface_charge, wall.electrode_potential)"""

_ELECTRODE = """\
negative = capacitance_curve(electrolyte, functional, -potentials{options})
positive = capacitance_curve(electrolyte, functional, potentials{options})
print(functional, positive.potential, positive.capacitance)"""

_BY_GRAHAME = """\
curve = grahame_curve(electrolyte, functional, potentials, capacitances, **grahame)
print(curve, curve.potential, curve.capacitance)"""

_BY_RADIUS = """\
wall = solve_electrode(electrolyte, functional, potential={potential}, **electrode | dict(radius=radius))
print(functional, radius, wall.capacitance, wall.surface_charge)"""

_COEFFICIENTS = """\
bulk = bulk_properties(electrolyte, functional)
print(functional, bulk.osmotic_coefficient, bulk.mean_activity_coefficient)"""

_STRUCTURE = """\
factors = structure_factors(electrolyte, functional)
oz = ornstein_zernike(electrolyte, functional)  # oz.r, oz.h
pairs = solve_pair_correlations(electrolyte, functional)  # pairs.r, pairs.g
direct = direct_correlations(electrolyte, functional)
print(functional, pairs.virial_pressure, direct.inconsistency)"""

_DECAY = """\
ions = [{salt}, *electrolyte.ions[2:]]
modes = decay_modes(replace(electrolyte, ions=ions), functional)
print(functional, c, modes.charge_tail, modes.number)"""

_FORCES = """\
{charges}like = force_curve(electrolyte, functional, gaps, {like}{stern})
opposite = force_curve(electrolyte, functional, gaps, {opposite}{stern})
print(functional, like.gap, like.{force})"""

_CHARGES = """\
plus = solve_electrode(electrolyte, functional, potential={plus}{stern}).surface_charge
minus = solve_electrode(electrolyte, functional, potential={minus}{stern}).surface_charge
"""


def python_snippet(state: State, inner_layer: InnerLayer | None = None) -> str:
    """It prints the reason where the page does. By Grahame's method, it holds the measured curve."""
    try:
        state.electrolyte()
    except ParameterError as error:
        return f"# There is no such electrolyte: {error}\n"
    if state.tab == "bulk":
        parts = _bulk(state)
    elif state.tab == "layer":
        parts = [_curved_layer(state) if state.is_curved else _layer(state)]
    else:
        electrode = _by_grahame(state, inner_layer) if inner_layer else _electrode(state)
        parts = [electrode, _by_radius(state) if state.is_curved else _forces(state)]
    code = f"electrolyte = {_electrolyte(state)}\n" + "\n".join(parts)
    names = sorted(set(re.findall(r"\w+", code)) & set(pmdft_core.__all__))
    imports = "".join(f"from pmdft_core import {line.rstrip(',')}\n" for line in textwrap.wrap(", ".join(names), 80))
    others = "from dataclasses import replace\n" * ("replace(" in code) + "import numpy as np\n" * ("np." in code)
    return f"{others}{imports}\n{code}"


def _for_each(functionals: Sequence[str], body: str, point: str = "", among: str = "") -> str:
    """A loop over the functionals, and perhaps over points, that goes on after a refusal."""
    attempt = f"""\
try:
{textwrap.indent(body, _INDENT)}
except (NoSolutionError, ParameterError) as reason:
    print(functional, {f"{point}, " if point else ""}reason)
"""
    inner = f"for {point} in {among}:\n{textwrap.indent(attempt, _INDENT)}" if point else attempt
    return f"for functional in {json.dumps(functionals)}:\n{textwrap.indent(inner, _INDENT)}"


def _layer(state: State) -> str:
    plates = _keywords(state.wall_arguments())
    if state.compare == "voltage":
        return _for_each(state.functionals, _LAYER.format(plates=plates, same_charge=""))
    sets_both_plates = isinstance(state.wall_arguments((0, 0))["surface_charge"], tuple)
    charge = "cap.surface_charge" if sets_both_plates else "cap.surface_charge[0]"
    same_charge = f"plates = dict(surface_charge={charge}, gap={state.gap!r}{_stern(state)})  # the same for the rest\n"
    body = _LAYER.format(plates="**plates", same_charge=same_charge)
    return f"plates = dict({plates})\n{_for_each(state.charge_references, body)}"


def _curved_layer(state: State) -> str:
    setup = f"{_curved_electrode(state)}held = dict(potential={state.voltage!r})\n"
    if state.compare == "voltage":
        return setup + _for_each(state.functionals, _CURVED_LAYER.format(same_charge=""))
    same_charge = "held = dict(surface_charge=wall.surface_charge)  # the same for the rest\n"
    return setup + _for_each(state.charge_references, _CURVED_LAYER.format(same_charge=same_charge))


def _bulk(state: State) -> list[str]:
    salt = (state.z_plus, state.z_minus), (state.d_plus, state.d_minus)
    ions = (
        f"Ion({unit.valency}, {unit.diameter!r}, {unit.concentration:g} * c{f' + {more!r}' if more else ''})"
        for unit, more in zip(
            balanced_ions(1, *salt, ()),
            (ion.concentration for ion in balanced_ions(0, *salt, state.species)),
            strict=False,
        )
    )
    concentrations = _array("concentrations", slider_concentrations(SaltSeries(state.electrolyte())), "mol/L of salt")
    return [
        _for_each(functionals_in_table(state.functionals), _COEFFICIENTS),
        _for_each(state.functionals, _STRUCTURE),
        concentrations + _for_each(state.functionals, _DECAY.format(salt=", ".join(ions)), "c", "concentrations"),
    ]


def _electrode(state: State) -> str:
    potentials, options = potentials_up_to(state.window), _keywords(state.shape_arguments | state.stern_argument)
    body = _ELECTRODE.format(options=options and f", {options}")
    return f"potentials = np.linspace(0, {potentials[-1]:g}, {len(potentials)})\n{_for_each(state.functionals, body)}"


def _by_grahame(state: State, layer: InnerLayer) -> str:
    potentials, capacitances = _corners(layer.potential, layer.capacitance)
    options = state.shape_arguments
    if layer.shape != options:
        options["measured_on"] = layer.shape.get("shape", "plane"), layer.shape.get("radius")
    return (
        "# Your measured curve, from which Grahame's method takes the inner layer\n"
        + _array("potentials", potentials, "V from the point of zero charge")
        + _array("capacitances", capacitances, "F/m²")
        + f"measured_in = {_mixture(layer.electrolyte)}\n"
        + f"grahame = dict(measured_in=measured_in{', ' * bool(options)}{_keywords(options)})\n"
        + _for_each(state.functionals, _BY_GRAHAME)
    )


def _corners(x: Array, y: Array) -> tuple[Array, Array]:
    """Of a line, without the points that were filled in between the measured ones."""
    _, distinct = np.unique(x.round(9), return_index=True)
    x, y = x[distinct], y[distinct]
    kept = np.pad(np.abs(np.diff(np.diff(y) / np.diff(x))) > 1e-6 * y.max(), 1, constant_values=True)
    return x[kept], y[kept]


def _forces(state: State) -> str:
    half, stern, charges = state.voltage / 2, _stern(state), ""
    like, opposite = (f"plate_potentials={(half, right)}" for right in (half, -half))
    if state.hold == "charge":
        charges = _CHARGES.format(plus=half, minus=-half, stern=stern)
        like, opposite = (f"surface_charge=(plus, {right})" for right in ("plus", "minus"))
    force = "force_over_radius" if state.force == "sphere" else "disjoining_pressure"
    body = _FORCES.format(like=like, opposite=opposite, charges=charges, stern=stern, force=force)
    return _array("gaps", force_gaps(state.electrolyte()), "nm") + _for_each(state.functionals, body)


def _by_radius(state: State) -> str:
    setup = _curved_electrode(state) + _array("radii", radii(state.electrolyte(), state.shape), "nm")
    return setup + _for_each(state.functionals, _BY_RADIUS.format(potential=state.voltage), "radius", "radii")


def _curved_electrode(state: State) -> str:
    return f"electrode = dict({_keywords(state.shape_arguments | state.stern_argument)})\n"


def _array(name: str, values: Array, remark: str) -> str:
    numbers = ", ".join(f"{value:.10g}" for value in values)
    lines = textwrap.wrap(numbers, 110, break_on_hyphens=False)
    return f"{name} = np.array([  # {remark}\n" + "".join(f"    {line}\n" for line in lines) + "])\n"


def _keywords(values: dict[str, object]) -> str:
    return ", ".join(f"{name}={value!r}" for name, value in values.items())


def _stern(state: State) -> str:
    return "".join(f", {name}={value!r}" for name, value in state.stern_argument.items())


def _electrolyte(state: State) -> str:
    electrolyte = state.electrolyte()
    if state.species:
        return _mixture(electrolyte)
    ions = f"diameters={(state.d_plus, state.d_minus)}, valencies={(state.z_plus, state.z_minus)}"
    return f"Electrolyte.salt(\n    concentration={state.concentration!r}, {ions},\n    {_medium(electrolyte)},\n)"


def _mixture(electrolyte: Electrolyte) -> str:
    listed = "".join(f"        {ion!r},\n" for ion in electrolyte.ions)
    return f"Electrolyte(\n    [\n{listed}    ],\n    {_medium(electrolyte)},\n)"


def _medium(electrolyte: Electrolyte) -> str:
    return f"bjerrum_length={electrolyte.bjerrum_length!r}, temperature={electrolyte.temperature!r}"
