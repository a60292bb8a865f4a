// The student's answers as a small table to hand in.

import { element, find, saveFile } from "pmdft/dom";
import { formulas } from "pmdft/formula";
import { isRight } from "pmdft/marking";

const HEADINGS = ["name", "lesson", "step", "title", "question", "answer", "unit", "mark"];

/** A CSV cell that no spreadsheet runs as a formula, even one that parts cells at semicolons and tabs. */
const cell = (value) =>
  typeof value === "number"
    ? String(value)
    : `"${value
        .replace(/\s+/g, " ")
        .trim()
        .replace(/(^|;) ?"*(?=[-=+@])/g, (start) => `${start}'`)
        .replaceAll('"', '""')}"`;

const markOf = (/** @type {Step} */ step) =>
  step.given ? { true: "right", false: "wrong", null: "seen" }[String(isRight(step))] : "not answered";

function row(name, /** @type {Step} */ step) {
  const { given, choices, unit } = step;
  const answer = given && unit !== null ? given[0] : (given ?? []).flatMap((n) => choices[n - 1] ?? []).join(" | ");
  return [name, step.lesson, step.step, step.title, step.question, answer, unit ?? "", markOf(step)];
}

/** Gives the function that opens the dialog. `restart` starts the lesson of that name again. @param {Board} board */
export function homework({ root, server, notify }, restart) {
  const dialog = find("#homework-dialog", root);
  const [student, again] = ["#student", "#start-again"].map((id) => find(id, dialog));
  /** @type {Step[]} */
  let steps = [];

  find("#download-answers", dialog).addEventListener("click", () => {
    const name = student.value.trim();
    const lines = [HEADINGS, ...steps.map((step) => row(name, step))].map(
      (cells) => `${cells.map(cell).join(",")}\r\n`,
    );
    const stem = `answers ${steps[0].name} ${name}`.trim().replace(/[^\p{L}\p{N}]+/gu, "-");
    saveFile(["\uFEFF", ...lines], "text/csv", `${stem.slice(0, 80)}.csv`); // by that mark, Excel knows UTF-8
  });

  const ask = (isAsking) => (again.textContent = isAsking ? "Really delete your answers?" : "Start again");
  again.addEventListener("blur", () => ask(false));
  again.addEventListener("click", () => {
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
