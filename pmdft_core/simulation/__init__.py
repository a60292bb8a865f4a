"""Monte Carlo results to judge the functionals by. Reading them needs NumPy alone."""

from .catalogue import find_bulk_simulation, find_wall_simulation
from .deviation import distance
from .record import Points, Simulation

__all__ = ["Points", "Simulation", "distance", "find_bulk_simulation", "find_wall_simulation"]
