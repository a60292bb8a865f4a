"""A slider's sweep as a GIF, on axes that hold all of it."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from functools import partial
from typing import NamedTuple

from pmdft_core import ParameterError

from ... import compute
from ...export.downloads import animation_bytes
from ...plots.curves import thinned
from ...plots.description import Plot
from ...state import State
from ...state.kinds import Lock
from ...views.frames import Frame, Solved, refused
from ...views.upload import Upload
from ..choices import Choices
from .sweep import Made, Report, Sliders, SliderTrack, Sweep, chosen_sliders, finest

_MOST_STOPS = 121  # which is 30 frames a second
_SECONDS_TO_SOLVE = 20
_MEASURING, _SOLVING = 0.1, 0.4  # of the work


class _Shot(NamedTuple):
    frame: Frame
    needs: list[Lock]  # the axes that its plots would have by themselves


async def make_animation(choices: Choices, sliders: Sliders, seconds: float | None, report: Report) -> Made:
    """Return a GIF of the plot or the sketch that is shown alone, or else of all the tab's plots.

    Raises ParameterError for a slider that the view lacks, or if hardly any of its stops has a solution.
    """
    state, upload = replace(choices.state, layout="overlay"), choices.upload
    (slider,) = chosen_sliders(state, sliders, most=1)
    track, sweep = SliderTrack.coarsest(slider), Sweep(state, upload, [slider], partial(_take, {}))
    await sweep.add([sweep.present])
    sweep.state = state = state.on_scales(*state.scale, *sweep.frames[sweep.present].needs)
    await sweep.add(zip(track.stops), lambda share: report(_MEASURING * share, "Solving"))
    (track,) = finest([track], _MOST_STOPS, (_SECONDS_TO_SOLVE if seconds is None else seconds) / sweep.seconds_a_frame)

    locks: dict[str, Lock] = {}
    for _ in range(2):  # again if a curve between two coarse stops needs more room
        wider = _holding_all([*locks.values(), *(lock for take in sweep.frames.values() for lock in take.needs)])
        if all(plot in locks and locks[plot].y == lock.y for plot, lock in wider.items()):
            break
        locks = wider
        sweep = Sweep(state, upload, [slider], partial(_take, locks))
        await sweep.add(zip(track.stops), lambda share: report(_MEASURING + _SOLVING * share, "Solving"))

    label = state.label_of(slider)
    frames = [sweep.frames[values].frame for values in zip(track.stops) if values in sweep.frames]
    drawn = [n for n, frame in enumerate(frames) if any(plot.curves for plot in frame.plots)]
    if len(drawn) < 2:
        raise ParameterError(frames[0].with_reason(f"Hardly any value of {label} has a curve to show."))
    frames = frames[drawn[0] : drawn[-1] + 1]
    report(_MEASURING + _SOLVING, "Drawing")
    content = await compute.run_apart(animation_bytes, state, slider, _with_axes(frames))
    return Made(content, f"{len(frames)} values of {label}, in {len(content) / 1e6:.1f} MB")


def _holding_all(needed: Sequence[Lock]) -> dict[str, Lock]:
    """Return, by plot, one lock that spans all of these that are on the same scale as the plot's first."""
    locks: dict[str, Lock] = {}
    for each in needed:
        if (lock := locks.setdefault(each.plot, each)).scale == each.scale:
            x, y = (*lock.x, *each.x), (*lock.y, *each.y)
            locks[each.plot] = replace(lock, x=(min(x), max(x)), y=(min(y), max(y)))
    return locks


def _with_axes(frames: Sequence[Frame]) -> list[Frame]:
    """Return the frames, in which a plot without curves has the axes of a frame in which it has some."""
    by_plot = zip(*(frame.plots for frame in frames), strict=True)
    lenders = [next((plot for plot in plots if plot.curves), plots[0]) for plots in by_plot]

    def lent(plot: Plot, lender: Plot) -> Plot:
        return plot if plot.curves else replace(plot, x=lender.x, y=lender.y, title=lender.title)

    return [replace(frame, plots=tuple(map(lent, frame.plots, lenders))) for frame in frames]


async def _take(locks: Mapping[str, Lock], solve: compute.Solve, state: State, upload: Upload | None) -> _Shot:
    try:
        solved = await Solved.at(solve, state, upload)
    except ParameterError as error:
        return _Shot(refused(state, error), [])
    view = state.on_scales(*state.scale, *locks.values())
    readouts, own = solved.readouts(state), solved.plots(view)
    plots = solved.plots(replace(view, lock=tuple(locks.values()))) if locks else own
    frame = Frame(**vars(readouts), state=state, plots=tuple(map(thinned, plots)))
    return _Shot(frame, [Lock.of(plot) for plot in own if plot.curves])
