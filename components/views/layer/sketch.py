"""A few dozen ions whose distances from the plate follow the computed densities."""

from dataclasses import dataclass

import numpy as np

from pmdft_core import Capacitor
from pmdft_core.units import CHARGE_PER_NM2, MOLAR

from ...plots.profiles import layer_width
from ...plots.style import species_series
from ...wording import figure, names

_HEIGHT_OVER_WIDTH = 0.45
_FEWEST_IONS, _MOST_IONS = 24, 160
_MOST_COVERAGE = 0.42


@dataclass(frozen=True)
class Spheres:
    valency: int
    diameter: float
    color: str
    z: list[float]


@dataclass(frozen=True)
class Sketch:
    """A slice of the fluid at the left plate, seen from the side. Lengths are in nm."""

    width: float
    height: float
    gap: float
    plate_charges: list[int]  # elementary charges within the slice, on the left plate and the right one
    species: list[Spheres]
    caption: str


def draw_sketch(capacitor: Capacitor) -> Sketch:
    z, ions = capacitor.z, capacitor.electrolyte.ions
    diameters = np.array([ion.diameter for ion in ions])
    width = float(max(min(layer_width(capacitor), 40 * diameters.min()), 10 * diameters.max()))
    height = _HEIGHT_OVER_WIDTH * width
    slabs = MOLAR * np.diff(z) * (capacitor.density[:, 1:] + capacitor.density[:, :-1]) / 2
    accumulated = np.pad(slabs.cumsum(axis=1), ((0, 0), (1, 0)))
    per_area = np.array([np.interp(width, z, row) for row in accumulated]) + 1e-12
    # The slice is two ions deep, unless that leaves it empty or hides the ions behind each other.
    area = max(2 * diameters.max() * height, _FEWEST_IONS / per_area.sum())
    area = min(
        area,
        _MOST_IONS / per_area.sum(),
        _MOST_COVERAGE * min(width, z[-1]) * height / (per_area @ diameters**2 * np.pi / 4),
    )
    species = []
    for ion, series, row, total in zip(ions, species_series(capacitor.electrolyte), accumulated, per_area, strict=True):
        count = round(total * area)
        places = np.interp((np.arange(count) + 0.5) * total / max(count, 1), row, z)
        species.append(Spheres(ion.valency, ion.diameter, series.color, places.round(4).tolist()))
    caption = (
        f"Illustration, to scale: a slice {figure(width, 2)} nm wide, seen from the side, "
        f"with ions placed by {names([capacitor.functional])}'s densities."
    )
    charges = [round(charge / CHARGE_PER_NM2 * area) for charge in capacitor.surface_charge]
    return Sketch(width, height, float(z[-1]), charges, species, caption)
