"""Bounds on the work and memory of one solve. Work is counted, not timed, so a refusal is the same on any machine."""

import numpy as np

from ..errors import NoSolutionError
from ..functionals.terms import Functional
from .equations import Meshes
from .refusals import TOO_FINE


class Budget:
    """Work is in units of about a microsecond."""

    def __init__(self, work: float) -> None:
        self._left = work

    def spend(self, work: float) -> None:
        self._left -= work
        if self._left < 0:
            raise NoSolutionError(TOO_FINE)


def factorisation_work(functional: Functional, cuts: np.ndarray) -> float:
    blocks = _block_sizes(functional, cuts)
    channels = sum(len(term.channels) for term in functional.weighted)
    return float((200 + 2 * (1 + channels) * blocks + 0.01 * blocks**2 + 4e-5 * blocks**3).sum())


def memory(functional: Functional, meshes: Meshes, cuts: np.ndarray) -> float:
    """In bytes: the factors, the block being assembled, and the convolutions."""
    blocks = _block_sizes(functional, cuts)
    entries = 2.4 * (blocks**2).sum() + 0.5 * blocks.max() ** 2
    for term, mesh in zip(functional.weighted, meshes.weighted, strict=True):
        for weight, density in zip(term.weights, meshes.density, strict=True):
            first, last = (density.edges.searchsorted(mesh.x + end) for end in (-weight.reach, weight.reach))
            entries += 2 * (last - first + 1).sum() * len(weight.integrals) * mesh.basis.order
    return 8 * float(entries)


def _block_sizes(functional: Functional, cuts: np.ndarray) -> np.ndarray:
    return np.diff(cuts)[functional.fluid.size_class].sum(axis=0).astype(float)
