"""What a measured curve says about the layer between the metal and the model's wall: a constant, or Grahame's."""

# ruff: noqa: F401
from .bare import bare_curve
from .grahame import InnerLayer
from .stern import SternFit, fit_stern, reach_of_fit
from .zero_charge import origin_for_grahame, zero_charge_of
