"""What one visitor has chosen, and how each of their commands changes it. Every value is checked here."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Any

from pmdft_core import ParameterError
from pmdft_core.limits import Range
from pmdft_core.quoting import quoted

from ..lessons import Lesson, load_lessons
from ..state import PARAMETERS, State
from ..state.differences import under_more
from ..state.parameters import link_values
from ..state.presets import OPENING, PRESETS, matching_preset
from ..wording import figure
from .own_data import OwnData


@dataclass(frozen=True)
class Choices(OwnData):
    preset: str = ""  # the one last chosen
    lesson: Lesson | None = None
    revealed: bool = False  # whether the lesson's step shows its answer

    def after(self, command: str, value: Any) -> tuple["Choices", list[str]]:
        """The new choices, and a notice for each value that was refused."""
        try:
            choices, notices = self._after(command, value)
            return choices.following(), notices
        except ParameterError as error:
            return self, [str(error)]

    def _after(self, command: str, value: Any) -> tuple["Choices", list[str]]:
        match command, value:
            case "link", str():
                values = link_values(value)
                linked, notices = self.opening(values) if values else (Choices(OPENING), [])
                return replace(self, state=linked.state, lesson=linked.lesson, revealed=linked.revealed), notices
            case "set", dict():
                return self._updated(value)
            case "preset", str() if value in PRESETS:
                state = PRESETS[value].applied(self.state)
                return replace(self, state=state, preset=value, lesson=None, revealed=False), []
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
                return self.removed(), []
            case "dismiss", _:
                return replace(self, waiting=None), []
            case "pick", dict() if self.upload:
                return self.picking(self.upload, value), []
            case "answer", dict() if self.waiting:
                return self.picking(self.waiting, value), []
            case "grahame", bool() if self.upload:
                return self.predicting(self.upload, value), []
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
        is_typed = "stern_capacitance" in values and state.stern_capacitance != self.state.stern_capacitance
        return start._with(state).with_typed_layer() if is_typed else start._with(state), notices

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

    def panels(self) -> dict[str, Any]:
        """What the page shows of these choices, besides the state itself."""
        preset = matching_preset(self.state, self.preset)
        return {
            **state_panels(self.state),
            "preset": preset and {"label": preset.label, "note": preset.note},
            "lesson": self._lesson_panel(),
            **self.data_panels(),
        }

    def _lesson_panel(self) -> Mapping[str, Any] | None:
        if self.lesson is None:
            return None
        step = self.lesson.steps[self.state.step - 1]
        panel = {"name": self.lesson.id, "lesson": self.lesson.title, "steps": len(self.lesson.steps)}
        panel |= {name: getattr(step, name) for name in ("title", "text", "plot", "question", "choices")}
        panel |= {"step": self.state.step, "revealed": self.revealed}
        return panel | ({"answer": step.answer, "correct": step.correct} if self.revealed else {})


def state_panels(state: State) -> dict[str, Any]:
    return {
        "permittivity": figure(state.permittivity, 4),
        "balance": _balance(state),
        "under_more": under_more(state),
        "inviting": state.physics() == OPENING.physics(),
    }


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
