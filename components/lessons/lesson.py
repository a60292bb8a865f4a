"""A lesson as plain values. All text is plain; an empty line separates paragraphs."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Any

from ..plots.catalogue import PLOT_TABS
from ..plots.columns import columns_of
from ..plots.description import Numbers
from ..state import State
from .quotes import Quote, filled, quotes_in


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

    def seen(self, answered: bool) -> State:
        """With the step's plot alone."""
        state = self.after if answered else self.before
        return replace(state, plot=self.plot) if PLOT_TABS.get(self.plot) == state.tab else state

    def quotes(self, answered: bool) -> list[Quote]:
        """Of the words that show. Those of the answer come first."""
        before, asking = self.seen(False), " ".join((self.text, self.question, *self.choices))
        return [*quotes_in(self.answer * answered, self.seen(True), before), *quotes_in(asking, before, before)]

    def columns(self) -> list[str]:
        """Those of the table that the step quotes, or calls by their heading."""
        words = " ".join((self.text, self.question, self.answer)).lower()
        called = (
            column.id
            for column in columns_of(self.after.tab, self.after.shape)
            if column.heading.partition(" (")[0].lower() in words
        )
        return list(dict.fromkeys((*(quote.column for quote in self.quotes(answered=True)), *called)))


@dataclass(frozen=True)
class Lesson:
    id: str
    title: str
    summary: str
    steps: tuple[Step, ...]

    def staged(self, current: State) -> State:
        """The page at that state's step and answer. Whatever the student has tried, the text then fits the plots."""
        step = self.steps[current.step - 1]
        state = step.seen(current.choice is not None)
        if current.lesson == self.id and not (current.plot or current.presentation):  # all plots were asked for
            state = step.before if current.choice is None else step.after
        kept = {name: getattr(current, name) for name in ("step", "answers", "theme", "presentation")}
        return replace(state, **kept, lesson=self.id)

    def quoted_states(self, state: State) -> set[State]:
        """Those whose tables `panel` needs."""
        return {quote.state for quote in self.steps[state.step - 1].quotes(state.choice is not None)}

    def panel(self, state: State, tables: Mapping[State, Numbers]) -> dict[str, Any]:
        """What the page shows of the state's step. The answer stays on the server until the student has chosen."""
        step = self.steps[state.step - 1]
        before, asking = step.seen(False), (step.text, step.question, *step.choices)
        text, question, *choices = (filled(words, before, before, tables) for words in asking)
        panel = {"name": self.id, "lesson": self.title, "step": state.step, "steps": len(self.steps)}
        panel |= {"title": step.title, "text": text, "question": question, "choices": choices, "choice": state.choice}
        panel |= {"plot": step.plot, "columns": step.columns()}
        staged = self.staged(state)
        panel["strayed"] = state.physics() != staged.physics() or not {*state.hide} <= {*staged.hide}
        if state.choice is not None:
            panel["answer"] = filled(step.answer, step.seen(True), before, tables)
            panel["right"] = None if step.correct is None else step.correct + 1
        return panel
