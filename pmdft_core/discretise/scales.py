"""How wide a panel can be, guessed before solving from the first layer's thickness and the bulk's poles."""

import math
from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np

from ..functionals.terms import Terms
from ..geometry import Geometry
from ..solve.newton import Drive

_GONE = 40  # decay lengths after which a tail is below the rounding error
_CLOSE_PACKING = 1.2  # ρd³ of a crowded layer


@dataclass(frozen=True)
class Resolution:
    order: int = 12  # nodes per panel
    tolerance: float = 3e-5  # of ln ρ
    tail_tolerance: float = 1e-4  # of ln ρ, relative to its size nearby
    tails: bool = True  # whether they are to be drawn
    negligible: float = 5e-9  # a tail is followed down to this
    leftover: float = 5e-3  # cutting off a tail of this size changes the profile at the wall by its square
    panels: int = 600  # at most, per mesh or half a slit
    memory: float = 70e6  # bytes
    work: float = 5e6  # see Budget

    def for_sizes(self, count: int) -> "Resolution":
        """Many diameters make many kinks, and the narrow panels between them need fewer nodes."""
        return replace(self, order=self.order - 2 * min(count // 2, 2))

    def for_differences(self) -> "Resolution":
        """For tails that are drawn as the small difference between two profiles."""
        return replace(self, tail_tolerance=self.tail_tolerance / 10)

    def without_tails(self) -> "Resolution":
        """Cutting a tail off changes the values at the wall by its square."""
        return replace(self, tails=False, negligible=self.tolerance / 3, tail_tolerance=1.0)

    def sketch(self) -> "Resolution":
        """Enough to find the way to a solution."""
        looser = {name: 100 * getattr(self, name) for name in ("tolerance", "tail_tolerance")}
        return replace(
            self,
            order=max(self.order // 2 + 1, 6),
            negligible=min(2e5 * self.negligible, 1e-3),
            leftover=math.inf,
            **looser,
        )

    def allowed(self, amplitude: float) -> float:
        return min(self.tolerance, self.tail_tolerance * amplitude) + self.negligible / 3


class LengthScales:
    def __init__(
        self, terms: Terms, poles: list[complex], geometry: Geometry, drive: Drive, resolution: Resolution
    ) -> None:
        fluid = terms.fluid
        self.resolution = resolution
        self._poles = poles[:4]
        self._diameter = 2 * fluid.radii[-1]
        self._structured = bool(terms.weighted or terms.pairs)
        self.decay_length = 1 / poles[0].imag if poles else 0.0
        self.first_layer, crowded = self.decay_length or math.inf, 0.0
        if geometry.deepest > -math.inf:  # the bare field of a convex surface is stronger than a wall's
            contact = geometry.surface + fluid.radii[0]
            bare = abs(drive.target[0]) * geometry.influence(np.array(contact)) * drive.by_potential[0, 0]
            attraction = float(bare[0] * np.abs(fluid.valency).max())
            self.first_layer = min(self.first_layer, (contact - geometry.deepest) / max(1, attraction / 3))
        if geometry.conducting:
            for thickness, depth in _layers(terms, drive):
                self.first_layer, crowded = min(self.first_layer, thickness), max(crowded, depth)
        self.crowded_layers = crowded / self._diameter
        self._tail_start = geometry.surface + self._diameter + crowded
        self.reach = self.distance_to(resolution.negligible)
        self.tail_length = self.reach - crowded  # which the bulk alone decides

    def resembles(self, other: "LengthScales") -> bool:
        """Whether panels that were placed for the other can be expected to serve."""
        layer = other.first_layer / 2 <= self.first_layer <= 3 * other.first_layer
        return layer and other.decay_length / 2 <= self.decay_length <= 2 * other.decay_length

    def distance_to(self, amplitude: float) -> float:
        """Where a tail of order one has fallen to this."""
        return self._tail_start + 2 * self._diameter - self.decay_length * math.log(amplitude)

    def width(self, x: float) -> float:
        """A wave a·exp(ikx) on a panel of width w is interpolated to 2a(|k|w/4)^order/order!."""
        order, depth = self.resolution.order, max(x - self._tail_start, 0.0)
        width = 1.3 * self._diameter + 0.6 * max(depth - self._diameter, 0.0) if self._structured else math.inf
        if self._poles and depth < _GONE * self.decay_length:
            allowed = self.resolution.allowed(math.exp(-depth / self.decay_length)) * math.factorial(order) / 60
            # An oscillation that hardly decays adds up the errors of its phase over many panels.
            allowed /= max(1, abs(self._poles[0]) * self.decay_length / 30)
            for pole in (*self._poles, 2 * self._poles[0]):
                width = min(width, 4 / abs(pole) * allowed ** (1 / order) * math.exp(min(pole.imag * depth / order, 9)))
            width = min(width, 14 / abs(self._poles[0]))
        return width


def _layers(terms: Terms, drive: Drive) -> Iterator[tuple[float, float]]:
    """For each wall and counter-ion: the thickness of the peak at contact, and of all the crowded layers."""
    fluid = terms.fluid
    coupling = 2 * math.pi * fluid.bjerrum_length
    coupled = np.count_nonzero(drive.by_potential + drive.by_charge) > len(drive.target)
    species = list(zip(fluid.valency.tolist(), fluid.diameter.tolist(), fluid.density.tolist(), strict=True))
    rows = zip(drive.by_potential.tolist(), drive.by_charge.tolist(), drive.target.tolist(), strict=True)
    for by_potential, by_charge, target in rows:
        for valency, diameter, density in species:
            if not (valency * target < 0 or (coupled and valency * target)):
                continue
            valency, charge = abs(valency), abs(target)
            packed = _CLOSE_PACKING / diameter**3 if terms.weighted else math.inf
            if not any(by_charge):
                # The least of what a diffuse layer, a crowded layer and a layer at contact would hold.
                energy = valency * abs(target) / sum(map(abs, by_potential))
                pressure = min(density * math.expm1(min(energy, 100)), packed * energy)
                charge = min(math.sqrt(pressure / coupling), energy / (valency * coupling * 0.75 * diameter))
                if drive.elastance:
                    charge = min(charge, energy / (valency * drive.elastance))
            depth = charge / (valency * packed)
            yield 1 / (coupling * charge * valency * max(1, depth / diameter) + 1e-9), depth
