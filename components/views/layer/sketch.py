"""The ions in one slice of the fluid at the left plate, at distances that follow the computed densities.

The slice is the same for every state, so that more salt is more ions, and more charge more signs on the plate.
"""

import math
from dataclasses import dataclass

import numpy as np

from pmdft_core import Capacitor
from pmdft_core.units import CHARGE_PER_NM2, MOLAR

from ...plots.style import ANIONS, CATIONS, species_series
from ...wording import figure, names

_WIDTH, _HEIGHT, _DEPTH = 6.0, 2.4, 1.0  # nm
_STRIPES = 48
_FAINTEST_CLOUD = 1e-3  # mol/L of charge


@dataclass(frozen=True)
class Spheres:
    valency: int
    diameter: float
    color: str
    count: float  # on average. The last one drawn stands for what is left of it, and is that much fainter.
    z: list[float]


@dataclass(frozen=True)
class Sketch:
    """Seen from the side. Lengths are in nm."""

    width: float
    height: float
    gap: float
    plate_charges: list[float]  # elementary charges within the slice, on the left plate and the right one
    species: list[Spheres]
    cloud: list[tuple[str, float]]  # in stripes, the colour and the opacity that show the net charge
    debye_length: float
    debye_label: str
    caption: str


def draw_sketch(capacitor: Capacitor) -> Sketch:
    z, electrolyte, area = capacitor.z, capacitor.electrolyte, _HEIGHT * _DEPTH
    slabs = MOLAR * area * np.diff(z) * (capacitor.density[:, 1:] + capacitor.density[:, :-1]) / 2
    accumulated = np.pad(slabs.cumsum(axis=1), ((0, 0), (1, 0)))
    species = []
    for n, (ion, series, row) in enumerate(
        zip(electrolyte.ions, species_series(electrolyte), accumulated, strict=True)
    ):
        count = float(np.interp(_WIDTH, z, row))
        before = np.arange(math.ceil(count))
        phase = (0.35, 0.65, 0.5)[n % 3]  # or cations and anions would stand in pairs
        places = np.interp(before + phase * np.minimum(count - before, 1), row, z)
        species.append(Spheres(ion.valency, ion.diameter, series.color, count, places.round(4).tolist()))
    charge = np.array([ion.valency for ion in electrolyte.ions]) @ accumulated
    stripes = np.diff(np.interp(np.linspace(0, _WIDTH, _STRIPES + 1), z, charge)) / (MOLAR * area * _WIDTH / _STRIPES)
    cloud = [
        ((CATIONS if each > 0 else ANIONS).color, round(0.12 * math.log10(1 + abs(each) / _FAINTEST_CLOUD), 3))
        for each in stripes
    ]
    ions = sum(each.count for each in species if each.valency)
    amount = f"{ions:.0f} ions" if ions >= 9.5 else f"{figure(ions, 2)} ions on average"
    caption = f"Illustration, to scale: {amount} in a slice {_DEPTH:g}\u00a0nm deep ({names([capacitor.functional])})."
    plates = [round(each / CHARGE_PER_NM2 * area, 3) for each in capacitor.surface_charge]
    debye = electrolyte.debye_length
    return Sketch(
        _WIDTH, _HEIGHT, float(z[-1]), plates, species, cloud, debye, f"Debye length {figure(debye, 2)} nm", caption
    )
