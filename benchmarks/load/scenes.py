"""What the visitors do, and how long they wait."""

import asyncio
import io
import itertools
import random
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cache
from time import perf_counter

import numpy as np

from .connection import PATIENCE
from .server import Server
from .visitor import View, Visitor

SECONDS_BETWEEN_MOVES = 2.0
SECONDS_OF_A_DRAG = 6.0
_MOST_FRAMES_A_SECOND = 30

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
    change: dict[str, float]
    seconds: float
    view: View | None  # None if no reply came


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
    """Everyone keeps their own beat. A wait counts from the beat, so falling behind is not forgiven."""

    async def keep_moving(visitor: Visitor, start: float, values: list[float]) -> list[Move]:
        moves = []
        for number, value in enumerate(values):
            beat = start + number * period if period else perf_counter()
            await asyncio.sleep(beat - perf_counter())
            try:
                view = await asyncio.wait_for(visitor.move(**{slider: value}), PATIENCE)
            except (TimeoutError, ConnectionError):
                return moves + [Move({slider: lost}, PATIENCE, None) for lost in values[number:]]
            moves.append(Move({slider: value}, perf_counter() - beat, view))
        return moves

    if reset:
        await asyncio.wait_for(asyncio.gather(*map(_reset, visitors)), PATIENCE)
    everyone = (
        keep_moving(
            visitor, perf_counter() + chance.uniform(0, period), [SLIDERS[slider](chance.random()) for _ in range(each)]
        )
        for visitor in visitors
    )
    return [move for moves in await asyncio.gather(*everyone) for move in moves]


async def drag_sliders(
    visitors: Sequence[Visitor], slider: str, chance: random.Random
) -> tuple[list[Move], list[Move]]:
    """Everyone drags at once, as fast as frames come, and lets go. Gives the frames on the way, and those at rest."""

    async def drag(visitor: Visitor, start: float, end: float) -> tuple[list[Move], Move]:
        moves, began = [], perf_counter()
        while (way := ((now := perf_counter()) - began) / SECONDS_OF_A_DRAG) < 1:
            change = {slider: float(f"{SLIDERS[slider](start + way * (end - start)):.3g}")}
            view = await asyncio.wait_for(visitor.drag(**change), PATIENCE)
            moves.append(Move(change, perf_counter() - now, view))
            await asyncio.sleep(now + 1 / _MOST_FRAMES_A_SECOND - perf_counter())
        view = await asyncio.wait_for(visitor.move(**change), PATIENCE)
        return moves, Move(change, perf_counter() - began - SECONDS_OF_A_DRAG, view)

    await asyncio.wait_for(asyncio.gather(*map(_reset, visitors)), PATIENCE)
    ends = [chance.sample([chance.uniform(0, 0.25), chance.uniform(0.75, 1)], 2) for _ in visitors]
    drags = await asyncio.gather(*(drag(visitor, *own) for visitor, own in zip(visitors, ends, strict=True)))
    return [move for moves, _ in drags for move in moves], [rest for _, rest in drags]


async def _reset(visitor: Visitor) -> None:
    await visitor.request("reset", None)  # which also lets go of an upload
    await visitor.request("link", "?voltage=0.5")
    await visitor.settled()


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
