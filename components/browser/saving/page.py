"""One HTML file with the dashboard's scripts, and the frames that Python would have sent."""

import asyncio
import base64
import hashlib
import math
import zlib
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, replace
from functools import cache, partial
from importlib.resources import files
from itertools import pairwise, product
from typing import Any

from pmdft_core import ParameterError
from pmdft_core.version import PROGRAM

from ...lessons import Lesson
from ...state import State
from ...state.kinds import Answer, as_text
from ...state.parameters import SLIDERS
from ...state.presets import matching_preset
from ...views.tab import shown_plots
from ...wording import listed
from .. import assets
from ..choices import Choices
from ..wire import as_json
from .snapshots import packed, snapshot
from .sweep import Made, Report, Sweep, Track, Values, amounts, chosen_sliders, finest

_MOST_STOPS = 251  # of one slider: enough for 40 frames a second
_FRAMES_A_SECOND, _SECONDS_EACH_WAY = 30, (3, 6)  # of play
_SECONDS_BESIDES = 6  # to start the workers, and to pack the file
_LONGEST_SECONDS = 600  # unless more are allowed
_BYTES_FOR_A_SCENE = 8_000  # of its state and its lesson's words, as a rule
_PROBES_TO_REFUSE = 3
_ROUNDS = (0.08, 0.75, 1.0)  # the share of the work by the end of the probes, and of each later round


@dataclass(frozen=True)
class Budget:
    bytes: float
    seconds: float

    def share(self, count: int) -> "Budget":
        return Budget(self.bytes / count, self.seconds / count)


ONE_SLIDER, TWO_SLIDERS, A_LESSON = Budget(6e6, 15), Budget(25e6, 60), Budget(25e6, 30)


@dataclass(frozen=True)
class _Recording:
    state: State
    tracks: list[Track]
    content: bytes


async def make_page(
    choices: Choices, sliders: str | Iterable[str] | None, seconds: float | None, report: Report, home: str = ""
) -> Made:
    """Of the open lesson, or else of the present view. `home` is the address of a list of lessons.

    Raises ParameterError for sliders that the view lacks, and for a page that would be too large.
    """
    lesson, state = choices.lesson, choices.state
    if lesson:
        scenes = await _lesson_scenes(lesson, state, sliders)
    else:
        scenes = [{"view": (state, chosen_sliders(state, sliders, most=2)), "lesson": None}]
    views = list(dict.fromkeys(scene["view"] for scene in scenes))
    limit = A_LESSON if lesson else ONE_SLIDER if len(views[0][1]) == 1 else TWO_SLIDERS
    limit = limit if seconds is None else replace(limit, seconds=seconds)
    page = {"title": lesson.title if lesson else "pmdft: ions at a charged surface", "home": home}
    room = limit.bytes - len(await asyncio.to_thread(_html, page, scenes, {})) - _BYTES_FOR_A_SCENE * len(scenes)
    left = Budget(3 / 4 * room, max(limit.seconds - _SECONDS_BESIDES, 0))  # base64 makes four bytes of three
    hopeless = Budget(left.bytes, max(limit.seconds, _LONGEST_SECONDS))
    recordings = {}
    for n, view in enumerate(views):
        sweep = Sweep(view[0], None if lesson else choices.upload, view[1], snapshot)

        def advanced(share: float, done: int = n) -> None:
            report((done + share) / len(views), "Solving")

        refusal = _Refusal(hopeless.share(len(views) - n), limit.bytes, len(views) - n, bool(lesson))
        recordings[view] = made = await _record(sweep, left.share(len(views) - n), refusal, advanced)
        left = Budget(left.bytes - len(made.content), left.seconds - sweep.spent)
        hopeless = replace(hopeless, bytes=left.bytes)
    report(1, "Packing")
    content = await asyncio.to_thread(_html, page, scenes, recordings)
    held = f"{len(lesson.steps)} steps" if lesson else amounts(state, made.tracks)
    return Made(content, f"{held}, in {len(content) / 1e6:.1f} MB")


async def _lesson_scenes(lesson: Lesson, state: State, sliders: str | Iterable[str] | None) -> list[dict[str, Any]]:
    """Each step before its answer and after it. The teacher's own answers and place in the lesson are left behind."""
    look = {"theme": state.theme, "presentation": state.presentation}
    sliders = sliders if sliders is None or isinstance(sliders, str) else tuple(sliders)
    scenes = []
    for number, step in enumerate(lesson.steps, 1):
        asked = repr((lesson.title, number, step.question, step.choices, step.amount and step.amount.unit))
        key = hashlib.sha256(asked.encode()).hexdigest()[:20]  # under which a browser keeps the student's answer
        for answered in (False, True) if step.question else (False,):
            seen = replace(step.seen(answered), **look, lesson="", step=1, answers=())  # type: ignore[arg-type]
            place = replace(seen, lesson=lesson.id, step=number, answers=(Answer(number, (0,)),) * answered)
            names = step.sliders if sliders is None else chosen_sliders(seen, sliders, most=2)
            scenes.append(
                {"view": (seen, names), "lesson": lesson.panel(place, await lesson.tables(place)), "key": key}
            )
    return scenes


@dataclass(frozen=True)
class _Refusal:
    """Of a view whose fewest frames would exceed the `most` that it may take."""

    most: Budget
    most_bytes_in_all: float
    views_to_come: int
    is_of_a_lesson: bool

    def check(self, sweep: Sweep, needed: Budget) -> None:
        if needed.bytes > self.most.bytes:
            size = self.most_bytes_in_all + 4 / 3 * self.views_to_come * (needed.bytes - self.most.bytes)
            cause = f"be about {size / 1e6:.1f} MB, and may be at most {self.most_bytes_in_all / 1e6:g} MB"
        elif needed.seconds > self.most.seconds:
            cause = f"take about {self.views_to_come * needed.seconds / 60:.0f} minutes to make"
        else:
            return
        raise ParameterError(f"This page would {cause}. Leave out {' or '.join(self._costs(sweep))}")

    def _costs(self, sweep: Sweep) -> list[str]:
        state = sweep.state
        costs = {
            "some steps": self.is_of_a_lesson,
            f"the slider {state.label_of(sweep.sliders[-1])}": len(sweep.sliders) > 1,
            f"some of the {len(state.functionals)} functionals": len(state.functionals) > 1,
            "the pins": state.pinned and not self.is_of_a_lesson,
            "the added species": state.species,
            "your data": sweep.upload,
            "all plots but one, by showing it alone": len(shown_plots(state)) > 1,
        }
        return [words for words, applies in costs.items() if applies] or [listed(state.visible or state.functionals)]


async def _record(sweep: Sweep, budget: Budget, refusal: _Refusal, advanced: Callable[[float], None]) -> _Recording:
    """A few frames from all along the tracks tell what one costs, and so how many stops there can be."""
    tracks = [Track.coarsest(name) for name in sweep.sliders]
    fewest = len(_grid(sweep, tracks))

    def probed(share: float) -> None:
        advanced(_ROUNDS[0] * share)
        if len(sweep.frames) == _PROBES_TO_REFUSE:  # only what is plainly hopeless: the other frames may be cheaper
            refusal.check(sweep, Budget(fewest * _bytes_a_frame(sweep) / 2, fewest * sweep.seconds_a_frame / 2))

    await sweep.add([sweep.present, *zip(*(track.stops for track in tracks), strict=False)], probed)
    each = Budget(await asyncio.to_thread(_bytes_a_frame, sweep), sweep.seconds_a_frame)
    refusal.check(sweep, Budget(fewest * each.bytes, fewest * each.seconds))
    # Short steps are cheaper than the long ones so far, so there may be time for another round.
    for start, end in pairwise(_ROUNDS):
        in_time = len(sweep.frames) + (budget.seconds - sweep.spent) / sweep.seconds_a_frame
        tracks = finest(tracks, _MOST_STOPS, min(budget.bytes / each.bytes, in_time))
        await sweep.add(_to_and_fro(_grid(sweep, tracks)), partial(_part_of, advanced, start, end))
    while True:
        content = await asyncio.to_thread(packed, [sweep.frames[values] for values in _grid(sweep, tracks)])
        spare = [track for track in sorted(tracks, key=lambda each: -len(each.stops)) if track.coarser()]
        if len(content) <= budget.bytes or not spare:
            refusal.check(sweep, Budget(len(content), 0))
            return _Recording(sweep.state, tracks, content)
        tracks = [track.coarser() or track if track is spare[0] else track for track in tracks]


def _part_of(advanced: Callable[[float], None], start: float, end: float, share: float) -> None:
    advanced(start + (end - start) * share)


def _bytes_a_frame(sweep: Sweep) -> float:
    """Without what all frames share."""
    frames = list(sweep.frames.values())
    return max(len(packed(frames)) - len(packed(frames[:1])), 1) / (len(frames) - 1)


def _values(state: State, track: Track) -> Values:
    """Its stops, and after them the present value if that lies between two."""
    return tuple(dict.fromkeys((*track.stops, getattr(state, track.name))))


def _grid(sweep: Sweep, tracks: Sequence[Track]) -> list[Values]:
    return list(product(*(_values(sweep.state, track) for track in tracks)))


def _to_and_fro(grid: list[Values]) -> list[Values]:
    """In an order in which each state is a short step from the last."""
    rows = {first: n for n, first in enumerate(dict.fromkeys(values[0] for values in grid))}
    return sorted(grid, key=lambda values: (rows[values[0]], (-1) ** rows[values[0]] * _size(values[-1])))


def _size(value: float | None) -> float:
    return math.inf if value is None else value


def _slider(state: State, track: Track) -> dict[str, Any]:
    declared, count = SLIDERS[track.name], len(track.stops)
    step, (least, most) = round(declared.step * track.stride, 9), _SECONDS_EACH_WAY
    return {
        "name": track.name,
        "label": state.label_of(track.name),
        "values": list(map(as_text, _values(state, track))),
        "range": {"step": step, "max": round(declared.track[0] + step * (count - 1), 9)},
        "data": {"stops": count, "seconds": min(max((count - 1) / _FRAMES_A_SECOND, least), most)},
        "allowed": [declared.allowed.low, declared.allowed.high],
        "unit": declared.allowed.unit,
        "log": declared.log,
    }


def _html(page: dict[str, str], scenes: list[dict[str, Any]], recordings: dict[Any, _Recording]) -> bytes:
    described = []
    for scene in scenes:
        entry = {name: scene[name] for name in scene if name != "view"}
        if recording := recordings.get(scene["view"]):
            state, preset = recording.state, matching_preset(recording.state)
            entry |= {
                "recording": list(recordings).index(scene["view"]),
                "state": state.values(),
                "order": [kind.blank.id for kind in shown_plots(state)],
                "columns": replace(state, hide=()).columns,
                "preset": preset and {"label": preset.label, "note": preset.note},
                "sliders": [_slider(state, track) for track in recording.tracks],
            }
        described.append(entry)
    licence, bokeh = _bokeh()
    return (
        assets.TEMPLATES.get_template("saved.html")
        .render(
            **page,
            program=PROGRAM,
            licence=licence,
            import_map=assets.import_map(saved=True),
            # No user's text may end the element that holds it.
            contents=as_json({"scenes": described, "home": page["home"], "style": assets.stylesheet()}, []).replace(
                "<", r"\u003c"
            ),
            parts=[base64.b64encode(each).decode() for each in (bokeh, *(own.content for own in recordings.values()))],
        )
        .encode()
    )


@cache
def _bokeh() -> tuple[str, bytes]:
    """Its licence, which must go with it, and its code, deflated."""
    code = files("bokeh").joinpath("server/static/js/bokeh.min.js").read_bytes()
    return code.partition(b"/*!")[2].partition(b"*/")[0].decode(), zlib.compress(code, 9)
