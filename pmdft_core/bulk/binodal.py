"""Whether a uniform fluid is only metastable: whether another, at its chemical potentials, has a higher pressure."""

import numpy as np

from ..functionals.terms import Terms
from ..model import Array

_PACKINGS = np.geomspace(1e-12, 0.6, 400)
_ROUNDING = 1e-7  # kT per sphere
_NUDGE = 1e-6  # of ln ρ


def inside_binodal(terms: Terms) -> bool:
    """Whether the fluid would split into two phases. The terms must not depend on the bulk, as MSAc's do."""
    fluid = terms.fluid
    density, volumes = fluid.density, np.pi / 6 * fluid.diameter**3
    _, (potentials,) = terms.uniform_excess(density[None])

    def advantage(trials: Array) -> Array:
        """The bulk's grand potential less that of each trial[point, species], for each sphere in the trial."""
        excess, _ = terms.uniform_excess(trials)
        own = excess + (trials * (np.log(trials / density) - 1 - potentials)).sum(axis=1)
        return (-terms.pressure - own) / trials.sum(axis=1)

    if terms.pressure <= 0 or advantage(np.outer(_PACKINGS / (volumes @ density), density)).max() > _ROUNDING:
        return True
    if len(density) <= 1 + fluid.charged:  # the other phase can differ only in its concentration
        return False

    from scipy.optimize import minimize  # late: only mixtures need it, and it is slow to load

    def loss_and_slope(logs: Array) -> tuple[float, Array]:
        """Minus the advantage, and its gradient. Any logarithms are made into a trial that is neutral and fits."""
        trials = np.exp(logs + _NUDGE * np.eye(len(logs) + 1, len(logs), -1))
        if fluid.charged:
            positive, negative = (trials @ np.maximum(sign * fluid.valency, 0) for sign in (1, -1))
            trials *= np.sqrt(negative / positive)[:, None] ** np.sign(fluid.valency)
        losses = -advantage(trials / (1 + trials @ volumes)[:, None])
        return losses[0], (losses[1:] - losses[0]) / _NUDGE

    # From nearly no ions, and from a dense salt, each with the solvent as it is.
    ions = density * ((fluid.valency != 0) | (not fluid.charged))
    starts = (np.log(density - ions + ions * packing / (volumes @ ions)) for packing in (1e-6, 0.2))
    bounds = [(-100, 10)] * len(density)
    return any(minimize(loss_and_slope, start, jac=True, bounds=bounds).fun < -_ROUNDING for start in starts)
