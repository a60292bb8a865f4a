"""A slider's sweep as a GIF, on axes that hold all of it."""

from collections.abc import Iterable, Sequence
from dataclasses import replace
from functools import partial

from pmdft_core import ParameterError

from ... import compute
from ...export.figure import animation_bytes
from ...plots.description import Plot
from ...plots.thinning import thinned
from ...state import State
from ...state.adjustments import Lock, Scale
from ...views.frames import Frame, Solved, refused
from ...views.upload import Upload
from ...wording import sentence
from ..choices import Choices
from .sweep import Made, Report, Sweep, Track, chosen_sliders, finest

_MOST_STOPS = 121  # which is 30 frames a second
_SECONDS_TO_SOLVE = 20
_MEASURING, _SOLVING = 0.1, 0.4  # of the work


async def make_animation(
    choices: Choices, sliders: str | Iterable[str] | None, seconds: float | None, report: Report
) -> Made:
    """Of the plot or the sketch that is shown alone, or else of all the tab's plots.

    Raises ParameterError for a slider that the view lacks, or if hardly any of its stops has a solution.
    """
    state, upload = replace(choices.state, layout="overlay", play=""), choices.upload
    (slider,) = chosen_sliders(state, sliders, most=1)
    track, measuring = Track.coarsest(slider), Sweep(state, upload, [slider], partial(_frame, ()))
    await measuring.add([measuring.present], lambda _: None)
    present = [plot for plot in measuring.frames[measuring.present].plots if plot.curves]
    scales = (Scale(plot.id, _scale(plot)) for plot in present)
    measuring.state = state = replace(
        state, scale=tuple({each.plot: each for each in (*state.scale, *scales)}.values())
    )
    await measuring.add(zip(track.stops), lambda share: report(_MEASURING * share, "Solving"))

    locks = tuple(
        _holding_all(plots) for plots in zip(*(each.plots for each in measuring.frames.values()), strict=True)
    )
    allowed = _SECONDS_TO_SOLVE if seconds is None else seconds
    (track,) = finest([track], _MOST_STOPS, allowed / measuring.seconds_a_frame)
    sweep = Sweep(state, upload, [slider], partial(_frame, tuple(filter(None, locks))))
    await sweep.add(zip(track.stops), lambda share: report(_MEASURING + _SOLVING * share, "Solving"))

    frames = [sweep.frames[values] for values in zip(track.stops)]
    drawn = [n for n, frame in enumerate(frames) if any(plot.curves for plot in frame.plots)]
    if len(drawn) < 2:
        reasons = (f" {each}" for plot in frames[0].plots for each in plot.refusals)
        raise ParameterError(f"Hardly any value of {state.label_of(slider)} has a curve to show.{next(reasons, '')}")
    frames = frames[drawn[0] : drawn[-1] + 1]
    report(_MEASURING + _SOLVING, "Drawing")
    content = await compute.run_apart(animation_bytes, state, slider, _with_axes(frames))
    return Made(content, f"{len(frames)} values of {state.label_of(slider)}, in {len(content) / 1e6:.1f} MB")


def _scale(plot: Plot) -> str:
    return "log" if plot.y.log else "linear"


def _holding_all(plots: Sequence[Plot]) -> Lock | None:
    """For one plot's frames. A lock of the visitor's own is the same in all, and so stays."""
    if not (drawn := [plot for plot in plots if plot.curves]):
        return None
    log = any(plot.y.log for plot in drawn)
    drawn = [plot for plot in drawn if plot.y.log == log]
    x, y = ([end for plot in drawn for end in getattr(plot, axis).range] for axis in "xy")
    return Lock(drawn[0].id, _scale(drawn[0]), (min(x), max(x)), (min(y), max(y)))


def _with_axes(frames: Sequence[Frame]) -> list[Frame]:
    """A plot without curves borrows the axes of one that has some."""
    by_plot = zip(*(frame.plots for frame in frames), strict=True)
    lenders = [next((plot for plot in plots if plot.curves), plots[0]) for plots in by_plot]

    def lent(plot: Plot, lender: Plot) -> Plot:
        return plot if plot.curves else replace(plot, x=lender.x, y=lender.y, title=lender.title)

    return [replace(frame, plots=tuple(map(lent, frame.plots, lenders))) for frame in frames]


async def _frame(locks: tuple[Lock, ...], state: State, upload: Upload | None) -> Frame:
    try:
        solved = await Solved.at(state, upload)
    except ParameterError as error:
        return refused(state, sentence(str(error)))
    readouts, plots = solved.readouts(state), solved.plots(replace(state, lock=locks) if locks else state)
    return Frame(
        replace(readouts.numbers, rows=(), pins=()),
        "",
        readouts.warning,
        readouts.sketch,
        state=state,
        plots=tuple(map(thinned, plots)),
    )
