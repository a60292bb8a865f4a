"""Classical density functional theory of charged hard spheres."""

from .electrolyte import Electrolyte, Ion
from .errors import NoSolutionError, ParameterError

__all__ = ["Electrolyte", "Ion", "NoSolutionError", "ParameterError"]
