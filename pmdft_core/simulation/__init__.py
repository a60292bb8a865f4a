"""Monte Carlo results to judge the functionals by. tools/sampler made them."""

from .catalogue import find_bulk_simulation, find_wall_simulation  # noqa: F401
from .deviation import distance  # noqa: F401
