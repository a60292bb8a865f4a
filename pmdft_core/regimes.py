"""What kind of double layer a solution is, and where the theory behind it is known to fail."""

import math

import numpy as np

from .electrolyte import Electrolyte
from .functionals import FUNCTIONALS
from .results import CapacitanceCurve, Capacitor
from .traces import main_species
from .units import CHARGE_PER_NM2, MOLAR

_FREEZING_PRESSURE = 11.6  # of hard spheres, in kT/d³
_LEAST_DIP = 0.005  # of the highest capacitance; a shallower one looks like a flat top


def regime(electrolyte: Electrolyte, capacitor: Capacitor) -> str:
    """One of "neutral", "overlapping", "overscreened", "crowded" and "diffuse"."""
    # The charge whose diffuse layer would take a fiftieth of kT/e.
    slight = 0.02 * CHARGE_PER_NM2 / (4 * math.pi * electrolyte.bjerrum_length * electrolyte.debye_length)
    if abs(capacitor.surface_charge[0]) < slight:
        return "neutral"
    if capacitor.z[-1] < 6 * electrolyte.debye_length + 2 * max(ion.diameter for ion in main_species(electrolyte)):
        return "overlapping"
    if capacitor.charge_inverted:
        return "overscreened"
    return "crowded" if _contact_pressure(electrolyte, capacitor) > 1 else "diffuse"


def caveats(electrolyte: Electrolyte, functional: str, capacitor: Capacitor) -> tuple[str, ...]:
    """Those that apply of "ion_pairs", "no_depletion", "dense_layer", "no_ion_size" and "near_instability"."""
    ions = [ion for ion in main_species(electrolyte) if ion.valency]
    if not ions:
        return ()
    size = math.fsum(ion.concentration * ion.diameter for ion in ions) / math.fsum(ion.concentration for ion in ions)
    kappa_d, crowding = size / electrolyte.debye_length, _contact_pressure(electrolyte, capacitor)
    attraction = 2 * np.pi * electrolyte.bjerrum_length * (capacitor.surface_charge[0] / CHARGE_PER_NM2) ** 2
    # Debye and Hückel's lowering of the pressure is what empties the space at a neutral wall.
    depletion = _coupling(electrolyte) * kappa_d / (6 * (1 + kappa_d) ** 2)
    theory = FUNCTIONALS[functional]
    applies = {
        "ion_pairs": forms_ion_pairs(electrolyte),
        "no_depletion": not theory.shows_depletion and depletion > 0.1 and attraction < 0.3 * capacitor.pressure,
        "dense_layer": theory.has_ion_size and crowding > _FREEZING_PRESSURE,
        "no_ion_size": not theory.has_ion_size and crowding > 0.5,
        "near_instability": capacitor.pressure < 0 or kappa_d > 0.85 * theory.unstable_beyond,
    }
    return tuple(name for name, true in applies.items() if true)


def forms_ion_pairs(electrolyte: Electrolyte) -> bool:
    return _coupling(electrolyte) > 6 and electrolyte.packing_fraction < 0.05


def capacitance_shape(curve: CapacitanceCurve) -> str:
    """One of "camel", "bell" and "valley", for potentials that rise through the point of zero charge."""
    rising = np.diff(curve.capacitance) > 0
    (low, *_, high), inner = curve.potential, curve.potential[1:-1]
    y = curve.capacitance
    rims = np.minimum(np.maximum.accumulate(y), np.maximum.accumulate(y[::-1])[::-1])[1:-1]
    dips = ~rising[:-1] & rising[1:] & (rims - y[1:-1] > _LEAST_DIP * y.max())
    dips_inside = dips[np.abs(inner - (low + high) / 2) <= (high - low) / 4].any()
    has_hump = (rising[:-1] & ~rising[1:]).any()
    return "valley" if not has_hump else "camel" if dips_inside else "bell"


def _coupling(electrolyte: Electrolyte) -> float:
    """The strongest attraction of two ions in contact, in kT."""
    ions = main_species(electrolyte)
    return electrolyte.bjerrum_length * max(
        -2 * one.valency * other.valency / (one.diameter + other.diameter) for one in ions for other in ions
    )


def _contact_pressure(electrolyte: Electrolyte, capacitor: Capacitor) -> float:
    """Σρd³ at contact with the left plate: about 1 where the ions there begin to touch each other."""
    return float(MOLAR * capacitor.contact_density @ np.array([ion.diameter**3 for ion in electrolyte.ions]))
