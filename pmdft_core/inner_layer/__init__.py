"""What a measured curve says about the layer between the metal and the model's wall: a constant, or Grahame's."""

from .bare import Reach, bare_curve
from .grahame import InnerLayer, origin_for_grahame, zero_charge_of
from .stern import SternFit, check_fittable, fit_stern, reach_of_fit

__all__ = [
    "InnerLayer",
    "Reach",
    "SternFit",
    "bare_curve",
    "check_fittable",
    "fit_stern",
    "origin_for_grahame",
    "reach_of_fit",
    "zero_charge_of",
]
