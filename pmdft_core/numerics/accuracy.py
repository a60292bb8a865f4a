"""Which panels do not resolve a solution, judged by the tails of its Legendre series."""

import numpy as np

from ..results import Array
from .equations import Equations, State
from .scales import Resolution

_INTEGRATED = 10  # ρ and ∂Φ act only through integrals, which average their errors out


def amplitude(equations: Equations, u: Array) -> Array:
    """|ln(ρ/ρ_bulk)| at each node; around a sphere, times r where that is larger, as the plots show it."""
    return np.abs(u) * np.maximum(equations.x, 1) if equations.geometry.spherical else np.abs(u)


def panel_errors(equations: Equations, state: State, resolution: Resolution) -> list[np.ndarray]:
    """Over what is allowed, per mesh: the size classes, then the weighted terms."""
    fluid, errors = equations.fluid, []
    logs = equations.split(state.u)
    for mesh, members in zip(equations.meshes.density, fluid.members, strict=True):
        u = np.array([logs[species] for species in members])
        floor = resolution.negligible / 3 / (np.maximum(mesh.centre, 1) if equations.geometry.spherical else 1)
        size = np.abs(mesh.by_panel(u)).max(axis=(0, 2))
        allowed = np.minimum(resolution.tolerance, resolution.tail_tolerance * size) + floor
        peak = np.exp(np.maximum(mesh.by_panel(u).max(axis=2), 0))
        error = np.maximum(mesh.error(u), mesh.error(np.expm1(u)) / (_INTEGRATED * peak))
        errors.append(error.max(axis=0) / allowed)
    for operators, (_, gradient, _) in zip(equations.weighted, state.derivatives, strict=True):
        mesh, error = operators.mesh, np.zeros(1)
        for channel in operators.term.channels:
            weight = operators.term.weights[channel.size_class]
            height = np.abs(weight.kernels(weight.reach * np.array([0.0, 1.0]), 0.0)).max(axis=1)
            local = height @ mesh.error(((gradient - operators.bulk_gradient) @ channel.mixing).T)
            error = np.maximum(error, local * np.minimum(mesh.half, weight.reach))
        errors.append(error / (_INTEGRATED * resolution.tolerance))
    return errors
