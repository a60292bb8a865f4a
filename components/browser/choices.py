"""What one visitor has chosen, and how each of their commands changes it. Every value is checked here."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Any

from pmdft_core.model import ParameterError, quoted

from ..functional_words import in_order, words_of
from ..lessons import Lesson, lesson_named, load_lessons
from ..plots.description import Numbers
from ..state import PARAMETERS, State
from ..state.differences import under_more
from ..state.kinds import Own, StepAnswer
from ..state.links import link_values
from ..state.parameters import MAIN_SLIDERS, Naming
from ..state.presets import PRESETS, matching_preset, matching_presets
from ..wording import figure
from .own_data import OwnData

_NO_LESSON: dict[str, Any] = {"lesson": "", "step": 1, "answers": ()}
_ANSWERS_LEFT = "You have left the lesson and your answers. On a page of its own, Back returns to both."


@dataclass(frozen=True)
class Choices(OwnData):
    """A visitor's state, own data and open lesson. All but the data follows from the state, and so from a link."""

    lesson: Lesson | None = None  # the state's, as its file was when the step opened

    def after(self, command: str, value: Any) -> tuple["Choices", list[str]]:
        """Return the choices after a command from the browser, and a notice for each value that was refused."""
        try:
            choices, notices = self._after(command, value)
            return choices.following(), notices
        except ParameterError as error:
            return self, [str(error)]

    def _after(self, command: str, value: Any) -> tuple["Choices", list[str]]:
        match command, value:
            case "link", str():
                linked, notices = self.opening(link_values(value), _in_a_link, self.state.own)
                return replace(self, state=linked.state, lesson=linked.lesson), notices
            case "set", dict():
                return self.updated(value, self.state.label_of)
            case "preset", str() if value in PRESETS:
                return replace(self, state=PRESETS[value].applied(self.state)), []
            case "pin", _:
                return replace(self, state=self.state.pinning()), []
            case "unpin", str():
                return replace(self, state=self.state.unpinning(value)), []
            case "reset", _:
                opening = State(theme=self.state.theme, presentation=self.state.presentation, own=self.state.own)
                return Choices(opening), [_ANSWERS_LEFT] * bool(self.state.answers)
            case "lesson", str():
                return self._at_step(value, 1, ()), [_ANSWERS_LEFT] * bool(self.state.answers and not value)
            case "step", int() if self.lesson:
                return self._at_step(self.state.lesson, value, self.state.answers), []
            case "predict", {"step": int(step), "given": list(given)} if self.lesson:
                new = PARAMETERS["answers"].read("the answer", [StepAnswer(step, tuple(given))])
                answers = {each.step: each for each in (*new, *self.state.answers)}  # the first stands
                return self._at_step(self.state.lesson, step, tuple(sorted(answers.values()))), []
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
            case "recall", {"key": str(key), "memo": str(memo)}:
                return self.recalling(key, memo), []
        raise ValueError(f"no such command: {quoted(command)}")

    def _at_step(self, name: str, step: int, answers: tuple[StepAnswer, ...]) -> "Choices":
        """Return the choices with the controls as that lesson's step sets them. An empty name leaves the lesson."""
        if not name:
            return replace(self, state=replace(self.state, **_NO_LESSON, plot=""), lesson=None)
        lesson = lesson_named(name)
        state = replace(self.state, step=step, answers=answers)
        lesson.check_place(state)
        return replace(self, state=lesson.staged(state), lesson=lesson)

    def updated(self, values: Mapping[str, object], naming: Naming = str) -> tuple["Choices", list[str]]:
        """Apply values, with a notice for each bad one. A new lesson, step or answer first sets the controls.

        Raises ParameterError if there is no such lesson, step or answer.
        """
        (state, notices), start = self.state.updated(values, naming), self
        if state.lesson != self.state.lesson:
            state = replace(state, **{name: _NO_LESSON[name] for name in _NO_LESSON if name not in values})
        if any(getattr(state, name) != getattr(self.state, name) for name in _NO_LESSON):
            start = self._at_step(state.lesson, state.step, state.answers)
            state, _ = start.state.updated(values)
        is_typed = "stern_capacitance" in values and state.stern_capacitance != self.state.stern_capacitance
        return replace(start, state=state).with_typed_layer() if is_typed else replace(start, state=state), notices

    @staticmethod
    def opening(
        values: Mapping[str, object], naming: Naming = str, own: Own | None = None
    ) -> tuple["Choices", list[str]]:
        """Return the choices of a link with these keys, and a notice for each bad value."""
        state, notices = State.from_values(values, naming, own)
        if not state.lesson:
            return Choices(state), notices
        try:
            lesson = lesson_named(state.lesson)
        except ParameterError as error:
            return Choices(replace(state, **_NO_LESSON)), [*notices, str(error)]
        try:
            lesson.check_place(state)
        except ParameterError as error:
            step = state.step if state.step <= len(lesson.steps) else 1
            state, notices = replace(state, step=step, answers=()), [*notices, str(error)]
        if not any(name in values for name in MAIN_SLIDERS):  # only the lesson
            adjustments = {name: values[name] for name in ("scale", "lock", "hide", "table") if name in values}
            state, _ = lesson.staged(replace(state, lesson="")).updated(adjustments)
        elif "answers" not in values and all(name in values for name in MAIN_SLIDERS):
            state = _with_implied_answer(lesson, state)
        return Choices(state, lesson=lesson), notices

    def panels(self, tables: Mapping[State, Numbers] | None = None) -> dict[str, Any]:
        """Return what the page shows beside the controls and the plots. `tables` are those that the lesson quotes."""
        lesson = self.lesson and self.lesson.panel(self.state, tables or {})
        return state_panels(self.state) | {"preset": preset_panel(self.state), "lesson": lesson} | self.data_panels()


def accepted(choices: Choices, notices: list[str]) -> Choices:
    """Return the choices, or raise ParameterError with the notices. For a program, which has no page to show them."""
    if notices:
        raise ParameterError("; ".join(notices))
    return choices


def state_panels(state: State) -> dict[str, Any]:
    return {
        "permittivity": figure(state.permittivity, 4),
        "balance": _balance(state),
        "under_more": under_more(state),
        "own_functionals": [(name, words_of(name).description) for name in in_order(state.own)],
        "presets": [preset.label for preset in matching_presets(state)],
        "inviting": state.physics() == State().physics(),
    }


def preset_panel(state: State) -> dict[str, str] | None:
    return {"label": preset.label, "note": preset.note} if (preset := matching_preset(state)) else None


def lesson_menu() -> dict[str, Any]:
    lessons, problems = load_lessons()
    entries = [{"name": name, "title": lesson.title, "summary": lesson.summary} for name, lesson in lessons.items()]
    return {"lessons": entries, "problems": problems}


def _in_a_link(name: str) -> str:
    return f"{PARAMETERS[name].label} in the link: {name}"


def _with_implied_answer(lesson: Lesson, state: State) -> State:
    """Read a lesson's link from before the key `answers`: the settings after an answer mean that it shows."""
    step = lesson.steps[state.step - 1]
    is_shown = not step.amount and step.before.physics() != step.after.physics() == state.physics()
    return replace(state, answers=(StepAnswer(state.step, (0,)),) * is_shown)


def _balance(state: State) -> str:
    try:
        cations, anions, *_ = state.ions()
    except ParameterError:
        return ""
    return f"Kept neutral: {cations.concentration:.4g} mol/L of cations, {anions.concentration:.4g} of anions."
