"""The tail that the bulk's poles predict. They give its length and wavelength; amplitude and phase are fitted."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from itertools import accumulate, pairwise

import numpy as np

from ..geometry import geometry_of
from ..model import Array, Electrolyte, without_absent
from .results import Capacitor, DecayMode, DecayModes, Electrode, PairCorrelations

_CLEAR = 10  # times the noise floor, above which a tail is fitted
_WORST_FIT = 0.25  # the share of a tail that its modes may leave unexplained
_RIVAL = 0.6  # of the strongest mode's length, above which another is drawn with it
_LINEAR = 0.1  # a pore with more than this at its centre has no tail


@dataclass(frozen=True)
class _Tail:
    mode: DecayMode
    power: int = 1

    @property
    def length(self) -> float:
        return self.mode.length / self.power

    def waves(self, x: Array, spreading: Array | float) -> list[Array]:
        """The functions whose sum is this tail, times the spreading. A squared mode keeps one factor of that."""
        envelope = np.exp(np.minimum(-x / self.length, 100)) / spreading ** (self.power - 1)
        if not self.mode.oscillates:
            return [envelope]
        phase = 2 * np.pi * self.power / self.mode.wavelength * x
        return [envelope] * (self.power == 2) + [envelope * np.cos(phase), envelope * np.sin(phase)]

    def height(self, amplitudes: Array, x: float, spreading: float) -> float:
        """The height of the crests at x, for these amplitudes of its waves."""
        steady, swinging = np.split(amplitudes, [-2 if self.mode.oscillates else 1])
        return (abs(sum(steady)) + math.hypot(*swinging)) * math.exp(-x / self.length) / spreading ** (self.power - 1)


Solution = Capacitor | Electrode | PairCorrelations


def asymptote(electrolyte: Electrolyte, modes: DecayModes, result: Solution, quantity: str) -> Array | None:
    """The tail of `rho_z`, `rho_n`, `h_cc` or `h_dd` at the result's points; NaN inside the core and past mid-gap.

    None where the curve does not get far enough into its tail for its slowest modes to lead.
    """
    fit = _fit(electrolyte, modes, result, quantity, _CLEAR * result.noise_floor)
    return fit and fit[1]()


def leading_tail(
    electrolyte: Electrolyte, modes: DecayModes, result: Solution, quantity: str, floor: float
) -> DecayMode | None:
    """The mode that carries the curve just before it falls to `floor`, or None as for `asymptote`.

    That need not be the slowest, whose amplitude may be tiny. The square of a mode is named by its own, halved lengths.
    """
    fit = _fit(electrolyte, modes, result, quantity, max(floor, _CLEAR * result.noise_floor))
    return fit and DecayMode(fit[0].length, fit[0].mode.wavelength / fit[0].power)


def usual_number_tail(modes: DecayModes) -> DecayMode | None:
    """The slower of the number pole and the charge mode's square. None where the modes mix, and either may lead."""
    if _modes_mix(without_absent(modes.electrolyte)):
        return None
    square = modes.charge and DecayMode(modes.charge.length / 2, modes.charge.wavelength / 2)
    return max(filter(None, (modes.number, square)), key=lambda mode: mode.length, default=None)


def _fit(
    electrolyte: Electrolyte, modes: DecayModes, result: Solution, quantity: str, floor: float
) -> tuple[_Tail, Callable[[], Array]] | None:
    """The strongest tail, and a function that draws it with its rivals."""
    electrolyte = without_absent(electrolyte)
    largest, tails = max(ion.diameter for ion in electrolyte.ions), _candidates(electrolyte, modes, quantity)
    if not tails:
        return None
    values, length = getattr(result, quantity), max(tail.length for tail in tails)
    if isinstance(result, PairCorrelations):
        x, gap, contact, spreading, plotted = result.r, math.inf, largest, result.r, result.r * values
    else:
        x, gap, contact, spreading, plotted = result.z, result.width, largest / 2, _spreading(result), values
    # At the centre of a pore a tail is focused, and no longer of this form.
    last = gap / 2 - (length if isinstance(result, Electrode) else 0)
    y, clear = values * spreading, x[(np.abs(plotted) > floor) & (x <= last)]
    if not len(clear):
        return None
    end = clear[-1]
    if last < gap / 2 < math.inf and abs(values[-1]) > _LINEAR:
        return None
    window = (x > max(contact + 0.55 * (end - contact), end - 6 * length - largest)) & (x <= end)
    if end < contact + 2 * length or np.count_nonzero(window) < 12:
        return None

    inside, envelope = x[window], np.exp(-x[window] / length)
    own = [np.array(tail.waves(inside, spreading[window])) for tail in tails]
    if end > gap / 2 - 4 * length:  # the other plate's tail is fitted too, and then left out
        own += [np.array(tail.waves(gap - inside, spreading[window])) for tail in tails if tail.length == length]
        own += [1 / spreading[None, window] for tail in tails if tail.power == 2 and tail.length == length]
    columns = np.vstack(own) / envelope
    scale = np.linalg.norm(columns, axis=1) + 1e-300
    amplitudes = np.linalg.lstsq(columns.T / scale, y[window] / envelope, rcond=1e-4)[0] / scale
    by_tail = [amplitudes[start:stop] for start, stop in pairwise(accumulate(map(len, own), initial=0))]
    parts = [some @ waves / envelope for some, waves in zip(by_tail, own, strict=True)]
    sizes, lengths = np.linalg.norm(parts[: len(tails)], axis=1), np.array([tail.length for tail in tails])
    # A mode that decays almost as slowly as the strongest stays beside it for as long as the tail can be drawn.
    shown = np.flatnonzero((sizes > 0.03 * sizes.max()) & (lengths > _RIVAL * lengths[sizes.argmax()]))
    predicted = sum(parts[index] for index in shown)
    unexplained = y[window] / envelope - predicted - sum(parts[len(tails) :])
    if not len(shown) or np.linalg.norm(unexplained) > _WORST_FIT * np.linalg.norm(predicted):
        return None

    def curve() -> Array:
        drawn, line = (x >= contact) & (x <= last), np.full(len(x), np.nan)
        waves = (by_tail[index] @ np.array(tails[index].waves(x[drawn], spreading[drawn])) for index in shown)
        line[drawn] = sum(waves) / spreading[drawn]
        return line

    # Of rivals, an oscillating one makes dips as soon as its crests are the higher.
    heights = {index: tails[index].height(by_tail[index], end, spreading[window][-1]) for index in shown}
    return tails[max(heights, key=heights.__getitem__)], curve


def _spreading(wall: Capacitor | Electrode) -> Array:
    """The factor by which a tail is thinner at each point, for the area that it has spread over."""
    if isinstance(wall, Capacitor):
        return np.ones_like(wall.z)
    return np.sqrt(geometry_of(wall.shape, wall.radius).measure(wall.z))


def _candidates(electrolyte: Electrolyte, modes: DecayModes, quantity: str) -> list[_Tail]:
    """The tails that a quantity may have. The charge mode's square feeds number tails, and mixed modes feed all."""
    number_like = quantity in ("rho_n", "h_dd")
    own, other = (modes.number, modes.charge) if number_like else (modes.charge, modes.number)
    tails = [_Tail(mode) for mode in (own, other if _modes_mix(electrolyte) else None) if mode]
    if number_like and modes.charge:
        tails.append(_Tail(modes.charge, power=2))
    return tails


def _modes_mix(electrolyte: Electrolyte) -> bool:
    alike = len({ion.diameter for ion in electrolyte.ions}) == 1
    balanced = math.isclose(sum(ion.valency**3 * ion.concentration for ion in electrolyte.ions), 0, abs_tol=1e-12)
    return not (alike and balanced)
