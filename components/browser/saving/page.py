"""One HTML file with the dashboard's scripts, and the frames that Python would have sent."""

import asyncio
import base64
import hashlib
import zlib
from collections.abc import Iterable, Mapping
from dataclasses import replace
from functools import cache
from importlib.resources import files
from typing import Any, NamedTuple

from pmdft_core.model import ParameterError, quoted
from pmdft_core.version import PROGRAM

from ... import compute
from ...lessons import Lesson
from ...lessons.amounts import is_number
from ...state import State
from ...state.kinds import StepAnswer, as_text
from ...state.parameters import SLIDERS
from ...state.presets import matching_preset
from ...views.tab import shown_plots
from ...wording import listed
from .. import assets
from ..choices import Choices
from ..wire import as_json
from .recording import Allowance, Ceiling, Recording, record, values_of
from .snapshots import snapshot
from .sweep import Made, Report, SliderTrack, Sweep, chosen_sliders, part_of

# What each aims for, and the seconds beyond which it is refused.
ONE_SLIDER, TWO_SLIDERS, A_LESSON = (Allowance(6e6, 15), 120), (Allowance(25e6, 60), 300), (Allowance(25e6, 30), 900)

_FRAMES_A_SECOND, _SECONDS_EACH_WAY = 30, (2, 6)  # of play
_SMOOTH = 51  # stops, from which play shows 25 frames a second
_FOR_FINER_STEPS = ". Fewer plots, functionals or sliders would leave time for finer steps"
_SECONDS_BESIDES = 6  # to start the workers, and to pack the file
_BYTES_FOR_A_SCENE = 8_000  # of its state and its lesson's words, as a rule


class _View(NamedTuple):
    state: State
    sliders: tuple[str, ...]


class _Stage(NamedTuple):
    """One thing that the page can show: a view, or a lesson's step before or after its answer."""

    view: _View
    lesson: dict[str, Any] | None = None
    key: str = ""  # under which a browser keeps the student's answer


async def make_page(
    choices: Choices, sliders: str | Iterable[str] | None, seconds: float | None, report: Report, home: str = ""
) -> Made:
    """Return the page of the open lesson, or else of the present view. `home` is the address of a list of lessons.

    Raises ParameterError for sliders that the view lacks, and for a page that would be too large.
    """
    lesson, state = choices.lesson, choices.state
    if lesson:
        scenes = await _lesson_scenes(lesson, state, sliders)
    else:
        scenes = [_Stage(_View(state, chosen_sliders(state, sliders, most=2)))]
    views = list(dict.fromkeys(scene.view for scene in scenes))
    limit, longest = A_LESSON if lesson else ONE_SLIDER if len(views[0].sliders) == 1 else TWO_SLIDERS
    limit = limit if seconds is None else limit._replace(seconds=seconds)
    title = lesson.title if lesson else "pmdft: ions at a charged surface"
    room = limit.bytes - len(await asyncio.to_thread(_html, title, home, scenes, {})) - _BYTES_FOR_A_SCENE * len(scenes)
    left = Allowance(3 / 4 * room, max(limit.seconds - _SECONDS_BESIDES, 0))  # base64 makes four bytes of three
    recordings = {}
    for n, view in enumerate(views):
        sweep = Sweep(view.state, None if lesson else choices.upload, view.sliders, snapshot)
        advanced = part_of(lambda share: report(share, "Solving"), n / len(views), (n + 1) / len(views))
        to_come = len(views) - n
        most = Allowance(left.bytes / to_come, max(longest, limit.seconds) / to_come)
        ceiling = Ceiling(most, limit.bytes, to_come, bool(lesson))
        recordings[view] = made = await record(
            sweep, Allowance(left.bytes / to_come, left.seconds / to_come), ceiling, advanced
        )
        left = Allowance(left.bytes - len(made.content), left.seconds - sweep.spent)
    report(1, "Packing")
    content = await asyncio.to_thread(_html, title, home, scenes, recordings)
    stops = (f"{len(track.stops)} values of {state.label_of(track.name)}" for track in made.tracks)
    held = f"{len(lesson.steps)} steps" if lesson else listed(stops)
    is_coarse = not lesson and any(len(track.stops) < _SMOOTH and track.stride > 1 for track in made.tracks)
    return Made(content, f"{held}, in {len(content) / 1e6:.1f} MB" + _FOR_FINER_STEPS * is_coarse)


async def _lesson_scenes(lesson: Lesson, state: State, sliders: str | Iterable[str] | None) -> list[_Stage]:
    """Return each step before its answer and after it, without the teacher's own answers and place in the lesson."""
    look = {"theme": state.theme, "presentation": state.presentation}
    sliders = sliders if sliders is None or isinstance(sliders, str) else tuple(sliders)
    scenes = []
    for number, step in enumerate(lesson.steps, 1):
        # The key must not change with the form of links, or students would lose the answers that they have stored.
        settings = (each.physics().query().replace("&compare=voltage", "") for each in (step.before, step.after))
        numbers = step.amount and (step.amount.value, step.amount.unit), *settings
        asked = repr((lesson.id, number, step.question, step.choices, numbers))
        key = hashlib.sha256(asked.encode()).hexdigest()[:20]
        for answered in (False, True) if step.question else (False,):
            seen = replace(step.seen(answered), **look, lesson="", step=1, answers=())  # type: ignore[arg-type]
            place = replace(seen, lesson=lesson.id, step=number, answers=(StepAnswer(number, (0,)),) * answered)
            panel = lesson.panel(place, await lesson.tables(compute.solve, place))
            try:
                names = step.sliders if sliders is None else chosen_sliders(seen, sliders, most=2)
                if (amount := panel.get("amount")) and not is_number(amount["value"]):
                    raise ParameterError(f"“number:” quotes {quoted(amount['value'])}, which is no number")
            except ParameterError as error:
                raise ParameterError(f"At step {number}, {error}") from None
            scenes.append(_Stage(_View(seen, names), panel, key))
    return scenes


def _slider(state: State, track: SliderTrack) -> dict[str, Any]:
    declared, count = SLIDERS[track.name], len(track.stops)
    step, (least, most) = round(declared.step * track.stride, 9), _SECONDS_EACH_WAY
    return {
        "name": track.name,
        "label": state.label_of(track.name),
        "values": list(map(as_text, values_of(state, track))),
        "range": {"step": step, "max": round(declared.track[0] + step * (count - 1), 9)},
        "data": {"stops": count, "seconds": min(max((count - 1) / _FRAMES_A_SECOND, least), most)},
        "allowed": [declared.allowed.low, declared.allowed.high],
        "unit": declared.allowed.unit,
        "log": declared.log,
    }


def _described(scene: _Stage, recordings: Mapping[_View, Recording]) -> dict[str, Any]:
    described = {"lesson": scene.lesson, "key": scene.key}
    if not (recording := recordings.get(scene.view)):
        return described
    state, preset = recording.state, matching_preset(recording.state)
    return described | {
        "recording": list(recordings).index(scene.view),
        "state": state.values(),
        "order": [kind.blank.id for kind in shown_plots(state)],
        "columns": replace(state, hide=()).columns,
        "preset": preset and {"label": preset.label, "note": preset.note},
        "sliders": [_slider(state, track) for track in recording.tracks],
    }


def _html(title: str, home: str, scenes: list[_Stage], recordings: Mapping[_View, Recording]) -> bytes:
    contents = {"scenes": [_described(each, recordings) for each in scenes], "home": home, "style": assets.stylesheet()}
    licence, bokeh = _bokeh()
    page = assets.TEMPLATES.get_template("saved.html").render(
        title=title,
        program=PROGRAM,
        licence=licence,
        import_map=assets.import_map(saved=True),
        contents=as_json(contents, []).replace("<", r"\u003c"),  # so that no text can end the element that holds it
        parts=[base64.b64encode(each).decode() for each in (bokeh, *(own.content for own in recordings.values()))],
    )
    return page.encode()


@cache
def _bokeh() -> tuple[str, bytes]:
    """Return BokehJS's licence, which must go with it, and its code, deflated."""
    code = files("bokeh").joinpath("server/static/js/bokeh.min.js").read_bytes()
    return code.partition(b"/*!")[2].partition(b"*/")[0].decode(), zlib.compress(code, 9)
