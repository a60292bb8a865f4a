"""From a state to what the page shows for it: one frame, or several while long curves grow."""

import asyncio
from collections.abc import AsyncGenerator
from contextlib import suppress
from dataclasses import dataclass, replace

from pmdft_core import ParameterError

from .parameters import FUNCTIONAL_NAMES
from .plots.curves import SIMULATED, UNEQUILIBRATED, cropped, with_ghosts
from .plots.description import Curve, Key, Plot, Table
from .plots.style import FUNCTIONAL_COLORS, FUNCTIONAL_DASHES, INK
from .plots.tags import place_tags
from .sketch import Sketch
from .state import State
from .tabs.bulk import BulkTab
from .tabs.capacitance import CapacitanceTab
from .tabs.layer import LayerTab
from .tabs.regime import NO_SOLUTION
from .tabs.tab import Tab
from .upload import Upload
from .wording import sentence

TABS: dict[str, type[Tab]] = {"layer": LayerTab, "bulk": BulkTab, "capacitance": CapacitanceTab}

_SECONDS_BETWEEN_FRAMES = 0.3
_LEGEND_NAMES = {"mf": "MF (mean field)", "delta": "δ (corrected core)", "pb": "PB (textbook)"}


@dataclass(frozen=True, eq=False)
class Frame:
    state: State
    plots: tuple[Plot, ...]
    table: Table
    explanation: str
    warning: str = ""
    legend: tuple[Key, ...] = ()
    sketch: Sketch | None = None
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
    plots = [replace(blank, refusals=(reason,)) for blank in TABS[state.tab].BLANKS.values()]
    return Frame(state, tuple(_shown(state, plots)), Table((), ()), NO_SOLUTION)


def _frame(tab: Tab, pinned: Tab | None = None) -> Frame:
    plots, words = _shown(tab.state, tab.plots()), tab.tag_words()
    if pinned:
        plots = list(map(with_ghosts, plots, _shown(tab.state, pinned.plots())))
    plots = [_tagged(tab.state, cropped(plot), words.get(plot.id, {})) for plot in plots]
    return Frame(tab.state, tuple(plots), tab.table(), *tab.explanation(), _legend(tab, plots), tab.sketch())


def _tagged(state: State, plot: Plot, words: dict[str, str]) -> Plot:
    if not words:
        return plot
    columns = state.functionals if state.layout == "columns" else ("",)
    return replace(plot, tags=tuple(tag for functional in columns for tag in place_tags(plot, words, functional)))


def _shown(state: State, plots: list[Plot]) -> list[Plot]:
    return [plot for plot in plots if state.plot in ("", plot.id)]


def _legend(tab: Tab, plots: list[Plot]) -> tuple[Key, ...]:
    keys = [
        Key(_LEGEND_NAMES.get(name, FUNCTIONAL_NAMES[name]), FUNCTIONAL_COLORS[name], FUNCTIONAL_DASHES[name])
        for name in tab.state.functionals
    ]
    curves = [curve for plot in plots for curve in plot.curves]
    data = [_data_key(curve) for curve in curves if not curve.functional]
    if any(key.text == UNEQUILIBRATED for key in data):  # one circle cannot have two keys, so the warning stands
        data = [key for key in data if key.text != SIMULATED]
    ghosts = [Key("pinned", INK, faint=True) for curve in curves if curve.pinned]
    return tuple(dict.fromkeys([*keys, *tab.keys(), *data, *ghosts]))


def _data_key(curve: Curve) -> Key:
    """Points take their colour from what they measure, so only their marker names their source."""
    return Key(curve.source, INK if curve.marker else curve.color, curve.dash, curve.width, curve.marker)
