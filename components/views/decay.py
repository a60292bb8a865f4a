"""The decay curves along the concentration slider: what the page says of them."""

from itertools import groupby, pairwise

import numpy as np

from pmdft_core.model import SaltSeries
from pmdft_core.observe.results import SaltCurve

from ..plots.description import Refusal
from ..wording import figure, listed, sentence


def kirkwood_cell(curve: SaltCurve) -> str:
    """Say at which concentrations, in mol/L, a finished decay curve starts or stops oscillating."""
    oscillates = np.isfinite(curve.charge_wavelength)
    if not oscillates.any():
        return "none while stable" if curve.missing else "none"
    places = curve.concentration
    changes = [f"below {figure(places[0], 2)}"] if oscillates[0] else []
    for before, after in pairwise(range(len(places))):
        if oscillates[before] == oscillates[after]:
            continue
        place = figure(places[after])
        if curve.ionic_strength[after] not in curve.crossovers:
            place = f"between {figure(places[before], 2)} and {figure(places[after], 2)} (unstable there)"
        changes.append(place if oscillates[after] else f"smooth again: {place}")
    return "; ".join(changes)


def missing_points(curve: SaltCurve) -> Refusal:
    series, points = SaltSeries(curve.electrolyte), sorted([*curve.ionic_strength, *curve.missing])
    runs = (list(run) for is_refused, run in groupby(points, curve.missing.__contains__) if is_refused)
    ends = (dict.fromkeys(figure(series.concentration(run[n]), 2) for n in (0, -1)) for run in runs)
    where = listed(" to ".join(each) for each in ends)
    return Refusal(sentence(f"The curve leaves out {where} mol/L: {curve.reasons[0]}"), curve.functional)
