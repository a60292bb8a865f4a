"""From a state to what the page shows for it: one frame, or several if some of it is slow."""

import asyncio
from collections.abc import AsyncGenerator, Callable
from contextlib import suppress
from dataclasses import dataclass, replace
from typing import TypeVar

from pmdft_core import ParameterError

from .. import compute
from ..plots.description import Column, Key, Numbers, PinnedRows, Plot, Refusal
from ..plots.style import PIN_KEYS
from ..state import State, named
from ..wording import sentence
from .bulk import BulkTab
from .capacitance.tab import CapacitanceTab
from .finishing import finished
from .layer.tab import LayerTab
from .legend import legend, pin_keys
from .tab import NO_SOLUTION, Readouts, Tab, shown_plots
from .upload import Upload

Result = TypeVar("Result")

TABS: dict[str, type[Tab]] = {"layer": LayerTab, "bulk": BulkTab, "capacitance": CapacitanceTab}

_SECONDS_BETWEEN_FRAMES = 0.25
_MOST_TURNS = 6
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
        tab = await _beside_the_loop(upload, _tab, state, upload)
    except ParameterError as error:
        yield refused(state, sentence(str(error)))
        return
    pins = _pins(tab)
    tabs = [tab, *pins.values()]
    advanced = asyncio.Event()
    solving = asyncio.gather(*(each.solve(advanced.set) for each in tabs))
    solving.add_done_callback(lambda _: advanced.set())
    try:
        for turn in range(1, _MOST_TURNS + 1):  # in a crowd the wait is the queue's, and half a frame would lengthen it
            if (await asyncio.wait([solving], timeout=_SECONDS_BETWEEN_FRAMES))[0] or turn >= compute.crowd():
                break
        while any(each.pending for each in tabs) and not solving.done():
            advanced.clear()
            if _worth_drawing(tabs):
                yield replace(_frame(tab, pins), progress=sum(each.progress for each in tabs) / len(tabs))
            with suppress(TimeoutError):
                await asyncio.wait_for(advanced.wait(), _SECONDS_BETWEEN_FRAMES)
        await solving
    finally:
        solving.cancel()
        await asyncio.gather(solving, return_exceptions=True)
    yield await _beside_the_loop(upload, _frame, tab, pins)


async def passing_frame(state: State, upload: Upload | None, other: State | None) -> Frame:
    """For a slider in motion. Of the long curves that differ in the `other` state, only the first plot's are solved."""
    try:
        tab = _tab(state, upload)
    except ParameterError as error:
        return refused(state, sentence(str(error)))
    pins = _pins(tab)
    await tab.solve(spared=_moved(tab, other, upload) - {tab.plots[0].source} if other and tab.branches else ())
    for pin in pins.values():
        await pin.solve()
    return _frame(tab, pins, passing=True)


def _moved(tab: Tab, other: State, upload: Upload | None) -> set[str]:
    try:
        others = _tab(other, upload).branches
    except ParameterError:
        return set(tab.branches)
    return {name for name, own in tab.branches.items() if [x.work for x in own] != [x.work for x in others[name]]}


def _tab(state: State, upload: Upload | None) -> Tab:
    return TABS[state.tab](state, upload, upload.inner_layer if upload else None)


def _pins(tab: Tab) -> dict[str, Tab]:
    pins = {}
    for key, pin in zip(PIN_KEYS, tab.state.pinned, strict=False):
        with suppress(ParameterError):  # a state without curves leaves no ghosts
            state = replace(tab.state, **{name: getattr(pin, name) for name in named("system", "theory")})
            pins[key] = type(tab)(state, None, tab.inner_layer)
    return pins


async def _beside_the_loop(upload: Upload | None, function: Callable[..., Result], *args: object) -> Result:
    """Converting and comparing a long table would hold up every visitor. Anything else is quicker without a thread."""
    return await asyncio.to_thread(function, *args) if upload and upload.is_long else function(*args)


def refused(state: State, reason: str) -> Frame:
    plots = tuple(replace(kind.blank_for(state.shape), refusals=(Refusal(reason),)) for kind in shown_plots(state))
    return Frame(Numbers((), ()), NO_SOLUTION, state=state, plots=plots, legend=tuple(pin_keys(state)))


def _worth_drawing(tabs: list[Tab]) -> bool:
    """Whether there is a finished plot to show, or the progress of long work."""
    tab, pending = tabs[0], {field for each in tabs for field in each.pending}
    return tab.MARKS not in pending and bool(tab.branches or {kind.source for kind in tab.plots} - pending)


def _frame(tab: Tab, pins: dict[str, Tab], passing: bool = False) -> Frame:
    state, scene, tabs, keys = tab.state, tab.scene(), (tab, *pins.values()), pin_keys(tab.state)
    pinned = {key: pins[key.id].scene() for key in keys if key.id in pins}
    entries = tab.keys()
    plots = [finished(kind, scene, pinned, state, entries, passing) for kind in tab.plots]
    pending = {field for each in tabs for field in each.pending}
    unread = any(field in each.pending for each in tabs for field in each.READS)
    readouts = _UNREAD if unread else tab.readouts(scene)
    if not unread:
        columns = readouts.numbers.columns
        rows = (_rows(key, pins[key.id].numbers(pinned[key]) if key in pinned else None, columns) for key in keys)
        readouts = replace(readouts, numbers=replace(readouts.numbers, pins=tuple(rows)))
        doubts = f"Doubt the comparison: {'; '.join(found)}." if (found := tab.doubts(scene)) else ""
        readouts = replace(readouts, warning=" ".join(filter(None, (tab.undrawn, doubts, readouts.warning))))
    return Frame(
        **vars(readouts),
        state=state,
        plots=tuple(plot for plot, _ in plots),
        legend=legend(state, entries, [whole for _, whole in plots]),
        unfinished=(*(kind.blank.id for kind in tab.plots if kind.source in pending), *["readouts"] * unread),
    )


def _rows(key: Key, numbers: Numbers | None, columns: tuple[Column, ...]) -> PinnedRows:
    """Under the present state's columns, of which a pin may have more or fewer."""
    if numbers is None:
        return PinnedRows(key, (("", "no such electrolyte"),))
    cells = [dict(zip(numbers.columns, row, strict=False)) for row in numbers.rows]
    rows = (
        tuple(own.get(column, "–") for column in columns) if len(row) == len(numbers.columns) else row
        for row, own in zip(numbers.rows, cells, strict=True)
    )
    return PinnedRows(key, tuple(rows))
