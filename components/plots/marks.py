"""Where the sliders stand on a plot: an upright rule with a label, and a square on each curve."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from .description import Curve, Plot, Tag
from .style import GREY, STATE_MARKER, THIN
from .tags import fraction, value_at

_HEIGHTS = (0.9, 0.02)  # at which a label may stand, as fractions of the frame


def with_marks(plot: Plot, columns: Sequence[str]) -> Plot:
    """Draw the plot's `marks`. One that lies beyond the axis leaves its label at the edge, with an arrow."""
    lines = [curve for curve in plot.curves if curve.functional and not (curve.marker or curve.pinned)]
    if not lines or not plot.marks:
        return plot
    (left, right), guides, tags = plot.x.range, [], []
    for words, places in plot.marks.items():
        placed = [(line, places[line.functional]) for line in lines if line.functional in places]
        if not placed:
            continue
        x = float(np.median([own for _, own in placed]))
        for rule in sorted({round(own, 6) for _, own in placed if left <= own <= right}):
            guides.append(Curve(words, "", np.full(2, rule), np.array(plot.y.range), GREY, (2, 3), THIN, guide=True))
        guides += [_square(line, own) for line, own in placed if line.x[0] <= own <= line.x[-1]]
        words, x = (f"← {words}", left) if x < left else (f"{words} →", right) if x > right else (words, x)
        place = float(fraction(plot.x, np.array(x)))
        outwards = place < 0.5 if 0.2 < place < 0.8 else place > 0.5  # two marks near the middle keep apart
        heights = fraction(plot.y, np.array([np.interp(x, line.x, line.y) for line in lines]))
        height = max(_HEIGHTS, key=lambda each: np.abs(np.nan_to_num(heights) - each).min())
        tags += [
            Tag(words, x, value_at(plot.y, height), GREY, each, "right" if outwards else "left") for each in columns
        ]
    return replace(plot, curves=(*plot.curves, *guides), tags=(*plot.tags, *tags))


def _square(line: Curve, x: float) -> Curve:
    y = np.interp([x], line.x, line.y)
    return replace(line, x=np.array([x]), y=y, series="this state", marker=STATE_MARKER, opacity=1.0, guide=True)
