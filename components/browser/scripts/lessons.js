// The menu of lessons, the open lesson's step beside its plot, and the answers to hand in.

import { bringIntoView, button, element, find, on, saveFile, show } from "pmdft/dom";
import { formulas, paragraphs } from "pmdft/formula";
import { isRight } from "pmdft/marking";
import { question } from "pmdft/questions";
import { lastRowOfEvidence } from "pmdft/readouts";

const HEADINGS = ["name", "lesson", "step", "title", "question", "answer", "unit", "mark"];

/** A CSV cell that no spreadsheet runs as a formula, even one that parts cells at semicolons and tabs. */
function cell(value) {
  if (typeof value === "number") return String(value);
  const line = value.replace(/\s+/g, " ").trim();
  const harmless = line.replace(/(^|;) ?"*(?=[-=+@])/g, (start) => `${start}'`);
  return `"${harmless.replaceAll('"', '""')}"`;
}

const markOf = (/** @type {Step} */ step) =>
  step.given ? { true: "right", false: "wrong", null: "seen" }[String(isRight(step))] : "not answered";

function row(name, /** @type {Step} */ step) {
  const { given, choices, unit } = step;
  const answer = given && unit !== null ? given[0] : (given ?? []).flatMap((n) => choices[n - 1] ?? []).join(" | ");
  return [name, step.lesson, step.step, step.title, step.question, answer, unit ?? "", markOf(step)];
}

/** Gives the function that opens the dialog of answers. `restart` starts the lesson of that name again. @param {Board} board */
function homework({ root, server, notify }, restart) {
  const dialog = find("#homework-dialog", root);
  const [student, again] = ["#student", "#start-again"].map((id) => find(id, dialog));
  /** @type {Step[]} */
  let steps = [];

  on(find("#download-answers", dialog), "click", () => {
    const name = student.value.trim();
    const rows = [HEADINGS, ...steps.map((step) => row(name, step))];
    const lines = rows.map((cells) => `${cells.map(cell).join(",")}\r\n`);
    const stem = `answers ${steps[0].name} ${name}`.trim().replace(/[^\p{L}\p{N}]+/gu, "-");
    saveFile(["\uFEFF", ...lines], "text/csv", `${stem.slice(0, 80)}.csv`); // by that mark, Excel knows UTF-8
  });

  const ask = (isAsking) => (again.textContent = isAsking ? "Really delete your answers?" : "Start again");
  on(again, "blur", () => ask(false));
  on(again, "click", () => {
    if (again.textContent === "Start again") return ask(true);
    dialog.close();
    restart(steps[0].name);
  });

  return async () => {
    const { sheet, failure } = await server.ask("answers");
    if (!sheet) return notify([failure]);
    steps = sheet;
    const entry = (step) => element("li", { value: step.step }, ...formulas(step.title), `: ${markOf(step)}`);
    find("ol", dialog).replaceChildren(...steps.map(entry));
    ask(false);
    if (!dialog.open) dialog.showModal();
  };
}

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

export function lessons(/** @type {Board} */ board) {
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

  on(opener, "click", openMenu);
  const invitation = find("#invitation", root);
  on(find("button", invitation), "click", () => go("lesson", "screening"));

  let width = 0; // of the dashboard; it changes when a phone is turned
  new ResizeObserver(([{ contentRect }]) => {
    if (open && contentRect.width !== width) bringStepIntoView(root, open);
    width = contentRect.width;
  }).observe(root);

  function stepPanel(/** @type {Step} */ lesson) {
    const { step, steps } = lesson;
    const isAsking = lesson.question && !lesson.given;
    const leave = () => (server.command("lesson", ""), opener.focus());
    const [onward, goOn] = step < steps ? ["Next", () => go("step", step + 1)] : ["More lessons", openMenu];
    const isEnd = step === steps && host.saved && !host.saved.home;
    const draft = (drafts[`${lesson.name} ${step}`] ??= {});
    const place = element("small", {}, `${lesson.lesson}, step ${step} of ${steps}`);
    const title = element("h2", { tabindex: -1 }, ...formulas(lesson.title), place);
    const close = { id: "leave-lesson", "aria-label": "Leave the lesson", title: "Leave the lesson" };
    const strayed = "These words are for the step's own settings, which you have changed. ";
    const restore = button("Restore them", () => go("step", step));
    const buttons = [
      button("Back", () => go("step", step - 1), { disabled: step === 1 }),
      lesson.has_answers && button("Hand in", handIn, { title: "Download your answers" }),
      !isEnd && button(onward, goOn, { class: isAsking ? "" : "accent" }),
    ];
    return [
      element("div", { class: "heading" }, title, button("×", leave, close)),
      lesson.text && element("div", { class: "text" }, ...paragraphs(lesson.text)),
      lesson.question && question(lesson, (given) => go("predict", { step, given }), draft),
      lesson.strayed && element("p", { id: "strayed" }, strayed, restore),
      element("div", { class: "buttons onward" }, ...buttons),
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
