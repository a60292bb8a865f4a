"""How correlations die away far from a wall or an ion."""

import math
from collections.abc import Iterable
from contextlib import suppress
from dataclasses import replace
from itertools import pairwise

import numpy as np

from .. import limits
from ..electrolyte import Electrolyte, checked_electrolyte
from ..errors import NoSolutionError, ParameterError
from ..functionals import build_functional
from ..numerics.threads import single_threaded
from ..results import DecayCurve, DecayMode, DecayModes
from ..traces import main_species
from .poles import pole_rows
from .response import Response

_LEAST_JUMP = 0.02


@single_threaded
def decay_modes(electrolyte: Electrolyte, functional: str) -> DecayModes:
    """The slowest charge-like and number-like pole of the bulk structure factor.

    A trace (up to 1e-6 mol/L and 1% of the main species) screens like any ion, but the poles that its size alone would
    add are left out: their amplitude vanishes with its concentration.

    Args:
        electrolyte: the bulk fluid, an `Electrolyte`.
        functional: the theory's key, such as "mf" or "delta". An unknown key's error lists them all.

    Returns:
        `DecayModes`, with lengths and wavelengths in nm.

    Raises:
        ParameterError: `electrolyte` is not an `Electrolyte`, or `functional` is unknown.
        NoSolutionError: the uniform fluid is unstable with this functional.
    """
    response = Response(build_functional(_with_small_traces(checked_electrolyte(electrolyte)), functional))
    fluid = response.fluid
    wanted = fluid.charged + bool(response.functional.weighted)
    slowest: dict[bool, DecayMode] = {}
    for poles in pole_rows(response):
        waves = np.linalg.svd(response.bordered(poles))[2][:, -1, :-1] * np.sqrt(fluid.density)
        for pole, wave in zip(poles, waves, strict=True):
            carries_charge = bool(abs(wave @ fluid.valency) > abs(wave.sum()))
            wavelength = 2 * math.pi / float(pole.real) if pole.real else math.inf
            slowest.setdefault(carries_charge, DecayMode(1 / float(pole.imag), wavelength))
        if len(slowest) >= wanted:
            break
    return DecayModes(
        charge=slowest.get(True), number=slowest.get(False), electrolyte=electrolyte, functional=functional
    )


def decay_curve(electrolyte: Electrolyte, functional: str, ionic_strengths: Iterable[float]) -> DecayCurve:
    """`decay_modes` as the charged species, traces too, are scaled together to each ionic strength in turn.

    Args:
        electrolyte: the bulk fluid, an `Electrolyte`.
        functional: the theory's key, such as "mf" or "delta". An unknown key's error lists them all.
        ionic_strengths: 1 to 2001 values, in mol/L, from 1e-9 to 100.

    Returns:
        A `DecayCurve`, in nm. It ends before the first fluid that is unstable or out of range, and its `note` says why.

    Raises:
        ParameterError: an argument is out of range, or the electrolyte has no ions to scale.
    """
    if not build_functional(electrolyte, functional).fluid.charged:
        raise ParameterError("ionic strength = 0 mol/L cannot be scaled: the electrolyte needs charged species")
    strengths = limits.SALT_CONCENTRATION.check_each("ionic_strengths", ionic_strengths)
    modes: list[DecayModes] = []
    note = None
    for strength in strengths:
        try:
            modes.append(decay_modes(_scaled(electrolyte, strength), functional))
        except (ParameterError, NoSolutionError) as refusal:
            note = f"The curve ends before {strength:.4g} mol/L: {refusal}"
            break
    reached = np.array(strengths[: len(modes)])
    charge, number = (_columns([getattr(both, kind) for both in modes]) for kind in ("charge", "number"))
    return DecayCurve(
        ionic_strength=reached,
        debye_length=electrolyte.debye_length * np.sqrt(electrolyte.ionic_strength / reached),
        charge_length=charge[0],
        charge_wavelength=charge[1],
        number_length=number[0],
        number_wavelength=number[1],
        kirkwood_point=_kirkwood_point(electrolyte, functional, reached, charge[1]),
        note=note,
        charge_jumps=_jumps(electrolyte, functional, "charge", reached, charge),
        number_jumps=_jumps(electrolyte, functional, "number", reached, number),
        electrolyte=electrolyte,
        functional=functional,
    )


def _with_small_traces(electrolyte: Electrolyte) -> Electrolyte:
    """A trace of the largest spheres adds slow poles whose amplitude vanishes with it. Shrunk, it only screens."""
    largest = max(ion.diameter for ion in main_species(electrolyte))
    return replace(electrolyte, ions=[replace(ion, diameter=min(ion.diameter, largest)) for ion in electrolyte.ions])


def _columns(modes: list[DecayMode | None]) -> np.ndarray:
    rows = [(mode.length, mode.wavelength) if mode else (math.nan, math.nan) for mode in modes]
    return np.array(rows).reshape(-1, 2).T.copy()


def _scaled(electrolyte: Electrolyte, ionic_strength: float) -> Electrolyte:
    factor = ionic_strength / electrolyte.ionic_strength
    ions = [replace(ion, concentration=ion.concentration * factor) if ion.valency else ion for ion in electrolyte.ions]
    return replace(electrolyte, ions=ions)


def _jumps(
    electrolyte: Electrolyte, functional: str, kind: str, strengths: np.ndarray, columns: np.ndarray
) -> tuple[float, ...]:
    """Bisects each step in which the pole moves faster than the Debye length does. Only a jump outlasts that."""

    def pole(mode: DecayMode | None) -> complex:
        return complex(2 * math.pi / mode.wavelength, 1 / mode.length) if mode else complex(math.nan)

    def apart(one: complex, other: complex) -> float:
        return abs(one - other) / min(abs(one), abs(other))

    def jump(low: float, below: complex, high: float, above: complex) -> float | None:
        while apart(below, above) > _LEAST_JUMP + 0.6 * math.log(high / low):
            middle = math.sqrt(low * high)
            if high < low * (1 + 1e-5):  # where two modes merely cross, the length goes on
                return middle if abs(math.log(below.imag / above.imag)) > _LEAST_JUMP else None
            between = pole(None)
            with suppress(NoSolutionError):
                between = pole(getattr(decay_modes(_scaled(electrolyte, middle), functional), kind))
            if math.isnan(between.real):
                return middle
            if apart(below, between) > apart(between, above):
                high, above = middle, between
            else:
                low, below = middle, between
        return None

    points = [(float(strengths[n]), pole(DecayMode(*columns[:, n]))) for n in np.argsort(strengths)]
    return tuple(filter(None, (jump(*one, *other) for one, other in pairwise(points))))


def _kirkwood_point(
    electrolyte: Electrolyte, functional: str, strengths: np.ndarray, wavelengths: np.ndarray
) -> float | None:
    """Bisects the first step, towards higher strength, from a monotonic to an oscillating charge mode."""
    order = np.argsort(strengths)
    steps = np.flatnonzero(np.isinf(wavelengths[order[:-1]]) & np.isfinite(wavelengths[order[1:]]))
    if not len(steps):
        return None
    low, high = strengths[order[steps[0] : steps[0] + 2]]
    while high > low * (1 + 1e-7):
        middle = math.sqrt(low * high)
        mode = decay_modes(_scaled(electrolyte, middle), functional).charge
        low, high = (middle, high) if mode and math.isinf(mode.wavelength) else (low, middle)
    return math.sqrt(low * high)
