"""Finds a density profile, refining the meshes until they resolve it."""

import math

import numpy as np

from ..bulk.poles import slowest_poles
from ..bulk.response import Response
from ..errors import NoSolutionError
from ..functionals.terms import Functional
from .accuracy import failing_panels
from .equations import Equations, State
from .geometry import Geometry
from .jacobian import Jacobian, cut_into_blocks
from .layout import Layout
from .newton import Drive, newton
from .profile import Profile
from .scales import Resolution, Scales

_MAX_ROUNDS = 20
STATS = {}


class Solver:
    """For one functional of one bulk. An unstable bulk is refused here."""

    def __init__(self, functional: Functional, resolution: Resolution | None = None) -> None:
        self.functional, self.fluid = functional, functional.fluid
        self.resolution = resolution or Resolution()
        self._poles: list[complex] = slowest_poles(Response(functional)).tolist()
        self.decay_length = 1 / self._poles[0].imag if self._poles else 0.0

    def scales(self, geometry: Geometry, drive: Drive) -> Scales:
        return Scales(self.functional, self._poles, geometry, drive, self.resolution)

    def solve(self, geometry: Geometry, drive: Drive, nearby: Profile | None = None) -> Profile:
        scales = self.scales(geometry, drive)
        layout = Layout(self.functional, geometry, scales, self.resolution)
        profile = None
        for round in range(_MAX_ROUNDS):
            meshes = layout.meshes()
            equations = Equations(self.functional, geometry, meshes)
            jacobian = Jacobian(equations, cut_into_blocks(self.functional, meshes))
            if profile:
                state = _carry_over(profile, equations)
            else:
                state = equations.evaluate(np.zeros(len(equations.x)), np.zeros(len(drive.target)))
            solved = newton(jacobian, state, drive) if state else None
            if not solved:
                raise NoSolutionError(f"newton round {round} {state is None}")
            profile = Profile(layout, jacobian, solved[0])
            STATS.update(rounds=round + 1, n=len(equations.x), positive=solved[1].factors.positive)
            failing = failing_panels(equations, profile.state, self.resolution)
            if any(flags.any() for flags in failing):
                layout = layout.split(failing)
            excess = profile.leftover / (10 * self.resolution.negligible)
            if excess > 1:
                layout = layout.extended(scales.decay_length * math.log(30 * excess))
            if layout is profile.layout:
                return profile
        raise NoSolutionError("rounds")


def _carry_over(profile: Profile, equations: Equations) -> State | None:
    meshes, fluid = equations.meshes.density, equations.fluid
    logs = [profile.log_densities(mesh.x) for mesh in meshes]
    u = np.concatenate([logs[size][species] for species, size in enumerate(fluid.size_class)])
    for dilution in (0, 1e-3, 1e-2, 0.1, 1):
        if state := equations.evaluate(u - dilution, profile.state.potentials):
            return state
    return None
