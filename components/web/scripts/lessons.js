// The menu of lessons, and the open lesson's step above the plots.

import { ask, command } from "pmdft/connection";
import { element, find, show } from "pmdft/dom";
import { unzoom } from "pmdft/plots";

const dialog = find("#lessons-dialog");
const panel = find("#lesson");
let prediction = null; // the index of the student's choice
let wantsFocus = false;
let shownStep = null;

function go(name, step, revealed = false, choice = null) {
  prediction = choice;
  wantsFocus = true;
  unzoom();
  command("lesson", { name, step, revealed });
}

async function openMenu() {
  const { menu } = await ask("lessons");
  const start = (name) => () => (dialog.close(), go(name, 1));
  const entry = ({ name, title, summary }) =>
    element(
      "li",
      {},
      element("button", { onclick: start(name) }, element("b", {}, title), element("span", { class: "help" }, summary)),
    );
  find("#lesson-menu").replaceChildren(...menu.lessons.map(entry));
  find("#lesson-problems").replaceChildren(...menu.problems.map((text) => element("li", {}, text)));
  if (!dialog.open) dialog.showModal();
}

find("#open-lessons").addEventListener("click", openMenu);

const paragraphs = (text) =>
  text
    .split("\n\n")
    .filter(Boolean)
    .map((paragraph) => element("p", {}, paragraph));

function question({ name, step, question, choices, revealed, correct, answer }) {
  const choice = (text, n) => {
    const mark = !revealed ? "" : n === correct ? "right" : n === prediction ? "wrong" : "";
    const onclick = () => go(name, step, true, n);
    return element("button", { class: mark, disabled: revealed, onclick }, { right: "✓ ", wrong: "✗ " }[mark], text);
  };
  const reveal =
    !choices.length && !revealed && element("button", { onclick: () => go(name, step, true) }, "Show the answer");
  const verdict = prediction === null ? "Answer: " : prediction === correct ? "Right. " : "Not quite. ";
  const explanation = revealed ? paragraphs(answer) : [];
  explanation[0]?.prepend(element("b", {}, verdict));
  return element(
    "div",
    { class: "question" },
    element("p", {}, element("b", {}, "Predict: "), question),
    element("div", { class: "buttons" }, ...choices.map(choice), reveal),
    ...explanation,
  );
}

function stepPanel(lesson) {
  const { name, step, steps } = lesson;
  const open = lesson.question && !lesson.revealed;
  const leave = () => (command("lesson"), find("#open-lessons").focus());
  const onward = step < steps ? ["Next", () => go(name, step + 1)] : ["More lessons", openMenu];
  return [
    element(
      "div",
      { class: "heading" },
      element("h2", { tabindex: -1 }, lesson.title, element("small", {}, `${lesson.lesson}, step ${step} of ${steps}`)),
      element("button", { disabled: step === 1, onclick: () => go(name, step - 1) }, "Back"),
      element("button", { class: open ? "" : "accent", onclick: onward[1] }, onward[0]),
      element("button", { "aria-label": "Leave the lesson", title: "Leave the lesson", onclick: leave }, "×"),
    ),
    lesson.text && element("div", { class: "text" }, ...paragraphs(lesson.text)),
    lesson.question && question(lesson),
  ];
}

export function drawLesson({ lesson }, answered) {
  panel.hidden = !lesson;
  find("#explanation").hidden = Boolean(lesson); // it could give the answer away
  show(panel, lesson, () => (lesson ? stepPanel(lesson) : []));
  const step = lesson && `${lesson.name} ${lesson.step}`;
  if (lesson && step !== shownStep) {
    find(".card.pointed:not([hidden])")?.scrollIntoView({ block: "nearest", inline: "start" });
    panel.scrollIntoView({ block: "nearest" });
  }
  shownStep = step;
  if (lesson && wantsFocus && answered) {
    wantsFocus = false;
    find("h2", panel).focus({ preventScroll: true });
  }
}
