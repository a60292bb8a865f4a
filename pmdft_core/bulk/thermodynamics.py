"""The equation of state of the uniform fluid."""

from dataclasses import replace

import numpy as np

from ..electrolyte import Electrolyte, checked_electrolyte
from ..functionals import build_functional
from ..numerics.threads import single_threaded
from ..results import BulkProperties
from .poles import slowest_poles
from .response import Response


@single_threaded
def bulk_properties(electrolyte: Electrolyte, functional: str) -> BulkProperties:
    """The pressure, and the osmotic and activity coefficients, from the functional's free energy.

    Only "lmsa" and "msau" obey the Debye–Hückel limiting law by this route. The others give the values of uncharged
    spheres, or nearly so.

    Args:
        electrolyte: the bulk fluid, an `Electrolyte`.
        functional: the theory's key, such as "mf" or "delta". An unknown key's error lists them all.

    Returns:
        `BulkProperties`, on the molar scale, with the pressure in kT/nm³ and chemical potentials in kT. A species at
        0 mol/L has its infinite-dilution limit.

    Raises:
        ParameterError: `electrolyte` is not an `Electrolyte`, or `functional` is unknown.
        NoSolutionError: the uniform fluid is unstable with this functional.
    """
    acting = checked_electrolyte(electrolyte)
    if not electrolyte.ionic_strength:  # an ion's charge matters only among others
        acting = replace(electrolyte, ions=[replace(ion, valency=0) for ion in electrolyte.ions])
    terms = build_functional(acting, functional, keep_absent=True)
    slowest_poles(Response(terms))
    density = terms.fluid.density
    _, (potentials,) = terms.uniform_excess(density[None])
    shares = density * (terms.fluid.valency != 0) if terms.fluid.charged else density
    with np.errstate(over="ignore"):  # a large ion among dense small spheres
        activity = float(np.exp(np.average(potentials, weights=shares)))
    return BulkProperties(
        pressure=terms.pressure,
        osmotic_coefficient=float(terms.pressure / density.sum()),
        mean_activity_coefficient=activity,
        excess_chemical_potentials=potentials,
        electrolyte=electrolyte,
        functional=functional,
    )
