"""The page's decay curve: the charge's tail and the number pole, as salt is added and all else stays."""

import math
from collections.abc import Sequence
from contextlib import suppress
from functools import cache
from itertools import pairwise

import numpy as np

from ..asymptotes import leading_tail
from ..electrolyte import Electrolyte
from ..errors import NoSolutionError, ParameterError
from ..mixtures import SaltSeries
from ..numerics.sampling import NOISE_FLOOR
from ..numerics.threads import single_threaded
from ..results import DecayMode, SaltCurve
from .decay import crossover, jumps_of, lengths_and_wavelengths, modes_and_reaches
from .pairs import solve_pair_correlations

_CLOSE_RACE = 0.8  # a ratio of two modes' reaches, above which linear response cannot tell which will be drawn


@single_threaded
def salt_curve(electrolyte: Electrolyte, functional: str, ionic_strengths: Sequence[float]) -> SaltCurve:
    """For an electrolyte from `balanced_ions`, at rising ionic strengths. It goes on past an unstable bulk."""
    series, refusals = SaltSeries(electrolyte), {}

    @cache
    def drawn_kind(concentration: float) -> str | None:
        with suppress(ParameterError, NoSolutionError):
            here = series.at(concentration)
            modes, _ = modes_and_reaches(here, functional)
            if tail := leading_tail(here, modes, solve_pair_correlations(here, functional), "h_cc", NOISE_FLOOR):
                return "charge" if tail == modes.charge else "number"
        return None

    @cache
    def both_at(strength: float) -> tuple[DecayMode | None, DecayMode | None]:
        concentration = series.concentration(strength)
        try:
            modes, reaches = modes_and_reaches(series.at(concentration), functional)
        except (ParameterError, NoSolutionError) as refusal:
            refusals[strength] = str(refusal)
            return None, None
        rivals = (reaches[mode] if mode else 0 for mode in (modes.charge, modes.number))
        # Rounded, so that a bisection needs few solves.
        kind = drawn_kind(float(f"{concentration:.3g}")) if min(rivals) > _CLOSE_RACE * max(reaches.values()) else None
        return getattr(modes, kind or "charge_tail"), modes.number

    def tail_at(strength: float) -> DecayMode | None:
        return both_at(strength)[0]

    def number_at(strength: float) -> DecayMode | None:
        return both_at(strength)[1]

    brackets = tuple(
        crossover(tail_at, low, high)
        for low, high in pairwise(ionic_strengths)
        if (below := tail_at(low)) and (above := tail_at(high)) and below.oscillates != above.oscillates
    )
    crossovers, points = tuple(above for _, above in brackets), sorted(set(ionic_strengths).union(*brackets))
    reached = [strength for strength in points if tail_at(strength)]
    refused = tuple(strength for strength in points if strength in refusals)
    return SaltCurve(
        np.array(reached),
        electrolyte.debye_length * np.array([math.sqrt(electrolyte.ionic_strength / each) for each in reached]),
        *lengths_and_wavelengths(map(tail_at, reached)),
        *lengths_and_wavelengths(map(number_at, reached)),
        kirkwood_point=next((each for each in crossovers if (tail := tail_at(each)) and tail.oscillates), None),
        note=None,
        charge_jumps=jumps_of(tail_at, points),
        number_jumps=jumps_of(number_at, points),
        crossovers=crossovers,
        missing=refused,
        reasons=tuple(refusals[strength] for strength in refused[:1]),
        electrolyte=electrolyte,
        functional=functional,
    )
