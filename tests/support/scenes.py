"""What the visitors do, and how long they wait."""

import asyncio
import io
import itertools
import math
import random
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cache
from time import perf_counter

import numpy as np

from components.state.parameters import SLIDERS as DECLARED
from tests.support.connection import PATIENCE
from tests.support.server import Server
from tests.support.states import table_f
from tests.support.visitor import View, Visitor

SECONDS_BETWEEN_MOVES = 2.0
_SECONDS_OF_A_DRAG, _SHARE_OF_THE_TRACK = 2.0, 0.4
_SECONDS_BETWEEN_LOOKS = 0.05

SLIDERS: dict[str, Callable[[float], float]] = {  # from a place on the track, 0 to 1
    "voltage": lambda place: 2 * place - 1,
    "concentration": lambda place: 1e-3 * 5000**place,
}
_HEAVIEST_VIEW = {
    "tab": "capacitance",
    "functionals": "mf,delta,theta,msac,msau,pb,lmsa",
    "bjerrum_length": 0.7,
    "linked": False,
    "d_plus": 0.3,
    "d_minus": 0.7,
    "species": "2:0.45:0.1,0:0.25:5",
}


@dataclass(frozen=True)
class Move:
    change: dict[str, float]  # from Table I (f)
    seconds: float
    reply: View | bytes | None  # a reel's frame is still packed. None if nothing came.

    @property
    def is_right(self) -> bool:
        view = View.of_reel(self.reply) if isinstance(self.reply, bytes) else self.reply
        return view is not None and view.shows(**self.change)


async def arrive_together(url: str, count: int) -> tuple[list[Visitor], float]:
    """The visitors, and the seconds until the last had its plots."""
    visitors, start = [Visitor(url) for _ in range(count)], perf_counter()
    await asyncio.wait_for(asyncio.gather(*(visitor.arrive() for visitor in visitors)), PATIENCE)
    return visitors, perf_counter() - start


async def move_sliders(
    visitors: Sequence[Visitor],
    slider: str,
    each: int,
    chance: random.Random,
    period: float = SECONDS_BETWEEN_MOVES,
    reset: bool = True,
) -> list[Move]:
    """Everyone keeps their own beat. A wait counts from the beat, so falling behind is not forgiven.

    After a `reset` each has a temperature of their own, so that no two share a state.
    """

    async def keep_moving(visitor: Visitor, start: float, values: list[float]) -> list[Move]:
        moves, own = [], {"temperature": float(visitor.view.state["temperature"])}
        for number, value in enumerate(values):
            beat = start + number * period if period else perf_counter()
            await asyncio.sleep(beat - perf_counter())
            try:
                view = await asyncio.wait_for(visitor.move(**{slider: value}), PATIENCE)
            except (TimeoutError, ConnectionError):
                return moves + [Move({slider: lost}, PATIENCE, None) for lost in values[number:]]
            moves.append(Move(own | {slider: value}, perf_counter() - beat, view))
        return moves

    if reset:
        await reset_all(visitors, range(280, 280 + len(visitors)))
    everyone = (
        keep_moving(
            visitor, perf_counter() + chance.uniform(0, period), [SLIDERS[slider](chance.random()) for _ in range(each)]
        )
        for visitor in visitors
    )
    return [move for moves in await asyncio.gather(*everyone) for move in moves]


@dataclass(frozen=True)
class Drags:
    seconds: float  # until the last visitor had all their frames
    cpu: np.ndarray  # ms for each frame that was sent, in the server and in its workers
    frames: list[Move]


async def drag_sliders(server: Server, visitors: Sequence[Visitor], slider: str, chance: random.Random) -> Drags:
    """With no rest first, all drag to and fro over the same part of the track, each at their own pace.

    Each goes on until they have the frames to cross it at about 30 a second, with no longer gap anywhere.
    """
    stops = DECLARED[slider].stops
    first = int(np.searchsorted(stops, getattr(table_f(), slider)))
    length = round(_SHARE_OF_THE_TRACK * len(stops))
    longest_gap = math.ceil(length / _SECONDS_OF_A_DRAG / 30)

    def has_all(visitor: Visitor) -> bool:
        within = sorted(stop for stop in visitor.frames if first - length < stop < first)
        return np.diff([first - length, *within, first]).max() <= longest_gap

    async def drag(visitor: Visitor, pace: float) -> asyncio.Task:
        speed = pace * length / _SECONDS_OF_A_DRAG
        await visitor.open_reel(slider, first)
        listening = asyncio.create_task(visitor.listen())
        while not has_all(visitor) and (seconds := perf_counter() - began) < PATIENCE:
            way = speed * seconds % (2 * length) - length
            await visitor.report(round(first - length + abs(way)), math.copysign(round(speed), way), moving=True)
            await asyncio.sleep(_SECONDS_BETWEEN_LOOKS)
        await visitor.request("reel", None)
        return listening

    paces = [1, *(chance.uniform(0.7, 1.3) for _ in visitors[1:])]
    began, before = perf_counter(), server.cpu_seconds()
    listeners = await asyncio.gather(*map(drag, visitors, paces))
    seconds, cpu = perf_counter() - began, server.cpu_seconds() - before
    for visitor in visitors:
        await visitor.request("lessons", None)  # whose answer comes behind the last frames
    await asyncio.gather(*listeners)
    frames = [
        Move({"temperature": float(each.view.state["temperature"]), slider: stops[stop]}, 0, frame)
        for each in visitors
        for stop, frame in each.frames.items()
    ]
    lost = [Move({}, PATIENCE, None) for each in visitors if not has_all(each)]
    return Drags(seconds, 1000 * cpu / len(frames), frames + lost)


async def reset_all(visitors: Sequence[Visitor], temperatures: Sequence[float]) -> None:
    """To Table I (f), at these temperatures."""

    async def reset(visitor: Visitor, temperature: float) -> None:
        await visitor.request("link", f"?temperature={temperature}")
        await visitor.settled()

    await asyncio.wait_for(asyncio.gather(*map(reset, visitors, temperatures)), PATIENCE)


async def draw_heavy_curves(visitor: Visitor) -> None:
    """Until cancelled."""
    for number in itertools.count():
        await visitor.move(**_HEAVIEST_VIEW, concentration=0.5 + number / 100)


def large_file(number: int) -> bytes:
    """A profile of 9.5 MB, unlike that of any other number."""
    return f"# file {number}\n".encode() + _rows()


@cache
def _rows() -> bytes:
    values = np.random.default_rng(0).uniform(1, 3, (193_000, 7))
    values[:, 0] = np.linspace(0, 9, len(values))
    text = io.BytesIO()
    np.savetxt(text, values, fmt=["%.5f", *["%.4f"] * 5, "%.3f"], delimiter=",")  # every z is distinct
    return text.getvalue()


async def upload_together(server: Server, visitors: Sequence[Visitor]) -> np.ndarray:
    """Each sends a large file of their own. Gives the most megabytes seen in the server, and in its workers."""
    uploads = [visitor.upload(f"{number}.csv", large_file(number)) for number, visitor in enumerate(visitors)]
    everyone, peak = asyncio.gather(*uploads), server.megabytes()
    while not (await asyncio.wait([everyone], timeout=0.1))[0]:
        peak = np.maximum(peak, server.megabytes())
    if refusals := [reply["notices"] or reply["waiting"] for reply in everyone.result() if not reply["upload"]]:
        raise RuntimeError(f"{len(refusals)} uploads were refused: {refusals[0]}")
    return peak


async def come_and_go(url: str, count: int, chance: random.Random) -> None:
    async def visit() -> None:
        visitor = Visitor(url)
        await visitor.arrive(f"?voltage={SLIDERS['voltage'](chance.random())}")
        visitor.close()

    for _ in range(count // 10):
        await asyncio.wait_for(asyncio.gather(*(visit() for _ in range(10))), PATIENCE)
