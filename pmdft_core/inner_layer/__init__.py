"""What a measured curve says about the layer between the metal and the model's wall: a constant, or Grahame's."""

from .bare import Reach, bare_curve
from .grahame import InnerLayer
from .points import without_wild_points
from .stern import SternFit, check_fittable, fit_stern, reach_of_fit
from .zero_charge import origin_for_grahame, zero_charge_of

__all__ = [
    "InnerLayer",
    "Reach",
    "SternFit",
    "bare_curve",
    "check_fittable",
    "fit_stern",
    "origin_for_grahame",
    "reach_of_fit",
    "without_wild_points",
    "zero_charge_of",
]
