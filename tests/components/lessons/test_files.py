"""A teacher's folder of lessons, with the mistakes that people make in it."""

import pytest

from components.lessons import load_lessons
from components.state import State

OURS = ["screening", "ion-size", "core", "charge-inversion", "kirkwood", "camel-and-bell", "trust", "pores"]

# Teachers keep their files, so this one must load for ever.
LESSON = """\
# for Tuesday
Title: Salz für alle
summary: <b>One</b> line

step: First
set: concentration = 0,5; permittivity = 80, functionals = mf,pb
plot: potential
text: One
  line: still the same.

  Another paragraph.
predict: Which?
wrong: This
right: That
wrong: Neither
change: voltage = -0.2
answer: That.

step: Second
set: gap = 20
plot: capacitance

step: Third
set: http://localhost:5006/?concentration=3&d_plus=0.4&d_minus=0.3
"""


@pytest.fixture
def folder(tmp_path, monkeypatch):
    monkeypatch.setenv("PMDFT_LESSONS_DIR", str(tmp_path))
    return tmp_path


def test_our_lessons_point_at_a_plot_and_ask_before_they_answer(folder):
    lessons, problems = load_lessons()
    assert (list(lessons), problems) == (OURS, [])
    for step in (step for lesson in lessons.values() for step in lesson.steps):
        assert step.plot and step.question and len(step.choices) >= 2
        assert step.before != step.after


@pytest.mark.parametrize(("encoding", "newline"), [("utf-8", "\n"), ("utf-16", "\r\n"), ("cp1252", "\r\n")])
def test_a_teachers_lesson(folder, encoding, newline):
    (folder / "01 salt.txt").write_text(LESSON, encoding, newline=newline)
    lessons, problems = load_lessons()
    assert (list(lessons), problems) == ([*OURS, "salt"], [])
    lesson = lessons["salt"]
    first, second, third = lesson.steps
    assert (lesson.title, lesson.summary) == ("Salz für alle", "<b>One</b> line")
    assert first.text == "One line: still the same.\n\nAnother paragraph."
    assert (first.choices, first.correct) == (("This", "That", "Neither"), 1)
    assert (first.before.concentration, first.before.functionals) == (0.5, ("mf", "pb"))
    assert first.before.permittivity == pytest.approx(80)
    assert (first.after.voltage, first.after.pinned) == (-0.2, (first.before.physics(),))
    assert (second.before.voltage, second.before.tab, second.before.pinned) == (-0.2, "capacitance", ())
    assert third.before == State(concentration=3, d_plus=0.4, linked=False)


def test_a_step_resets_the_physics_and_keeps_the_look(folder):
    lesson = load_lessons()[0]["screening"]
    state = lesson.state(99, State(d_plus=0.8, d_minus=0.8, theme="dark", presentation=True), revealed=True)
    assert state.physics() == lesson.steps[-1].after.physics()
    assert (state.lesson, state.step, state.theme, state.presentation) == ("screening", len(lesson.steps), "dark", True)
    assert (state.plot, lesson.state(1, State()).plot) == ("potential", "density")
    assert lesson.state(2, State(lesson="screening")).plot == "", "the student has asked for all plots"
    assert State.from_query(state.query()) == (state, [])


@pytest.mark.parametrize(
    ("old", "new", "problem"),
    [
        ("Title: Salz für alle\n", "", "line 1: a lesson starts with “title:”"),
        ("predict:", "question:", "line 12: “question” is not one of"),
        ("answer: That.\n", "", "line 12: “predict:” needs “answer:”"),
        ("wrong: This", "right: This", "line 14: “right:” already stands on line 13"),
        ("-0.2", "7", "line 16: voltage = 7.0 V is out of range"),
        ("gap = 20", "gapp = 20", "line 20: “gapp” is not a parameter"),
        ("gap = 20", "gap 20", "line 20: “gap 20” is not a setting"),
        ("gap = 20", "d_plus = 0.8, concentration = 10", "line 20: the ions would fill"),
        ("plot: potential", "plot: psi", "line 7: plot “psi” is not one of density"),
        ("One\n", "\0\n", "line 1: this is not plain text"),
        ("Tuesday", "x" * 100_000, "line 1: the file is larger than 100 kB"),
    ],
    ids=lambda text: text[:20],
)
def test_a_mistake_is_reported_with_its_line_and_costs_only_its_file(folder, old, new, problem):
    (folder / "bad.txt").write_text(LESSON.replace(old, new), "utf-8")
    (folder / "good.txt").write_text(LESSON, "utf-8")
    lessons, [found] = load_lessons()
    assert list(lessons) == [*OURS, "good"]
    assert found.startswith(f"bad.txt, {problem}")


def test_order_clashing_names_and_other_files(folder):
    for name in ("10-last.txt", "9-screening.TXT", ".hidden.txt", "~$lock.txt", "notes.md"):
        (folder / name).write_text(LESSON, "utf-8")
    assert list(load_lessons()[0]) == [*OURS, "screening-2", "last"]


def test_a_missing_folder_leaves_our_lessons(folder):
    folder.rmdir()
    lessons, [problem] = load_lessons()
    assert list(lessons) == OURS
    assert "PMDFT_LESSONS_DIR" in problem


def test_the_manuals_example(folder, pytestconfig):
    manual = (pytestconfig.rootpath / "docs" / "lessons.md").read_text("utf-8")
    (folder / "2-valency.txt").write_text(manual.split("```text\n")[1].split("```")[0], "utf-8")
    [step] = load_lessons()[0]["valency"].steps
    assert step.before.electrolyte().debye_length == pytest.approx(3**0.5 * step.after.electrolyte().debye_length)
