"""How far a solution lies from a simulation."""

import numpy as np

from ..model import Array
from ..observe.results import Capacitor, PairCorrelations
from .record import Simulation

REACH = 1.5  # nm from the plate or the ion's centre; further out the simulation adds more noise than structure
_SAMPLES_PER_BIN = 16


def distance(simulation: Simulation, solution: Capacitor | PairCorrelations) -> float:
    """Return Σ∫|ρ − ρ_simulated| / Σ∫|ρ_simulated − ρ_bulk|: 0 is agreement, and 1 is no better than a uniform fluid.

    A capacitor must have been solved at `simulation.state.surface_charge`.
    """
    if isinstance(solution, Capacitor):
        grid, curves = solution.z, {"cations": solution.density[0], "anions": solution.density[1]}
    else:
        grid, curves = solution.r, {"g_like": solution.g[0, 0], "g_unlike": solution.g[0, 1]}
    edges = simulation.edges
    x = edges[:-1, None] + np.outer(np.diff(edges), np.arange(0.5, _SAMPLES_PER_BIN) / _SAMPLES_PER_BIN)
    weights = None if simulation.state.gap else x**2
    binned = {name: np.average(np.interp(x, grid, curve), axis=1, weights=weights) for name, curve in curves.items()}
    return share_of_structure(simulation, {name: binned[name] - simulation.profiles[name][0] for name in curves})


def share_of_structure(simulation: Simulation, differences: dict[str, Array]) -> float:
    """Return Σ∫|difference| / Σ∫|ρ_simulated − ρ_bulk|, for differences by profile and bin."""
    state, edges = simulation.state, np.minimum(simulation.edges, REACH)
    volumes, bulk = (np.diff(edges), state.concentration) if state.gap else (np.diff(edges**3), 1.0)
    structure = [simulation.profiles[name][0] - bulk for name in differences]
    return float((np.abs([*differences.values()]) @ volumes).sum() / (np.abs(structure) @ volumes).sum())
