"""How wide a panel can be, guessed before solving from the first layer's thickness and the bulk's poles."""

import math
from dataclasses import dataclass

import numpy as np

from ..functionals.terms import Functional
from .geometry import Geometry
from .newton import Drive

_CLOSE_PACKING = 1.2  # ρd³ of a crowded layer


@dataclass(frozen=True)
class Resolution:
    order: int = 12  # nodes per panel
    tolerance: float = 2e-6  # of ln ρ
    tail_tolerance: float = 1e-4  # of ln ρ, relative to its size nearby
    negligible: float = 3e-9  # a tail is followed down to this
    memory: float = 70e6  # bytes

    def allowed(self, amplitude: float) -> float:
        return min(self.tolerance, self.tail_tolerance * amplitude) + self.negligible / 3


class Scales:
    def __init__(
        self, functional: Functional, poles: list[complex], geometry: Geometry, drive: Drive, resolution: Resolution
    ) -> None:
        fluid = functional.fluid
        self._resolution = resolution
        self._poles = poles[:4]
        self._diameter = 2 * fluid.radii[-1]
        self._structured = bool(functional.weighted or functional.pairs)
        self.decay_length = 1 / poles[0].imag if poles else 0.0
        self.first_layer, crowded = self.decay_length or math.inf, 0.0
        valency = np.abs(fluid.valency).max()
        if geometry.spherical:
            contact = geometry.surface + fluid.radii[0]
            attraction = abs(drive.target[0]) * valency
            self.first_layer = min(self.first_layer, contact / max(1, attraction / (3 * contact)))
        elif charge := _surface_charge(functional, drive):
            layers = charge * self._diameter**2 / valency if functional.weighted else 0.0
            gouy_chapman = 1 / (2 * np.pi * fluid.bjerrum_length * charge * valency)
            self.first_layer = min(self.first_layer, gouy_chapman / max(1, layers))
            crowded = layers * self._diameter / _CLOSE_PACKING
        self._tail_start = geometry.surface + self._diameter + crowded
        self.reach = self.distance_to(resolution.negligible / 3)

    def distance_to(self, amplitude: float) -> float:
        """Where a tail of order one has fallen to this."""
        return self._tail_start + 2 * self._diameter - self.decay_length * math.log(amplitude)

    def width(self, x: float) -> float:
        """A wave a·exp(ikx) on a panel of width w is interpolated to 2a(|k|w/4)^order/order!."""
        order, depth = self._resolution.order, max(x - self._tail_start, 0.0)
        width = 1.3 * self._diameter + 0.6 * max(depth - self._diameter, 0.0) if self._structured else math.inf
        if self._poles:
            allowed = self._resolution.allowed(math.exp(-depth / self.decay_length)) * math.factorial(order) / 20
            for pole in (*self._poles, 2 * self._poles[0]):
                width = min(width, 4 / abs(pole) * allowed ** (1 / order) * math.exp(min(pole.imag * depth / order, 9)))
            width = min(width, 14 / abs(self._poles[0]))
        return width


def _surface_charge(functional: Functional, drive: Drive) -> float:
    """In e/nm²: the least of what a diffuse layer, a layer at contact and a crowded layer would hold."""
    fluid = functional.fluid
    charges, potentials = (
        np.abs(drive.target)[drive.by_charge.any(axis=1)],
        drive.target * drive.by_potential.any(axis=1),
    )
    potential = np.abs(potentials / np.maximum(np.abs(drive.by_potential).sum(axis=1), 1)).max()
    if not fluid.charged:
        return 0.0
    valency, coupling = np.abs(fluid.valency).max(), 2 * np.pi * fluid.bjerrum_length
    pressure = fluid.density @ np.expm1(np.minimum(np.abs(fluid.valency) * potential, 100))
    estimates = [math.sqrt(pressure / coupling), potential / (coupling * 1.5 * fluid.radii[0])]
    if functional.weighted:
        estimates.append(math.sqrt(valency * potential * _CLOSE_PACKING / (2 * fluid.radii[0]) ** 3 / coupling))
    return float(max(min(estimates), charges.max(initial=0.0)))
