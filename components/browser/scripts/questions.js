// A step's question: one choice, several, or a number. Once it is answered, the marks and the explanation.

import { button, element } from "pmdft/dom";
import { formulas, paragraphs } from "pmdft/formula";
import { isRight, readNumber } from "pmdft/marking";

const signed = (number) => String(number).replace(/^-/, "−");

/** A plain button, since a form would do nothing in a sandboxed frame. */
const checkButton = (onclick) => button("Check", onclick, { id: "check", class: "accent" });

/** Choices count from 1, and 0 only asks for the answer. */
function oneChoice(/** @type {Step} */ { choices, given, right }, predict) {
  const option = (text, n) => {
    const mark = right?.includes(n + 1) ? "right" : given?.includes(n + 1) ? "wrong" : "";
    const missed = mark === "right" && right.length > 1 && !given.includes(n + 1) && element("i", {}, " (not ticked)");
    const attributes = { class: mark, disabled: Boolean(given), onclick: () => predict([n + 1]) };
    return element("button", attributes, { right: "✓ ", wrong: "✗ " }[mark], ...formulas(text), missed);
  };
  const reveal = !choices.length && !given && button("Show the answer", () => predict([0]));
  return [element("div", { class: "buttons" }, ...choices.map(option), reveal)];
}

function severalChoices(/** @type {Step} */ { choices }, predict, draft) {
  const problem = element("p", { class: "problem", role: "alert" });
  const ticks = choices.map((_, n) => {
    const onchange = ({ target }) => ((draft[n] = target.checked), problem.replaceChildren());
    return element("input", { type: "checkbox", id: `choice-${n + 1}`, checked: Boolean(draft[n]), onchange });
  });
  const check = () => {
    const given = ticks.flatMap((tick, n) => (tick.checked ? [n + 1] : []));
    if (given.length) predict(given);
    else problem.textContent = "Tick at least one.";
  };
  const labels = choices.map((text, n) => element("label", {}, ticks[n], element("span", {}, ...formulas(text))));
  const group = element("div", { class: "ticks", role: "group", "aria-label": "Tick all that are right" }, ...labels);
  const hint = element("span", { class: "help" }, "Tick all that are right.");
  return [group, element("div", { class: "entry" }, hint, checkButton(check)), problem];
}

function aNumber(/** @type {Step} */ { unit }, predict, draft) {
  const problem = element("p", { class: "problem", role: "alert" });
  const check = () => {
    const read = readNumber(box.value, unit);
    if (read.problem) problem.textContent = read.problem;
    else predict([read.value]);
  };
  const box = element("input", {
    id: "your-number",
    "aria-label": "Your answer",
    "aria-describedby": "your-unit",
    autocomplete: "off",
    value: draft.text ?? "",
    oninput: () => ((draft.text = box.value), problem.replaceChildren()),
    onkeydown: ({ key }) => key === "Enter" && check(),
  });
  const words = element("span", { id: "your-unit" }, ...formulas(unit));
  return [element("div", { class: "entry" }, box, words, checkButton(check)), problem];
}

function markedNumber(/** @type {Step} */ step) {
  const { given, amount, unit } = step;
  const [mark, sign] = { true: ["right", "✓ "], false: ["wrong", "✗ "], null: ["", ""] }[String(isRight(step))];
  const { value, tolerance, is_percent } = amount;
  const expected = is_percent ? `${signed(value)} ${unit} ± ${tolerance} %` : `${signed(value)} ± ${tolerance} ${unit}`;
  return [
    element("p", { class: mark }, sign, ...formulas(`Your answer: ${signed(given[0])} ${unit}`)),
    element("p", {}, ...formulas(mark ? `Expected: ${expected}` : `It cannot be marked: the table says “${value}”.`)),
  ];
}

/** `predict` takes the numbers of the answer. What is half entered is kept in `draft`, for when this is built anew. */
export function question(/** @type {Step} */ step, predict, draft) {
  const { given, unit, several } = step;
  const asking = unit !== null ? aNumber : several ? severalChoices : oneChoice;
  const showing = unit !== null ? markedNumber : oneChoice;
  const explanation = given ? paragraphs(step.answer) : [];
  const verdict = { true: "Right. ", false: "Not quite. ", null: "Answer: " }[String(isRight(step))];
  explanation[0]?.prepend(element("b", {}, verdict));
  const words = element("p", {}, element("b", {}, "Predict: "), ...formulas(step.question));
  const form = given ? showing(step, predict) : asking(step, predict, draft);
  return element("div", { class: "question" }, words, ...form, ...explanation);
}
