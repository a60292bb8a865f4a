"""What one visitor has chosen, and how each of their commands changes it. Every value is checked here."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from typing import Any

from pmdft_core import ParameterError

from .lessons import Lesson, load_lessons
from .parameters import PLOT_TABS, quoted
from .presets import PRESETS, matching_preset
from .state import SLIDERS, State
from .upload import KIND_PLOTS, Upload
from .wording import figure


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
                    return self._opening(value)
                case "set", dict():
                    state, notices = self.state.updated(value)
                    return self._with(replace(state, lesson=self.state.lesson, step=self.state.step)), notices
                case "preset", str() if value in PRESETS:
                    return Choices(PRESETS[value].applied(self.state), value, upload=self.upload), []
                case "pin", bool():
                    return self._with(replace(self.state, pinned=self.state.physics() if value else None)), []
                case "reset", _:
                    return Choices(State(theme=self.state.theme, presentation=self.state.presentation)), []
                case "lesson", {"name": str(name), "step": int(step), "revealed": bool(revealed)}:
                    lesson = _lesson_named(name)
                    state = lesson.state(step, self.state, revealed)
                    return replace(self, state=state, lesson=lesson, revealed=revealed), []
                case "lesson", None:
                    return replace(self, state=replace(self.state, lesson="", step=1), lesson=None), []
                case "upload", None:
                    return replace(self, upload=None), []
                case "pick", dict() if self.upload:
                    return self.showing(self.upload.picking(value)), []
        except ParameterError as error:
            return self, [str(error)]
        raise ValueError(f"no such command: {quoted(command)}")

    def _with(self, state: State) -> "Choices":
        return replace(self, state=state)

    def _opening(self, query: str) -> tuple["Choices", list[str]]:
        state, notices = State.from_query(query)
        if not state.lesson:
            return Choices(state), notices
        try:
            lesson = _lesson_named(state.lesson)
        except ParameterError as error:
            return Choices(replace(state, lesson="", step=1)), [*notices, str(error)]
        if state.step > len(lesson.steps):
            notices = [*notices, f"step = {state.step} is out of range: the allowed range is 1 to {len(lesson.steps)}"]
            state = replace(state, step=1)
        if not any(f"{name}=" in query for name in SLIDERS):  # a link written by hand may name only the lesson
            state = lesson.state(state.step, state)
        step = lesson.steps[state.step - 1]
        revealed = step.before.physics() != step.after.physics() == state.physics()
        return Choices(state, lesson=lesson, revealed=revealed), notices

    def showing(self, upload: Upload) -> "Choices":
        """Brings the plot that holds the data into view."""
        plot = KIND_PLOTS[upload.selection.kind]
        return replace(
            self, upload=upload, state=replace(self.state, tab=PLOT_TABS[plot], plot=self.state.plot and plot)
        )

    def panels(self) -> dict[str, Any]:
        """What the page shows of these choices, besides the state itself."""
        preset = matching_preset(self.state, self.preset)
        return {
            "permittivity": figure(self.state.permittivity, 4),
            "balance": _balance(self.state),
            "preset": preset and {"label": preset.label, "note": preset.note},
            "lesson": self._lesson_panel(),
            "upload": self.upload and self.upload.form(),
        }

    def _lesson_panel(self) -> Mapping[str, Any] | None:
        if self.lesson is None:
            return None
        step = self.lesson.steps[self.state.step - 1]
        panel = {"name": self.lesson.id, "lesson": self.lesson.title, "steps": len(self.lesson.steps)}
        panel |= {name: getattr(step, name) for name in ("title", "text", "plot", "question", "choices")}
        panel |= {"step": self.state.step, "revealed": self.revealed}
        return panel | ({"answer": step.answer, "correct": step.correct} if self.revealed else {})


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
