"""A solution of the equations on its meshes."""

from dataclasses import dataclass

import numpy as np

from ..results import Array
from .equations import Equations, Iterate
from .jacobian import Jacobian
from .layout import Layout


@dataclass(frozen=True, eq=False)
class Profile:
    layout: Layout
    jacobian: Jacobian
    state: Iterate
    tangent: Array | None = None  # ∂u/∂potential, where it was asked for

    @property
    def equations(self) -> Equations:
        return self.jacobian.equations

    def log_densities(self, x: Array) -> Array:
        """ln(ρ/ρ_bulk) as [species, x]: at its contact value before contact, and 0 beyond an open end."""
        logs, values = self.equations.split(self.state.u), np.empty((len(self.equations.spans), len(x)))
        for mesh, members in zip(self.equations.meshes.density, self.equations.fluid.members, strict=True):
            values[list(members)] = mesh.interpolate(np.array([logs[species] for species in members]), x)
        return values if self.layout.closed else values * (x <= self.layout.end)

    def potential(self, x: Array) -> Array:
        values = self.equations.potential(self.state, x)
        return values if self.layout.closed else values * (x <= self.layout.end)

    @property
    def capacitance(self) -> float:
        """dσ/dψ of a single wall, in e² / (kT nm²)."""
        return float(-(self.equations.influence[0] * self.equations.volumes * self.state.density) @ self.tangent) + 0.0

    @property
    def edges(self) -> Array:
        return np.unique(np.concatenate([mesh.edges for mesh in self.equations.meshes.density]))

    @property
    def contact_logs(self) -> Array:
        return self.state.u[[span.start for span in self.equations.spans]]

    def amplitude(self, low: float, high: float = np.inf) -> float:
        """The largest |ln(ρ/ρ_bulk)| in a range; around a sphere, times r beyond 1 nm, as the plots show it."""
        x = self.equations.x
        size = np.abs(self.state.u) * (np.maximum(x, 1) if self.equations.geometry.spherical else 1)
        return float(size[(x >= low) & (x <= high)].max(initial=0.0))

    @property
    def leftover(self) -> float:
        """What is left of the tail in the last decay length of an open mesh, whose very end pinches it."""
        return 0.0 if self.layout.closed else self.amplitude(self.layout.end - self.layout.scales.decay_length)

    def charge_reversed(self, partners: list[int]) -> "Profile":
        """The solution with every charge reversed, in an electrolyte where each species has such a partner."""
        logs = self.equations.split(self.state.u)
        state = self.equations.evaluate(np.concatenate([logs[partner] for partner in partners]), -self.state.potentials)
        assert state, "partners have equal diameters, so the packing is unchanged"
        return Profile(self.layout, self.jacobian, state)
