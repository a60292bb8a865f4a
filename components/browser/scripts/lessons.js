// The menu of lessons, and the open lesson's step beside its plot.

import { bringIntoView, element, find, show } from "pmdft/dom";
import { formulas, paragraphs } from "pmdft/formula";
import { homework } from "pmdft/homework";
import { question } from "pmdft/questions";
import { lastRowOfEvidence } from "pmdft/table";

/** Scrolls the step's text, evidence and question into view. If not all fit, the later ones win. */
function bringStepIntoView(root, { columns, given }) {
  const [panel, plots] = ["#lesson", "#plots"].map((id) => find(id, root));
  const card = find(".card.pointed:not([hidden])", root);
  if (card) plots.scrollLeft += card.getBoundingClientRect().left - plots.getBoundingClientRect().left;
  const lastRow = columns.length && given && lastRowOfEvidence(root);
  for (const part of [panel.firstElementChild, find("#legend", root), panel.lastElementChild, lastRow, card])
    if (part) bringIntoView(part);
  bringIntoView(find(".question", panel));
}

/** @param {Board} board */
export function lessons(board) {
  const { root, host, server } = board;
  const [dialog, panel, opener] = ["#lessons-dialog", "#lesson", "#open-lessons"].map((id) => find(id, root));
  let wantsFocus = false;
  let open = null;
  let placed = null; // the step and answer that have been brought into view

  let drafts = {}; // by step, what is half entered
  const handIn = homework(board, (name) => go("lesson", name));

  function go(command, value) {
    wantsFocus = true;
    if (command === "lesson") drafts = {};
    server.command(command, value);
  }

  async function openMenu() {
    if (host.saved) return location.assign(host.saved.home);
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

  function stepPanel(/** @type {Step} */ lesson) {
    const { step, steps } = lesson;
    const isAsking = lesson.question && !lesson.given;
    const leave = () => (server.command("lesson", ""), opener.focus());
    const onward = step < steps ? ["Next", () => go("step", step + 1)] : ["More lessons", openMenu];
    const isEnd = step === steps && host.saved && !host.saved.home;
    const draft = (drafts[`${lesson.name} ${step}`] ??= {});
    const place = element("small", {}, `${lesson.lesson}, step ${step} of ${steps}`);
    const restore = element("button", { onclick: () => go("step", step) }, "Restore them");
    return [
      element(
        "div",
        { class: "heading" },
        element("h2", { tabindex: -1 }, ...formulas(lesson.title), place),
        element(
          "button",
          { id: "leave-lesson", "aria-label": "Leave the lesson", title: "Leave the lesson", onclick: leave },
          "×",
        ),
      ),
      lesson.text && element("div", { class: "text" }, ...paragraphs(lesson.text)),
      lesson.question && question(lesson, (given) => go("predict", { step, given }), draft),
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
        lesson.has_answers && element("button", { title: "Download your answers", onclick: handIn }, "Hand in"),
        !isEnd && element("button", { class: isAsking ? "" : "accent", onclick: onward[1] }, onward[0]),
      ),
    ];
  }

  return (/** @type {Frame} */ { lesson, inviting, progress }) => {
    open = lesson;
    invitation.hidden = !inviting || Boolean(lesson);
    panel.hidden = !lesson;
    const stage = lesson && (lesson.question && !lesson.given ? "asking" : lesson.question ? "answered" : "telling");
    if (!stage) delete root.dataset.lesson;
    else if (stage !== root.dataset.lesson) root.dataset.lesson = stage;
    root.toggleAttribute("data-cites-table", Boolean(lesson?.columns.length));
    show(panel, lesson, () => (lesson ? stepPanel(lesson) : []));
    const step = lesson && `${lesson.name} ${lesson.step} ${lesson.given}`;
    if (lesson && step !== placed) bringStepIntoView(root, lesson);
    if (progress === null) placed = step; // until then, the table and the notes may still grow
    if (lesson && wantsFocus && server.isAnswered) {
      wantsFocus = false;
      find("h2", panel).focus({ preventScroll: true });
    }
  };
}
