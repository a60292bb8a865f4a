// The menu of lessons, and the open lesson's step beside its plot.

import { bringIntoView, element, find, show } from "pmdft/dom";
import { lastRowOfEvidence } from "pmdft/table";

const paragraphs = (text) => text.split("\n\n").flatMap((words) => (words ? element("p", {}, words) : []));

/** Choices count from 1, and 0 only asks for the answer. */
function question({ question, choices, choice, right, answer }, predict) {
  const isOpen = choice === null;
  const option = (text, n) => {
    const mark = n + 1 === right ? "right" : n + 1 === choice ? "wrong" : "";
    const attributes = { class: mark, disabled: !isOpen, onclick: () => predict(n + 1) };
    return element("button", attributes, { right: "✓ ", wrong: "✗ " }[mark], text);
  };
  const reveal = !choices.length && isOpen && element("button", { onclick: () => predict(0) }, "Show the answer");
  const explanation = isOpen ? [] : paragraphs(answer);
  explanation[0]?.prepend(element("b", {}, !choice ? "Answer: " : choice === right ? "Right. " : "Not quite. "));
  return element(
    "div",
    { class: "question" },
    element("p", {}, element("b", {}, "Predict: "), question),
    element("div", { class: "buttons" }, ...choices.map(option), reveal),
    ...explanation,
  );
}

/** Where not all of it fits, what comes later here wins. */
function bringStepIntoView(root, { columns, choice }) {
  const [panel, plots] = ["#lesson", "#plots"].map((id) => find(id, root));
  const card = find(".card.pointed:not([hidden])", root);
  if (card) plots.scrollLeft += card.getBoundingClientRect().left - plots.getBoundingClientRect().left;
  const lastRow = columns.length && choice !== null && lastRowOfEvidence(root);
  for (const part of [panel.firstElementChild, find("#legend", root), panel.lastElementChild, lastRow, card])
    if (part) bringIntoView(part);
  bringIntoView(find(".question", panel));
}

/** @param {Board} board */
export function lessons({ root, server }) {
  const [dialog, panel, opener] = ["#lessons-dialog", "#lesson", "#open-lessons"].map((id) => find(id, root));
  let wantsFocus = false;
  let open = null;
  let placed = null; // the step and answer that have been brought into view

  function go(command, value) {
    wantsFocus = true;
    server.command(command, value);
  }

  async function openMenu() {
    const { menu } = await server.ask("lessons");
    const entry = ({ name, title, summary }) => {
      const words = [element("b", {}, title), element("span", { class: "help" }, summary)];
      return element("li", {}, element("button", { onclick: () => (dialog.close(), go("lesson", name)) }, ...words));
    };
    find("#lesson-menu", root).replaceChildren(...menu.lessons.map(entry));
    find("#lesson-problems", root).replaceChildren(...menu.problems.map((text) => element("li", {}, text)));
    if (!dialog.open) dialog.showModal();
  }

  opener.addEventListener("click", openMenu);
  const invitation = find("#invitation", root);
  find("button", invitation).addEventListener("click", () => go("lesson", "screening"));

  let width = 0; // which changes when a phone is turned
  new ResizeObserver(([{ contentRect }]) => {
    if (open && contentRect.width !== width) bringStepIntoView(root, open);
    width = contentRect.width;
  }).observe(root);

  function stepPanel(lesson) {
    const { step, steps } = lesson;
    const isAsking = lesson.question && lesson.choice === null;
    const leave = () => (server.command("lesson", ""), opener.focus());
    const onward = step < steps ? ["Next", () => go("step", step + 1)] : ["More lessons", openMenu];
    const place = element("small", {}, `${lesson.lesson}, step ${step} of ${steps}`);
    const restore = element("button", { onclick: () => go("step", step) }, "Restore them");
    return [
      element(
        "div",
        { class: "heading" },
        element("h2", { tabindex: -1 }, lesson.title, place),
        element("button", { "aria-label": "Leave the lesson", title: "Leave the lesson", onclick: leave }, "×"),
      ),
      lesson.text && element("div", { class: "text" }, ...paragraphs(lesson.text)),
      lesson.question && question(lesson, (choice) => go("predict", { step, choice })),
      lesson.strayed &&
        element(
          "p",
          { id: "strayed" },
          "These words are for the step's own settings, which you have changed. ",
          restore,
        ),
      element(
        "div",
        { class: "buttons onward" },
        element("button", { disabled: step === 1, onclick: () => go("step", step - 1) }, "Back"),
        element("button", { class: isAsking ? "" : "accent", onclick: onward[1] }, onward[0]),
      ),
    ];
  }

  return (/** @type {Frame} */ { lesson, inviting, progress }) => {
    open = lesson;
    invitation.hidden = !inviting || Boolean(lesson);
    panel.hidden = !lesson;
    const stage =
      lesson && (lesson.question && lesson.choice === null ? "asking" : lesson.question ? "answered" : "telling");
    if (!stage) delete root.dataset.lesson;
    else if (stage !== root.dataset.lesson) root.dataset.lesson = stage;
    root.toggleAttribute("data-cites-table", Boolean(lesson?.columns.length));
    show(panel, lesson, () => (lesson ? stepPanel(lesson) : []));
    const step = lesson && `${lesson.name} ${lesson.step} ${lesson.choice}`;
    if (lesson && step !== placed) bringStepIntoView(root, lesson);
    if (progress === null) placed = step; // until then, the table and the notes may still grow
    if (lesson && wantsFocus && server.isAnswered) {
      wantsFocus = false;
      find("h2", panel).focus({ preventScroll: true });
    }
  };
}
