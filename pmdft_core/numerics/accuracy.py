"""Which panels do not resolve a solution, judged by the tails of its Legendre series."""

import numpy as np

from ..functionals.terms import WeightedTerm
from ..results import Array
from .layout import Layout
from .mesh import Mesh
from .profile import Profile

_INTEGRATED = 10  # ρ and ∂Φ act only through integrals, which average their errors out
_ON_LOG_PLOT = 50  # times the tail's tolerance
_CENTRAL = 0.01  # of a radius
_ROUNDING = 3e-10  # of ln ρ, 1 nm from the centre of a pore. It grows as 1/r, and smaller panels cannot mend it.


def panel_errors(profile: Profile) -> list[Array]:
    """Over what is allowed, per mesh: the size classes, then the weighted terms."""
    equations = profile.equations
    errors = [_density_error(profile, size) for size in range(len(equations.meshes.density))]
    terms = zip(equations.functional.weighted, equations.meshes.weighted, profile.state.gradients, strict=True)
    return errors + [_gradient_error(*term, profile.layout) for term in terms]


def _density_error(profile: Profile, size: int) -> Array:
    equations, resolution = profile.equations, profile.layout.resolution
    fluid, meshes = equations.fluid, equations.meshes.density
    mesh = meshes[size]
    u = np.array([profile.state.u[equations.spans[species]] for species in fluid.members[size]])
    floor = resolution.negligible / 3 / equations.geometry.magnification(mesh.centre)
    floor = floor + _ROUNDING / (equations.geometry.pore_radius - mesh.edges[:-1])
    by_panel, ratio = mesh.by_panel(u), np.expm1(u)
    allowed = np.minimum(resolution.tolerance, resolution.tail_tolerance * np.abs(by_panel).max(axis=(0, 2)))
    of_log, of_ratio = mesh.error(np.array([u, ratio]))
    peak = np.exp(by_panel.max(axis=2, initial=0))
    error = np.maximum(of_log, of_ratio / (_INTEGRATED * peak)).max(axis=0) / (allowed + floor)
    if not resolution.tails:
        return error

    # Net charge and net number can be far smaller than their parts, and the log plots show them all the same.
    ratios = np.expm1(profile.log_densities(mesh.x)) if len(meshes) > 1 else ratio
    shares = np.array([fluid.density, fluid.density * fluid.valency][: 1 + fluid.charged])
    net = 2 * shares / np.abs(shares).sum(axis=1, keepdims=True) @ ratios
    thirds = np.maximum.reduceat(np.abs(mesh.by_panel(net)), np.arange(3) * mesh.basis.order // 3, axis=2)
    allowed = _ON_LOG_PLOT * resolution.tail_tolerance * thirds.min(axis=2) + floor
    everyone_fits = (mesh.edges[:-1] >= meshes[-1].edges[0]) & (mesh.edges[1:] <= meshes[-1].edges[-1])
    return np.maximum(error, (mesh.error(net) / allowed).max(axis=0) * everyone_fits)


def _gradient_error(term: WeightedTerm, mesh: Mesh, gradient: Array, layout: Layout) -> Array:
    """Judged by the chemical potential that follows from it."""
    worst, resolution = np.zeros(1), layout.resolution
    for channel in term.channels:
        weight = term.weights[channel.size_class]
        height = weight.heights
        values = (gradient @ channel.mixing).T
        error = height @ mesh.error(values) * np.minimum(mesh.half, weight.reach)
        size = height @ np.abs(mesh.by_panel(values)).max(axis=2) * weight.reach
        allowed = np.minimum(resolution.tolerance, resolution.tail_tolerance * size) + resolution.negligible / 3
        worst = np.maximum(worst, error / (_INTEGRATED * allowed))
    # A panel at the very centre of a pore has hardly any volume, and mostly rounding errors.
    return worst * np.minimum((layout.geometry.pore_radius - mesh.edges[:-1]) / (_CENTRAL * term.weights[0].reach), 1)
