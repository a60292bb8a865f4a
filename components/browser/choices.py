"""What one visitor has chosen, and how each of their commands changes it. Every value is checked here."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from typing import Any

from pmdft_core import ParameterError
from pmdft_core.limits import Range
from pmdft_core.tables import Measurement, exported
from pmdft_core.tables.cells import quoted

from ..lessons import Lesson, load_lessons
from ..plots.catalogue import PLOT_TABS
from ..state import PARAMETERS, State
from ..state.differences import under_more
from ..state.parameters import WINDOW, link_values
from ..state.presets import OPENING, PRESETS, matching_preset
from ..views.fitting import calibrated, own_concentration
from ..views.picker import picker_form
from ..views.upload import Upload
from ..wording import figure
from .memo import memo_of


@dataclass(frozen=True)
class Choices:
    state: State = field(default_factory=State)
    preset: str = ""  # the one last chosen
    lesson: Lesson | None = None
    revealed: bool = False  # whether the lesson's step shows its answer
    upload: Upload | None = None

    def after(self, command: str, value: Any) -> tuple["Choices", list[str]]:
        """The new choices, and a notice for each value that was refused."""
        try:
            match command, value:
                case "link", str():
                    values = link_values(value)
                    choices, notices = self.opening(values) if values else (Choices(OPENING), [])
                    return replace(choices, preset=self.preset, upload=self.upload), notices
                case "set", dict():
                    return self._updated(value)
                case "preset", str() if value in PRESETS:
                    return Choices(PRESETS[value].applied(self.state), value, upload=self.upload), []
                case "pin", _:
                    return self._with(self.state.pinning()), []
                case "unpin", str():
                    return self._with(self.state.unpinning(value)), []
                case "reset", _:
                    return Choices(replace(OPENING, theme=self.state.theme, presentation=self.state.presentation)), []
                case "lesson", {"name": str(name), "step": int(step), "revealed": bool(revealed)}:
                    return self._at_step(name, step, revealed), []
                case "lesson", None:
                    return self._at_step("", 1), []
                case "upload", None:
                    return replace(self, upload=None), []
                case "pick", dict() if self.upload:
                    upload = self.upload.picking(value)
                    values = own_concentration(upload, upload.selection.set or 0) if "set" in value else {}
                    return self.showing(upload, values), []
                case "grahame", True if self.upload:
                    return self.showing(*calibrated(self.upload, self.state)), []
                case "grahame", False if self.upload:
                    return replace(self, upload=replace(self.upload, calibration=None, outcome=())), []
        except ParameterError as error:
            return self, [str(error)]
        raise ValueError(f"no such command: {quoted(command)}")

    def _with(self, state: State) -> "Choices":
        return replace(self, state=state)

    def _at_step(self, name: str, step: int, revealed: bool = False) -> "Choices":
        if not name:
            return replace(self, state=replace(self.state, lesson="", step=1, plot=""), lesson=None)
        lesson = _lesson_named(name)
        Range(1, len(lesson.steps)).check("step", step)
        return replace(self, state=lesson.state(step, self.state, revealed), lesson=lesson, revealed=revealed)

    def _updated(self, values: Mapping[str, object]) -> tuple["Choices", list[str]]:
        """Another lesson or step sets the scene, and the other values then apply to that."""
        (state, notices), start = self.state.updated(values), self
        if (state.lesson, state.step) != (self.state.lesson, self.state.step):
            start = self._at_step(state.lesson, state.step if "step" in values else 1)
            state, _ = start.state.updated(values)
        return start._with(state), notices

    @staticmethod
    def opening(values: Mapping[str, object]) -> tuple["Choices", list[str]]:
        """Those of a link with these keys."""
        state, notices = State.from_values(values)
        if not state.lesson:
            return Choices(state), notices
        try:
            lesson = _lesson_named(state.lesson)
        except ParameterError as error:
            return Choices(replace(state, lesson="", step=1)), [*notices, str(error)]
        if state.step > len(lesson.steps):
            notices = [*notices, f"step = {state.step} is out of range: the allowed range is 1 to {len(lesson.steps)}"]
            state = replace(state, step=1)
        if not any(name in values for name in PARAMETERS if PARAMETERS[name].place == "main"):  # only the lesson
            state, _ = lesson.state(state.step, replace(state, lesson="")).updated(
                {name: values[name] for name in ("scale", "lock", "hide") if name in values}
            )
        step = lesson.steps[state.step - 1]
        revealed = step.before.physics() != step.after.physics() == state.physics()
        return Choices(state, lesson=lesson, revealed=revealed), notices

    def showing(self, upload: Upload, values: Mapping[str, object] | None = None) -> "Choices":
        """With these parameters, and with the data in view."""
        state, _ = self.state.updated(values or {})
        if isinstance(reading := upload.reading(state.concentration), Measurement):
            state, _ = state.updated(_view_of(reading, state))
        return replace(self, upload=upload, state=state)

    def panels(self) -> dict[str, Any]:
        """What the page shows of these choices, besides the state itself."""
        preset = matching_preset(self.state, self.preset)
        return {
            "permittivity": figure(self.state.permittivity, 4),
            "balance": _balance(self.state),
            "under_more": under_more(self.state),
            "inviting": self.state.physics() == OPENING.physics(),
            "preset": preset and {"label": preset.label, "note": preset.note},
            "lesson": self._lesson_panel(),
            "upload": self._upload_panel(),
        }

    def _upload_panel(self) -> Mapping[str, Any] | None:
        if self.upload is None:
            return None
        return picker_form(self.upload, self.state.concentration) | {
            "key": self.upload.key,
            "memo": memo_of(self.upload),
        }

    def _lesson_panel(self) -> Mapping[str, Any] | None:
        if self.lesson is None:
            return None
        step = self.lesson.steps[self.state.step - 1]
        panel = {"name": self.lesson.id, "lesson": self.lesson.title, "steps": len(self.lesson.steps)}
        panel |= {name: getattr(step, name) for name in ("title", "text", "plot", "question", "choices")}
        panel |= {"step": self.state.step, "revealed": self.revealed}
        return panel | ({"answer": step.answer, "correct": step.correct} if self.revealed else {})


def _view_of(data: Measurement, state: State) -> dict[str, object]:
    plots, _ = exported.PLOTS[data.kind]
    view: dict[str, object] = {"tab": PLOT_TABS[plots[0]], "hide": [key for key in state.hide if key != "data"]}
    if state.plot not in ("", *plots):
        view["plot"] = plots[0]
    if data.kind == "force":
        view |= {"force": "sphere" if data.unit == "N/m" else "pressure", "shape": "plane"}
    elif data.kind in ("capacitance", "charge"):
        reach = math.ceil(round(10 * abs(data.series[data.kind][0]).max(), 6)) / 10
        if reach < 2 * WINDOW.high:  # further, it is misread
            view["window"] = min(max(state.window, reach), WINDOW.high)
    return view


def lesson_menu() -> dict[str, Any]:
    lessons, problems = load_lessons()
    entries = [{"name": name, "title": lesson.title, "summary": lesson.summary} for name, lesson in lessons.items()]
    return {"lessons": entries, "problems": problems}


def _lesson_named(name: str) -> Lesson:
    lessons, _ = load_lessons()
    if name not in lessons:
        raise ParameterError(f"lesson = {quoted(name)} is not one of {', '.join(lessons)}")
    return lessons[name]


def _balance(state: State) -> str:
    try:
        cations, anions, *_ = state.ions()
    except ParameterError:
        return ""
    return f"Kept neutral: {cations.concentration:.4g} mol/L of cations, {anions.concentration:.4g} of anions."
