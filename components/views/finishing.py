"""A plot as the visitor has asked for it: with its scale, its pins and its lock, and without what is hidden."""

from dataclasses import replace

from ..plots.curves import cropped, in_view, with_ghosts
from ..plots.description import Key, Note, Plot
from ..plots.marks import with_marks
from ..plots.overlaps import told_apart
from ..plots.scene import PlotKind, Scene
from ..plots.tags import place_tags
from ..state import State
from ..wording import figure, listed
from .legend import THIS_STATE, shown

WIDEST_IN_MOTION = 3  # times its own x axis, which is as far as the browser lets a plot's axis lag


def finished(
    kind: PlotKind, scene: Scene, pins: dict[Key, Scene], state: State, keys: list[Key], passing: bool = False
) -> tuple[Plot, Plot]:
    """The plot, and the same with its hidden curves. A `passing` one's curves reach beyond its axes."""
    whole = _with_pins(kind, scene, {key: pin for key, pin in pins.items() if key.id not in state.hide}, state)
    plot, (low, high) = whole, whole.x.range
    if lock := next((each for each in state.lock if each.plot == plot.id), None):
        plot = replace(plot, x=replace(plot.x, range=lock.x), y=replace(plot.y, range=lock.y), locked=True)
        low, high = min(low, lock.x[0]), max(high, lock.x[1])
    if axes_lag := passing and not lock:  # so no note may say what lies outside them
        beyond = (WIDEST_IN_MOTION - 1) * (high - low)
        whole = replace(cropped(plot, low - beyond, high + beyond), notes=plot.notes)
    else:
        whole = cropped(plot, low, high)
    plot = replace(whole, curves=shown(whole.curves, state.hide, keys))
    columns = state.functionals if state.layout == "columns" else ("",)
    plot = told_apart(plot, overlaid=columns == ("",))
    seen = [name for name in state.functionals if name not in state.hide]
    notes = (
        note.among(seen) for note in (*_out_of_view(plot, whole, axes_lag), *plot.notes, *_moved_data(plot, scene))
    )
    tags = tuple(tag for functional in columns for tag in place_tags(plot, functional)) if plot.words else ()
    plot = replace(plot, notes=tuple(filter(None, notes)), tags=tags)
    return plot if THIS_STATE.id in state.hide else with_marks(plot, columns), whole


def _with_pins(kind: PlotKind, scene: Scene, pins: dict[Key, Scene], state: State) -> Plot:
    """All on one scale: the chosen one, or else the logarithmic one if any of them needs it."""
    scale = next((each.scale for each in (*state.lock, *state.scale) if each.plot == kind.blank.id), None)
    scenes = (scene, *pins.values())
    plots = [kind.draw(each, scale == "log" if scale else None) for each in scenes]
    if any(each.y.log for each in plots):
        plots = [one if one.y.log else kind.draw(each, True) for one, each in zip(plots, scenes, strict=True)]
    plot = plots[0]
    for key, pinned in reversed(list(zip(pins, plots[1:], strict=True))):
        plot = with_ghosts(plot, pinned, key.id, key.text if len(state.pinned) > 1 else "")
    return plot


def _moved_data(plot: Plot, scene: Scene) -> list[Note]:
    data = scene.measurement
    if not data or all(curve.key != "data" for curve in plot.curves):
        return []
    moves = (data.shift, plot.x, "shifted"), (data.offset, plot.y, "offset")
    done = [f"{how} by {'+' * (by > 0)}{figure(by, 4)} {axis.unit}" for by, axis, how in moves if by]
    return [Note(f"Your data are {listed(done)}.")] if done else []


def _out_of_view(plot: Plot, whole: Plot, axes_lag: bool) -> list[Note]:
    if whole.curves and not plot.curves:
        return [Note("Every curve is hidden: click the legend.")]
    if plot.locked:
        lost = not any(in_view(plot, curve) for curve in plot.curves if not curve.pinned)
        if lost and (plot.curves or not plot.notes):
            return [Note("The curves lie outside the locked axes.")]
    top = plot.y.range[1]
    clipped = {curve.functional for curve in plot.curves if not curve.pinned and (curve.y > top).any()}
    peaks = tuple((name, figure(peak)) for name, peak in plot.contact.items() if peak > top and name in clipped)
    where = "At contact" if axes_lag else "Off the scale at contact"
    return [Note(f"{where}: {{}} {plot.y.unit}.", peaks)] * bool(peaks)
