"""The few lines of Python that compute what the open tab shows."""

import re
import textwrap

import pmdft_core
from pmdft_core import ParameterError

from ..state import State

_BULK = """\
pairs = solve_pair_correlations(electrolyte, functional)  # pairs.r, pairs.g
oz = ornstein_zernike(electrolyte, functional)  # oz.r, oz.h
direct = direct_correlations(electrolyte, functional)
factors = structure_factors(electrolyte, functional)
print(functional, pairs.virial_pressure, direct.inconsistency, decay_modes(electrolyte, functional))"""

_CAPACITANCE = """\
curve = capacitance_curve(electrolyte, functional, np.linspace(-0.5, 0.5, 101))
force = force_curve(electrolyte, functional, np.linspace(1, 6, 21), plate_potentials=({half!r}, {half!r}))
print(functional, curve.capacitance, force.disjoining_pressure)"""


def python_snippet(state: State) -> str:
    """It prints the reason where the page does."""
    functionals, setup = state.functionals, ""
    if state.tab == "bulk":
        body = _BULK
    elif state.tab == "capacitance":
        body = _CAPACITANCE.format(half=state.voltage / 2)
    else:
        functionals, setup, body = _layer(state)
    code = f"""\
electrolyte = {_electrolyte(state)}
{setup}for functional in {_quoted(list(functionals))}:
    try:
{textwrap.indent(body, " " * 8)}
    except NoSolutionError as reason:
        print(functional, reason)
"""
    names = sorted(set(re.findall(r"\w+", code)) & set(pmdft_core.__all__))
    return "import numpy as np\n" * ("np." in code) + f"from pmdft_core import {', '.join(names)}\n\n{code}"


def _layer(state: State) -> tuple[tuple[str, ...], str, str]:
    """The functionals in the order to solve them, what comes before the loop, and the loop's body."""
    plates = ", ".join(f"{name}={value!r}" for name, value in state.capacitor_arguments().items())
    solve = "cap = solve_capacitor(electrolyte, functional, {})  # cap.z, cap.density, cap.potential\n"
    rest = (
        "print(functional, cap.surface_charge, cap.voltage)\n"
        "pairs = solve_pair_correlations(electrolyte, functional)  # pairs.r, pairs.h_cc, pairs.h_dd"
    )
    if state.compare == "voltage":
        return state.functionals, "", solve.format(plates) + rest
    charge = "(cap.surface_charge[0], -cap.surface_charge[0])" if state.floating else "cap.surface_charge[0]"
    same_charge = f"plates = dict(surface_charge={charge}, gap={state.gap!r})  # the same for the rest\n"
    return state.charge_references, f"plates = dict({plates})\n", solve.format("**plates") + same_charge + rest


def _electrolyte(state: State) -> str:
    medium = f"bjerrum_length={state.bjerrum_length!r}, temperature={state.temperature!r}"
    if not state.species:
        ions = f"diameters={(state.d_plus, state.d_minus)}, valencies={(state.z_plus, state.z_minus)}"
        return f"Electrolyte.salt(\n    concentration={state.concentration!r}, {ions},\n    {medium},\n)"
    try:
        listed = "".join(f"        {ion!r},\n" for ion in state.ions())
    except ParameterError as error:
        listed = f"        # {error}\n"
    return f"Electrolyte(\n    [\n{listed}    ],\n    {medium},\n)"


def _quoted(names: list[str]) -> str:
    return repr(names).replace("'", '"')
