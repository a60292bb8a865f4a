"""From a state to what the page shows for it: one frame, or several while long curves grow."""

import asyncio
from collections.abc import AsyncGenerator
from contextlib import suppress
from dataclasses import dataclass, replace

from pmdft_core import ParameterError
from pmdft_core.functionals import FUNCTIONALS

from ..plots.catalogue import TAB_PLOTS
from ..plots.curves import SIMULATED, UNEQUILIBRATED, cropped, with_ghosts
from ..plots.description import Curve, Key, Numbers, Plot, Refusal
from ..plots.scene import PlotKind
from ..plots.style import FUNCTIONAL_LINES, INK
from ..plots.tags import place_tags
from ..state import State
from ..wording import sentence
from .bulk import BulkTab
from .capacitance import CapacitanceTab
from .layer.tab import LayerTab
from .tab import NO_SOLUTION, Readouts, Tab
from .upload import Upload

TABS: dict[str, type[Tab]] = {"layer": LayerTab, "bulk": BulkTab, "capacitance": CapacitanceTab}

_SECONDS_BETWEEN_FRAMES = 0.3


@dataclass(frozen=True, eq=False, kw_only=True)
class Frame(Readouts):
    state: State
    plots: tuple[Plot, ...]
    progress: float | None = None  # None once nothing is left to compute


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
    await asyncio.gather(*(each.solve() for each in tabs))
    if branches := [branch for each in tabs for branch in each.branches]:
        growing = asyncio.gather(*(each.grow() for each in tabs))
        try:
            while not (await asyncio.wait([growing], timeout=_SECONDS_BETWEEN_FRAMES))[0]:
                yield replace(_frame(*tabs), progress=sum(branch.progress for branch in branches) / len(branches))
            growing.result()
        finally:
            growing.cancel()
            await asyncio.gather(growing, return_exceptions=True)
    yield _frame(*tabs)


def refused(state: State, reason: str) -> Frame:
    plots = tuple(replace(kind.blank, refusals=(Refusal(reason),)) for kind in _shown(state))
    return Frame(Numbers((), ()), NO_SOLUTION, state=state, plots=plots)


def _frame(tab: Tab, pinned: Tab | None = None) -> Frame:
    state, scene = tab.state, tab.scene()
    plots = [kind.draw(scene) for kind in _shown(state)]
    if pinned:
        earlier = pinned.scene()
        plots = [with_ghosts(plot, kind.draw(earlier)) for plot, kind in zip(plots, _shown(state), strict=True)]
    plots = [_tagged(state, cropped(plot)) for plot in plots]
    shown = tab.readouts(scene)
    return Frame(**vars(replace(shown, legend=_legend(state, shown, plots))), state=state, plots=tuple(plots))


def _tagged(state: State, plot: Plot) -> Plot:
    columns = () if not plot.words else state.functionals if state.layout == "columns" else ("",)
    return replace(plot, tags=tuple(tag for functional in columns for tag in place_tags(plot, functional)))


def _shown(state: State) -> list[PlotKind]:
    return [kind for kind in TAB_PLOTS[state.tab] if state.plot in ("", kind.blank.id)]


def _legend(state: State, readouts: Readouts, plots: list[Plot]) -> tuple[Key, ...]:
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
    return tuple(dict.fromkeys([*keys, *readouts.legend, *data, *ghosts]))


def _data_key(curve: Curve) -> Key:
    """Points take their colour from what they measure, so only their marker names their source."""
    return Key(curve.source, INK if curve.marker else curve.color, curve.dash, curve.width, curve.marker)
