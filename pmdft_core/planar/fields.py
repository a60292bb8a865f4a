"""What every planar result holds, in the API's units."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from ..electrolyte import Electrolyte
from ..numerics.profile import Profile
from ..numerics.sampling import noise_floor, output_points
from ..results import Array
from ..units import MOLAR, thermal_voltage
from .thermodynamics import adsorption, grand_potential

_INVERSION = 1.01
_NO_CHARGE = 1e-10  # e/nm²


@dataclass(frozen=True)
class Walls:
    """One solution, or two single walls that are too far apart to feel each other."""

    left: Profile
    right: Profile | None = None
    gap: float = np.inf

    @property
    def parts(self) -> list[Profile]:
        return [self.left, self.right] if self.right else [self.left]

    @property
    def charges(self) -> Array:
        return np.concatenate([part.state.charges for part in self.parts])

    @property
    def potentials(self) -> Array:
        return np.concatenate([part.state.potentials for part in self.parts])

    def log_densities(self, z: Array) -> Array:
        logs = self.left.log_densities(z)
        return logs + self.right.log_densities(self.gap - z) if self.right else logs

    def potential(self, z: Array) -> Array:
        potential = self.left.potential(z)
        return potential + self.right.potential(self.gap - z) if self.right else potential

    def edges(self) -> Array:
        if not self.right:
            return np.append(self.left.edges, [0.0, self.gap] if np.isfinite(self.gap) else 0.0)
        left, right = (np.append(part.edges[part.edges < self.gap / 2], 0.0) for part in self.parts)
        return np.concatenate([left, [self.gap / 2], self.gap - right])


def profile_fields(walls: Walls, electrolyte: Electrolyte) -> dict[str, Any]:
    functional = walls.left.equations.functional
    fluid, closed = functional.fluid, np.isfinite(walls.gap)
    radii = np.array(fluid.radii)
    z, sides = output_points(
        walls.edges(), np.union1d(radii, walls.gap - radii) if closed else radii, walls.log_densities
    )
    radius = fluid.diameter[:, None] / 2
    logs = np.where((sides > radius) & (sides < walls.gap - radius), walls.log_densities(z), -np.inf)
    excess = fluid.density[:, None] * np.expm1(logs)
    charge = np.where(np.isinf(logs).all(axis=0), 0.0, fluid.valency @ excess)
    potential = walls.potential(z)
    potential[[0, -1] if closed else [0]] = walls.potentials
    return {
        "z": z,
        "density": _with_absent(electrolyte, fluid.density[:, None] / MOLAR * np.exp(logs)),
        "potential": potential * thermal_voltage(electrolyte.temperature),
        "rho_z": 2 * charge / (np.abs(fluid.valency) @ fluid.density or 1),
        "rho_n": 2 * excess.sum(axis=0) / fluid.density.sum(),
        "noise_floor": noise_floor(max(part.leftover for part in walls.parts)),
        "contact_density": _with_absent(electrolyte, fluid.density / MOLAR * np.exp(walls.left.contact_logs)),
        "charge_inverted": _inverted(z[z <= walls.gap / 2], charge[z <= walls.gap / 2], walls.charges[0]),
        "pressure": functional.pressure,
        "grand_potential": sum(grand_potential(part) for part in walls.parts),
        "adsorption": _with_absent(electrolyte, np.sum([adsorption(part) for part in walls.parts], axis=0)),
    }


def _with_absent(electrolyte: Electrolyte, rows: Array) -> Array:
    """With a row of zeros for each species that the solver left out."""
    every = np.zeros((len(electrolyte.ions), *rows.shape[1:]))
    every[[ion.concentration > 0 for ion in electrolyte.ions]] = rows
    return every


def _inverted(z: Array, charge: Array, surface_charge: float) -> bool:
    gathered = np.cumsum(np.diff(z) * (charge[1:] + charge[:-1]) / 2)
    return bool(abs(surface_charge) > _NO_CHARGE and (-gathered / surface_charge).max() > _INVERSION)
