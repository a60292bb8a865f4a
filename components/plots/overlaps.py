"""Lines that lie on top of each other: the lower ones are widened so that they show, and a note names them."""

from dataclasses import replace

import numpy as np

from ..wording import listed
from .description import Curve, Note, Plot, note_on
from .style import FAINT
from .tags import heights_of

_X = np.linspace(0, 1, 300)
_NEAR = 0.01  # of the frame: about a line's width
_WIDER = 2.6  # pixels, for each line on top


def told_apart(plot: Plot, overlaid: bool, is_squeezed: bool) -> Plot:
    """Widen and name the covered lines. `is_squeezed` says that the axes are so wide that these may well differ."""
    lines = [each for each in plot.curves if each.functional and not (each.marker or each.pinned or each.guide)]
    lines = [each for each in lines if each.series != "asymptote" and len(each.x) > 1]
    groups: list[list[Curve]] = []
    heights = {line: heights_of(plot, line, _X) for line in lines}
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
    across = np.abs(one - other) / np.hypot(1, np.gradient(one, _X[1]))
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
    alike: dict[tuple, list[str]] = {}
    merged: dict[str, list[str]] = {}
    for functional, groups in by_functional.items():
        alike.setdefault(tuple(sorted(groups.items())), []).append(functional)
        for group in set(groups.values()):
            if len(series := [name for name in groups if groups[name] == group]) > 1:
                merged.setdefault(listed(series), []).append(functional)
    return (
        *(note for each in alike.values() for note in note_on(each, f"{{}} {verb}.", at_least=2)),
        *(note for series, each in merged.items() for note in note_on(each, f"{{}}: {series} {verb}.")),
    )
