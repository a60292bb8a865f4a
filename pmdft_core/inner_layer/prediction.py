"""Grahame's method in one call."""

import logging

import numpy as np
from numpy.typing import ArrayLike

from ..model import limits
from ..model.electrolyte import Electrolyte, checked_electrolyte
from ..model.errors import NoSolutionError, ParameterError
from ..observe.results import CapacitanceCurve
from ..tables import Measurement
from .bare import bare_curve
from .grahame import InnerLayer

log = logging.getLogger(__name__)

_POTENTIAL, _CAPACITANCE = limits.Range(-100, 100, "V"), limits.Range(1e-9, 1e9, "F/m²")


def grahame_curve(
    electrolyte: Electrolyte,
    functional: str,
    potentials: ArrayLike,
    capacitances: ArrayLike,
    *,
    measured_in: Electrolyte,
    shape: str = "plane",
    radius: float | None = None,
    measured_on: tuple[str, float | None] | None = None,
) -> CapacitanceCurve:
    """An electrode's curve with the inner layer that Grahame's method takes from a curve measured in another salt.

    Args:
        electrolyte: the bulk fluid to predict for, an `Electrolyte`.
        functional: the theory's key, such as "mf" or "delta". An unknown key's error lists them all.
        potentials: of the measured curve, in V from its point of zero charge and on both sides of it; up to 2001.
        capacitances: the differential ones measured there, in F/m².
        measured_in: the `Electrolyte` of the measurement.
        shape: of the electrode, as for `solve_electrode`.
        radius: of a curved one, in nm.
        measured_on: (shape, radius) of the measured electrode, if it was another.

    Returns:
        A `CapacitanceCurve` over the charges that were measured. Its `note` says why, if it ends sooner or is empty.

    Raises:
        ParameterError: an argument is out of range, or the potentials do not lie on both sides of 0 V.
    """
    x = np.array(_POTENTIAL.check_each("potentials", potentials))
    y = np.array(_CAPACITANCE.check_each("capacitances", capacitances))
    if len(x) != len(y):
        raise ParameterError(f"there are {len(x)} potentials and {len(y)} capacitances: give as many of each")
    own_shape, own_radius = (shape, radius) if measured_on is None else limits.as_pair("measured_on", measured_on)
    if not x.min() < 0 < x.max():
        raise ParameterError(
            f"the potentials run from {x.min():g} to {x.max():g} V, and Grahame's method needs the point of zero "
            "charge among them, at 0 V. Subtract it from them"
        )
    order = x.argsort()
    measurement = Measurement("capacitance", {"capacitance": (x[order], y[order])}, (0, 1), "F/m2", ("V", "F/m2"))
    layer = InnerLayer.of(measurement, checked_electrolyte(measured_in))
    for remark in layer.left_out:
        log.warning("%s", remark.text)
    try:
        return layer.predicted(
            bare_curve(measured_in, functional, *layer.reach, shape=own_shape, radius=own_radius),
            bare_curve(electrolyte, functional, *layer.reach, shape=shape, radius=radius),
        )
    except NoSolutionError as reason:
        return CapacitanceCurve(
            potential=np.empty(0),
            surface_charge=np.empty(0),
            capacitance=np.empty(0),
            note=str(reason),
            shape=shape,
            radius=radius,
            electrolyte=electrolyte,
            functional=functional,
        )
