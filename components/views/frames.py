"""From a state to what the page shows for it: one frame, or several if some of it is slow."""

import asyncio
from collections.abc import AsyncGenerator
from contextlib import suppress
from dataclasses import dataclass, replace

from pmdft_core import ParameterError
from pmdft_core.functionals import FUNCTIONALS

from ..plots.curves import SIMULATED, UNEQUILIBRATED, cropped, with_ghosts
from ..plots.description import Curve, Key, Numbers, Plot, Refusal
from ..plots.style import FUNCTIONAL_LINES, INK
from ..plots.tags import place_tags
from ..state import State
from ..wording import sentence
from .bulk import BulkTab
from .capacitance import CapacitanceTab
from .layer.tab import LayerTab
from .tab import NO_SOLUTION, Readouts, Tab, shown_plots
from .upload import Upload

TABS: dict[str, type[Tab]] = {"layer": LayerTab, "bulk": BulkTab, "capacitance": CapacitanceTab}

_SECONDS_BETWEEN_FRAMES = 0.25
_UNREAD = Readouts(Numbers((), ()), "Solving…")


@dataclass(frozen=True, eq=False, kw_only=True)
class Frame(Readouts):
    state: State
    plots: tuple[Plot, ...]
    legend: tuple[Key, ...] = ()
    progress: float | None = None  # None once nothing is left to compute
    unfinished: tuple[str, ...] = ()  # the plots that are still being solved, and perhaps "readouts"


async def frames(state: State, upload: Upload | None = None) -> AsyncGenerator[Frame, None]:
    try:
        tab = TABS[state.tab](state, upload)
    except ParameterError as error:
        yield refused(state, sentence(str(error)))
        return
    tabs = [tab]
    if state.pinned:
        with suppress(ParameterError):  # a state without curves leaves no ghosts
            tabs.append(TABS[state.tab](replace(state.pinned, extent=state.extent, plot=state.plot)))
    advanced = asyncio.Event()
    solving = asyncio.gather(*(each.solve(advanced.set) for each in tabs))
    solving.add_done_callback(lambda _: advanced.set())
    try:
        await asyncio.wait([solving], timeout=_SECONDS_BETWEEN_FRAMES)
        while any(each.pending for each in tabs) and not solving.done():
            advanced.clear()
            if _worth_drawing(tabs):
                yield replace(_frame(*tabs), progress=sum(each.progress for each in tabs) / len(tabs))
            with suppress(TimeoutError):
                await asyncio.wait_for(advanced.wait(), _SECONDS_BETWEEN_FRAMES)
        await solving
    finally:
        solving.cancel()
        await asyncio.gather(solving, return_exceptions=True)
    yield _frame(*tabs)


def refused(state: State, reason: str) -> Frame:
    plots = tuple(replace(kind.blank, refusals=(Refusal(reason),)) for kind in shown_plots(state))
    return Frame(Numbers((), ()), NO_SOLUTION, state=state, plots=plots)


def _worth_drawing(tabs: list[Tab]) -> bool:
    """Whether there is a finished plot to show, or the progress of long work."""
    tab, pending = tabs[0], {field for each in tabs for field in each.pending}
    return tab.MARKS not in pending and bool(tab.branches or {kind.source for kind in tab.plots} - pending)


def _frame(tab: Tab, pinned: Tab | None = None) -> Frame:
    state, scene, pending = tab.state, tab.scene(), tab.pending + (pinned.pending if pinned else [])
    plots = [kind.draw(scene) for kind in tab.plots]
    if pinned:
        earlier = pinned.scene()
        plots = [with_ghosts(plot, kind.draw(earlier)) for plot, kind in zip(plots, tab.plots, strict=True)]
    plots = [_tagged(state, cropped(plot)) for plot in plots]
    unread = any(field in tab.pending for field in tab.READS)
    return Frame(
        **vars(_UNREAD if unread else tab.readouts(scene)),
        state=state,
        plots=tuple(plots),
        legend=_legend(state, tab.keys(), plots),
        unfinished=(*(kind.blank.id for kind in tab.plots if kind.source in pending), *["readouts"] * unread),
    )


def _tagged(state: State, plot: Plot) -> Plot:
    columns = () if not plot.words else state.functionals if state.layout == "columns" else ("",)
    return replace(plot, tags=tuple(tag for functional in columns for tag in place_tags(plot, functional)))


def _legend(state: State, own: list[Key], plots: list[Plot]) -> tuple[Key, ...]:
    keys = [
        Key(f"{theory.label} ({theory.nickname})" if theory.nickname else theory.label, *FUNCTIONAL_LINES[name])
        for name, theory in FUNCTIONALS.items()
        if name in state.functionals
    ]
    curves = [curve for plot in plots for curve in plot.curves]
    data = [_data_key(curve) for curve in curves if not curve.functional]
    if any(key.text == UNEQUILIBRATED for key in data):  # one circle cannot have two keys, so the warning stands
        data = [key for key in data if key.text != SIMULATED]
    ghosts = [Key("pinned", INK, faint=True) for curve in curves if curve.pinned]
    return tuple(dict.fromkeys([*keys, *own, *data, *ghosts]))


def _data_key(curve: Curve) -> Key:
    """Points take their colour from what they measure, so only their marker names their source."""
    return Key(curve.source, INK if curve.marker else curve.color, curve.dash, curve.width, curve.marker)
