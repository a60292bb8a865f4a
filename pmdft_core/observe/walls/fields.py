"""What every profile at a wall holds, in the API's units."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np

from ...model import MOLAR, Array, Electrolyte, Fluid, thermal_voltage
from ...problem import Problem
from ...solve.profile import Profile
from ...solve.thermodynamics import adsorption, grand_potential
from ..sampling import noise_floor, output_points

_INVERSION = 1.01  # the charge is inverted where the ions gathered outweigh the wall's by this factor
_NO_CHARGE = 1e-10  # e/nm²


class Mirror(NamedTuple):
    """A right wall that is the left one again, perhaps with every charge reversed."""

    species: list[int]  # which at the left wall each is like
    sign: float

    @classmethod
    def twin(cls, fluid: Fluid) -> "Mirror":
        return cls(list(range(len(fluid.density))), 1.0)


@dataclass(frozen=True)
class Walls:
    """One solution, or two single walls that are too far apart to feel each other."""

    problem: Problem
    left: Profile
    right: Profile | Mirror | None = None

    @property
    def gap(self) -> float:
        return self.problem.geometry.far_surface

    @property
    def profiles(self) -> list[Profile]:
        return [self.left, self.right] if isinstance(self.right, Profile) else [self.left]

    @property
    def charges(self) -> Array:
        return self._of_each([profile.state.charges for profile in self.profiles])

    @property
    def surface_potentials(self) -> Array:
        return self._of_each([profile.state.potentials for profile in self.profiles])

    @property
    def potentials(self) -> Array:
        """The metals' potentials, behind any Stern layers, in kT/e."""
        return self.surface_potentials + self.problem.surfaces.elastances * self.charges

    def _of_each(self, values: list[Array]) -> Array:
        return np.concatenate([*values, 0 + self.right.sign * values[0]] if isinstance(self.right, Mirror) else values)

    @cached_property
    def totals(self) -> tuple[float, Array]:
        """The grand potential with that of the Stern layers, in kT/nm², and each species' adsorption, in nm⁻²."""
        adsorbed = [adsorption(profile) for profile in self.profiles]
        omega = sum(map(grand_potential, self.profiles, adsorbed))
        layers = self.problem.surfaces.stern_energy(self.charges)
        if isinstance(self.right, Mirror):
            return 2 * omega + layers, adsorbed[0] + adsorbed[0][self.right.species]
        return omega + layers, sum(adsorbed[1:], adsorbed[0])

    @property
    def free_energy(self) -> float:
        """W, which is least under the surfaces' conditions, in kT/nm²."""
        return float(self.totals[0] + self.problem.surfaces.energy(self.surface_potentials, self.charges))

    def sampled(self) -> tuple[Array, Array, Array]:
        """The output points, and there ln(ρ/ρ_bulk) and the potential."""
        fluid, gap, left = self.left.equations.fluid, self.gap, self.left
        radius, middle = fluid.diameter[:, None] / 2, left.layout.geometry.middle
        if not self.right:
            far = [gap, *(gap - each for each in fluid.radii)] if gap < np.inf else []
            end = far[:1] or [middle] * (middle < np.inf)
            z, sides = output_points([0.0, *left.edges, *end], fluid.radii + far[1:], left.log_densities)
            fits = (sides > radius) & (sides < gap - radius)
            return z, np.where(fits, left.log_densities(z), -np.inf), left.potential(z)
        halves = [
            output_points([0.0, *(x for x in each.edges if x < gap / 2), gap / 2], fluid.radii, each.log_densities)
            for each in self.profiles
        ]
        (near, near_sides), (other, other_sides) = halves[0], halves[-1]
        z = np.concatenate([near, gap - other[-2::-1]])
        logs, potential = left.log_densities(z), left.potential(z)
        if isinstance(self.right, Mirror):
            logs, potential = logs + logs[self.right.species, ::-1], potential + self.right.sign * potential[::-1]
        else:
            back = np.concatenate([gap - near, other[-2::-1]])
            logs, potential = logs + self.right.log_densities(back), potential + self.right.potential(back)
        return z, np.where(np.concatenate([near_sides, other_sides[-2::-1]]) > radius, logs, -np.inf), potential


def profile_fields(walls: Walls, electrolyte: Electrolyte) -> dict[str, Any]:
    """The fields that `Capacitor` and `Electrode` share, by name."""
    terms = walls.left.equations.terms
    fluid, (z, logs, potential), (omega, adsorbed) = terms.fluid, walls.sampled(), walls.totals
    excess = fluid.density[:, None] * np.expm1(logs)
    charge = np.where(np.isinf(logs).all(axis=0), 0.0, fluid.valency @ excess)
    potential[[0, -1] if walls.gap < np.inf else [0]] = walls.surface_potentials
    near = slice(z.searchsorted(walls.gap / 2, "right"))
    gathering = (charge * walls.left.layout.geometry.measure(z))[near]
    return {
        "z": z,
        "density": _with_absent(electrolyte, fluid.density[:, None] / MOLAR * np.exp(logs)),
        "potential": potential * thermal_voltage(electrolyte.temperature),
        "rho_z": charge * (2 / (np.abs(fluid.valency) @ fluid.density or 1)),
        "rho_n": excess.sum(axis=0) * (2 / fluid.density.sum()),
        "noise_floor": noise_floor(max(profile.leftover for profile in walls.profiles)),
        "contact_density": _with_absent(electrolyte, fluid.density / MOLAR * np.exp(walls.left.contact_logs)),
        "charge_inverted": _inverted(z[near], gathering, walls.left.state.charges[0]),
        "pressure": terms.pressure,
        "grand_potential": omega,
        "adsorption": _with_absent(electrolyte, adsorbed),
    }


def _with_absent(electrolyte: Electrolyte, rows: Array) -> Array:
    """The rows, with one of zeros for each species that the solver left out."""
    if len(rows) == len(electrolyte.ions):
        return rows
    every = np.zeros((len(electrolyte.ions), *rows.shape[1:]))
    every[[ion.concentration > 0 for ion in electrolyte.ions]] = rows
    return every


def _inverted(z: Array, charge: Array, surface_charge: float) -> bool:
    gathered = ((z[1:] - z[:-1]) * (charge[1:] + charge[:-1])).cumsum() / 2
    return bool(abs(surface_charge) > _NO_CHARGE and (-gathered / surface_charge).max() > _INVERSION)
