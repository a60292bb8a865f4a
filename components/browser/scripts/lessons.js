// The menu of lessons, and the open lesson's step beside its plot.

import { bringIntoView, element, find, show } from "pmdft/dom";

const paragraphs = (text) => text.split("\n\n").flatMap((words) => (words ? element("p", {}, words) : []));

function question({ name, step, question, choices, revealed, correct, answer }, prediction, go) {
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

/** @param {Board} board */
export function lessons({ root, server }) {
  const [dialog, panel, opener] = ["#lessons-dialog", "#lesson", "#open-lessons"].map((id) => find(id, root));
  const predictions = new Map(); // by step, the index of the student's choice
  let wantsFocus = false;
  let shownStep = null;

  function go(name, step, revealed = false, choice = null) {
    predictions.set(`${name} ${step}`, choice);
    wantsFocus = true;
    server.command("lesson", { name, step, revealed });
  }

  async function openMenu() {
    const { menu } = await server.ask("lessons");
    const entry = ({ name, title, summary }) => {
      const words = [element("b", {}, title), element("span", { class: "help" }, summary)];
      return element("li", {}, element("button", { onclick: () => (dialog.close(), go(name, 1)) }, ...words));
    };
    find("#lesson-menu", root).replaceChildren(...menu.lessons.map(entry));
    find("#lesson-problems", root).replaceChildren(...menu.problems.map((text) => element("li", {}, text)));
    if (!dialog.open) dialog.showModal();
  }

  opener.addEventListener("click", openMenu);
  const invitation = find("#invitation", root);
  find("button", invitation).addEventListener("click", () => go("screening", 1));

  function stepPanel(lesson) {
    const { name, step, steps } = lesson;
    const open = lesson.question && !lesson.revealed;
    const leave = () => (server.command("lesson"), opener.focus());
    const onward = step < steps ? ["Next", () => go(name, step + 1)] : ["More lessons", openMenu];
    const place = element("small", {}, `${lesson.lesson}, step ${step} of ${steps}`);
    return [
      element(
        "div",
        { class: "heading" },
        element("h2", { tabindex: -1 }, lesson.title, place),
        element("button", { "aria-label": "Leave the lesson", title: "Leave the lesson", onclick: leave }, "×"),
      ),
      lesson.text && element("div", { class: "text" }, ...paragraphs(lesson.text)),
      lesson.question && question(lesson, predictions.get(`${name} ${step}`) ?? null, go),
      element(
        "div",
        { class: "buttons onward" },
        element("button", { disabled: step === 1, onclick: () => go(name, step - 1) }, "Back"),
        element("button", { class: open ? "" : "accent", onclick: onward[1] }, onward[0]),
      ),
    ];
  }

  return (/** @type {Frame} */ { lesson, inviting }) => {
    invitation.hidden = !inviting;
    panel.hidden = !lesson;
    panel.classList.toggle("revealed", Boolean(lesson?.revealed));
    find("#explanation", root).hidden = Boolean(lesson); // it could give the answer away
    show(panel, lesson, () => (lesson ? stepPanel(lesson) : []));
    const step = lesson && `${lesson.name} ${lesson.step} ${lesson.revealed}`;
    if (lesson && step !== shownStep) {
      bringIntoView(find(".card.pointed:not([hidden])", root), "start");
      if (lesson.revealed) bringIntoView(find(".question > :last-child", panel));
      else bringIntoView(panel.firstElementChild);
    }
    shownStep = step;
    if (lesson && wantsFocus && server.isAnswered) {
      wantsFocus = false;
      find("h2", panel).focus({ preventScroll: true });
    }
  };
}
