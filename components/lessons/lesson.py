"""A lesson as plain values. All text is plain; an empty line separates paragraphs."""

from dataclasses import dataclass, replace

from ..plots.catalogue import PLOT_TABS
from ..state import State


@dataclass(frozen=True)
class Step:
    title: str
    text: str
    plot: str  # the id of the plot to look at, if any
    question: str  # empty if the step asks for no prediction
    choices: tuple[str, ...]
    correct: int | None  # the index of the right choice
    answer: str
    before: State  # while the question is open
    after: State  # once the answer shows


@dataclass(frozen=True)
class Lesson:
    id: str
    title: str
    summary: str
    steps: tuple[Step, ...]

    def state(self, number: int, current: State, revealed: bool = False) -> State:
        """The page at a step, counted from 1. Whatever the student has tried meanwhile, the text fits the plots."""
        number = min(max(number, 1), len(self.steps))
        step = self.steps[number - 1]
        state = step.after if revealed else step.before
        wants_all_plots = current.lesson == self.id and not (current.plot or current.presentation)
        if not wants_all_plots and PLOT_TABS.get(step.plot) == state.tab:
            state = replace(state, plot=step.plot)
        return replace(state, lesson=self.id, step=number, theme=current.theme, presentation=current.presentation)
