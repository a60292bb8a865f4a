"""What is done to a plot's finished curves: they are cropped, joined by the pins' lines, told apart and thinned."""

from collections.abc import Iterator, Mapping
from dataclasses import replace
from itertools import chain

import numpy as np

from pmdft_core.model import Array

from ..wording import grouped, listed
from .description import Axis, Curve, Key, Note, Plot, note_on
from .style import FAINT, UPLOADED_MARKER
from .tags import heights_of

_ROUNDING = 1e-9  # by which a shifted point may miss the end of an axis
_MOST_POINTS = 2000  # more markers than this only hide each other
MOST_STRETCH = 4  # the factor by which a pin may lengthen an axis. More would flatten the present curves.
_PLACES = np.linspace(0, 1, 300)
_NEAR = 0.01  # of the frame: about a line's width
_WIDER = 2.6  # pixels, for each line on top
_TOLERANCE = 6e-4  # of the plot's height, in each round of thinning: about a sixth of a pixel
_ROUNDS = 5
_FEW = 16  # points, which are not worth thinning


def cropped(plot: Plot, low: float, high: float) -> Plot:
    """Drop the points beyond these x, and add a note if the axes leave out measured or simulated ones."""
    curves = (_crop(curve, low - _ROUNDING, high + _ROUNDING) for curve in plot.curves)
    kept = tuple(curve for curve in curves if np.isfinite(curve.y).any())
    return replace(plot, curves=kept, notes=(*plot.notes, *_unseen_points(plot)))


def _unseen_points(plot: Plot) -> Iterator[Note]:
    seen = np.concatenate([[], *(_within(plot, each) for each in plot.curves if each.marker == UPLOADED_MARKER)])
    if len(seen) and not seen.any() and not plot.locked:
        yield Note("Your data lies outside this plot: check its columns and units.")
    elif not seen.all():
        count = f"Off this plot: {len(seen) - int(seen.sum())} of your {len(seen)} points."
        yield Note(f"{count} They count in the deviation wherever the theory reaches.")
    # Simulated points above or below the frame could disagree with the theory unnoticed.
    (left, right), points = plot.x.range, [each for each in plot.curves if each.key == "simulation"]
    along = sum(np.count_nonzero((each.x >= left) & (each.x <= right) & np.isfinite(each.y)) for each in points)
    if (unseen := along - sum(np.count_nonzero(_within(plot, each)) for each in points)) > 0:
        yield Note(f"Not in view: {unseen} of {along} simulated points.")


def _within(plot: Plot, points: Curve) -> np.ndarray:
    (left, right), (bottom, top), x, y = plot.x.range, plot.y.range, points.x, points.y
    return (x >= left - _ROUNDING) & (x <= right + _ROUNDING) & (y >= bottom) & (y <= top)


def in_view(plot: Plot, curve: Curve) -> bool:
    (left, right), (bottom, top), x = plot.x.range, plot.y.range, curve.x
    if not curve.marker and len(x) > 1:  # a line may cross the frame between two of its points
        x = np.concatenate([x[(x > left) & (x < right)], [left, right]])
        y = np.interp(x, curve.x, curve.y, left=np.nan, right=np.nan)
        return bool((y >= bottom).any() and (y <= top).any())
    return bool(_within(plot, curve).any())


def _crop(curve: Curve, low: float, high: float) -> Curve:
    beyond = 0 if curve.marker else 1  # a line runs up to the frame
    first = max(int(np.searchsorted(curve.x, low, side="left")) - beyond, 0)
    end = int(np.searchsorted(curve.x, high, side="right")) + beyond
    kept = slice(first, end, 1 + (end - first) // _MOST_POINTS if curve.marker else 1)
    x, y = curve.x[kept].copy(), curve.y[kept].copy()  # a view would keep the whole of a visitor's data alive
    return replace(curve, x=x, y=y, error=None if curve.error is None else curve.error[kept])


def with_ghosts(plot: Plot, pins: Mapping[Key, Plot]) -> Plot:
    """Add the pinned states' lines behind this plot's. They are wider, so they show even where they agree."""
    ghosts = {
        key: [
            replace(curve, pinned=True, pin=key.text, key=key.id, color=key.color, opacity=FAINT, width=curve.width + 1)
            for curve in pinned.curves
            if curve.functional and not curve.marker and curve.series != "asymptote"
        ]
        for key, pinned in pins.items()
    }
    if not (others := [pins[key] for key in pins if ghosts[key]]):
        return plot
    own = plot if plot.curves else others[0]
    x, y = _holding(own.x, [each.x for each in others]), _holding(own.y, [each.y for each in others])
    return replace(plot, x=x, y=y, curves=(*chain(*ghosts.values()), *plot.curves))


def _holding(axis: Axis, others: list[Axis]) -> Axis:
    """Widen the axis to hold each of the others, as long as that stretches it by `MOST_STRETCH` at most."""
    low, high = axis.range
    for other in others:
        wider = min(low, other.range[0]), max(high, other.range[1])
        if stretch(replace(axis, range=wider), axis) <= MOST_STRETCH:
            low, high = wider
    return replace(max(axis, *others, key=lambda each: each.symbol.startswith("|")), range=(low, high))


def stretch(axis: Axis, other: Axis) -> float:
    """Return how many times longer the first axis is than the second."""
    return float(np.ptp(other.fraction(np.array(axis.range))))


def told_apart(plot: Plot, overlaid: bool, is_squeezed: bool) -> Plot:
    """Widen and name the covered lines. `is_squeezed` says that the axes are so wide that these may well differ."""
    lines = [each for each in plot.curves if each.functional and not (each.marker or each.pinned or each.guide)]
    lines = [each for each in lines if each.series != "asymptote" and len(each.x) > 1]
    groups: list[list[Curve]] = []
    heights = {line: heights_of(plot, line, _PLACES) for line in lines}
    traces = {line: np.where((each >= 0) & (each <= 1), each, np.nan) for line, each in heights.items()}
    for line in sorted(lines, key=lambda each: (not each.dash, each.width)):  # from the top
        rivals = (group for group in groups if overlaid or group[0].functional == line.functional)
        if group := next((each for each in rivals if _coincide(traces[each[0]], traces[line])), None):
            group.append(line)
        else:
            groups.append([line])
    widened = {line: _beneath(line, group[:n]) for group in groups for n, line in enumerate(group) if n}
    verb = "overlap at this scale" if is_squeezed else "nearly coincide"
    notes = _notes(lines, {line: n for n, group in enumerate(groups) for line in group}, verb) if widened else ()
    return replace(plot, curves=tuple(widened.get(each, each) for each in plot.curves), notes=plot.notes + notes)


def _coincide(one: np.ndarray, other: np.ndarray) -> bool:
    """Tell whether two lines touch nearly everywhere. Distance counts across the line, since it may be steep."""
    across = np.abs(one - other) / np.hypot(1, np.gradient(one, _PLACES[1]))
    if (across >= _NEAR).any():
        return False
    return bool(np.isfinite(across).sum() > 0.85 * np.isfinite(np.fmax(one, other)).sum() > 0)


def _beneath(line: Curve, above: list[Curve]) -> Curve:
    """Widen a covered line. It gets paler too, unless it is another species' line of the same functional."""
    alike = any(each.color == line.color or each.functional != line.functional for each in above)
    width, labels = above[0].width + _WIDER * min(len(above), 2), tuple(each.label for each in above)
    return replace(line, width=width, opacity=FAINT if alike else 1.0, beneath=labels, widening=width - line.width)


def _notes(lines: list[Curve], group_of: dict[Curve, int], verb: str) -> tuple[Note, ...]:
    by_functional: dict[str, dict[str, int]] = {}
    for line in lines:
        by_functional.setdefault(line.functional, {})[line.series] = group_of[line]
    alike = grouped((tuple(sorted(groups.items())), functional) for functional, groups in by_functional.items())
    merged: dict[str, list[str]] = {}
    for functional, groups in by_functional.items():
        for group in set(groups.values()):
            if len(series := [name for name in groups if groups[name] == group]) > 1:
                merged.setdefault(listed(series), []).append(functional)
    return (
        *(note for each in alike.values() for note in note_on(each, f"{{}} {verb}.", at_least=2)),
        *(note for series, each in merged.items() for note in note_on(each, f"{{}}: {series} {verb}.")),
    )


def thinned(plot: Plot) -> Plot:
    """Drop the points that the lines' shapes do not need. No point moves. It is for frames seen in passing."""
    lines = [curve for curve in plot.curves if not curve.marker and len(curve.x) > _FEW]
    if not lines:
        return plot
    x, y = np.concatenate([line.x for line in lines]), np.concatenate([line.y for line in lines])
    starts = np.cumsum([0, *(len(line.x) for line in lines)])
    height = plot.y.fraction(y)
    height[starts[:-1]] = height[starts[1:] - 1] = np.inf  # which keeps the ends
    with np.errstate(invalid="ignore"):
        kept = _needed(plot.x.fraction(x), height)
    by_line = np.split(kept, kept.searchsorted(starts[1:-1]))
    thin = {line: replace(line, x=x[own], y=y[own]) for line, own in zip(lines, by_line, strict=True)}
    return replace(plot, curves=tuple(thin.get(curve, curve) for curve in plot.curves))


def _needed(x: Array, y: Array) -> np.ndarray:
    """Return the indices to keep. Each round drops every other point that lies on the line between its neighbours."""
    missing = np.isnan(y)
    missing[1:-1] &= missing[:-2] & missing[2:]
    kept = np.flatnonzero(~missing)
    for _ in range(_ROUNDS):
        before, point, after = kept[:-2:2], kept[1:-1:2], kept[2::2]
        width = x[after] - x[before]
        miss = (y[point] - y[before]) * width - (y[after] - y[before]) * (x[point] - x[before])
        keep = np.ones(len(kept), bool)
        keep[1:-1:2] = ~(np.abs(miss) < _TOLERANCE * width)
        kept = kept[keep]
    return kept
