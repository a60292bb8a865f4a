"""Both derivatives of an energy density that is written as plain arithmetic.

The gradient comes from reverse differentiation, and the Hessian from a complex step through the gradient:
Im ∂Φ(n + ih e_a)/h. Neither subtracts nearby numbers, so both are exact to rounding.
"""

from collections.abc import Callable
from functools import lru_cache
from typing import Any, NamedTuple

import numpy as np

from ..model import Array, Fluid
from .symbols import Replay, Tape, gradient
from .terms import Derivatives

_STEP = 2.0**-200
_AT_ONCE = 3000  # complex numbers in each operation, which keeps a replay within the processor's cache


class Ions(NamedTuple):
    """What an energy density may depend on besides n: each species' valency and diameter (nm), and λ_B (nm)."""

    valency: Array
    diameter: np.ndarray
    bjerrum_length: Any


Formula = Callable[[np.ndarray, Ions], Any]
"""Φ of the weighted densities at one point. It may use + − * / ** @, `symbols.ELEMENTARY` and `positive_root`."""


def automatic(formula: Formula, fluid: Fluid, least: Array) -> Callable[[Array], Derivatives]:
    """Return a term's `energy_density`. The formula is recorded once for all λ_B and diameters, so it must be pure."""
    replay = _recorded(formula, len(least), tuple(fluid.valency), tuple(fluid.size_class))
    return replayed(replay, least, fluid.bjerrum_length, *(2 * radius for radius in fluid.radii))


def replayed(replay: Replay, least: Array, *parameters: float) -> Callable[[Array], Derivatives]:
    """Return an `energy_density` from a replay of Φ and ∂Φ. Each weighted density is first raised to its `least`."""
    count = len(least)

    def evaluated(n: np.ndarray) -> np.ndarray:
        """Return Φ and then ∂Φ, along the first axis."""
        values = np.empty((count + 1, *n.shape[1:]), n.dtype)
        for row, value in enumerate(replay(*n, *parameters)):
            values[row] = value
        return values

    def energy_density(weighted: Array) -> Derivatives:
        n = np.maximum(weighted.T, least[:, None], order="C")

        def hessian() -> Array:
            steps = 1j * _STEP * np.eye(count)[:, :, None]
            parts = np.array_split(n[:, None], -(-n.size // _AT_ONCE), axis=2)
            second = np.concatenate([evaluated(part + steps)[1:].imag for part in parts], axis=2)
            # Where a mesh's error takes a density below zero, ∂Φ no longer follows it.
            acts = np.minimum(least, 0)[:, None] <= weighted.T
            return (second * (acts / _STEP)[:, None]).T

        values = evaluated(n) if len(weighted) > 1 else evaluated(n[:, 0])[:, None]  # numbers are quicker than arrays
        return values[0], values[1:].T, hessian

    return energy_density


@lru_cache(maxsize=64)
def _recorded(formula: Formula, count: int, valency: tuple[float, ...], size_class: tuple[int, ...]) -> Replay:
    tape = Tape()
    n, (bjerrum_length,), diameters = tape.inputs(count), tape.inputs(1), tape.inputs(max(size_class) + 1)
    energy = formula(n, Ions(np.array(valency), diameters[list(size_class)], bjerrum_length))
    return Replay([*n, bjerrum_length, *diameters], [energy, *gradient(energy, list(n))])
