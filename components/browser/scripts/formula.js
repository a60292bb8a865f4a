// A lesson's words, or one of our own symbols, as nodes.
// It knows x_{sub}, x^{super}, \frac{above}{below} and \sqrt{inside}. All else stays text.

import { element } from "pmdft/dom";

const DEEPEST = 8;

const unseen = (text) => element("span", { class: "spoken" }, text);

const FORMS = {
  _: ([inside]) => element("sub", {}, ...inside),
  "^": ([inside]) => element("sup", {}, ...inside),
  "\\sqrt": ([inside]) => element("span", { class: "root" }, "√", element("span", {}, ...inside)),
  "\\frac": ([above, below]) => {
    const numerator = element("span", {}, unseen("("), ...above, unseen(")/("));
    return element("span", { class: "fraction" }, numerator, element("span", {}, ...below, unseen(")")));
  },
};

/** For each opening brace's place, that of its partner. */
function partners(text) {
  const [found, open] = [new Map(), []];
  for (const { 0: brace, index } of text.matchAll(/[{}]/g))
    if (brace === "{") open.push(index);
    else if (open.length) found.set(open.pop(), index);
  return found;
}

export function formulas(/** @type {string} */ text, depth = 0) {
  const [closing, nodes] = [partners(text), []];
  let done = 0;
  for (const { 0: sign, index } of depth < DEEPEST ? text.matchAll(/(_|\^|\\sqrt|\\frac)(?=\{)/g) : []) {
    const first = index + sign.length;
    const starts = sign === "\\frac" ? [first, closing.get(first) + 1] : [first];
    if (index < done || !starts.every((start) => closing.has(start))) continue;
    const insides = starts.map((start) => formulas(text.slice(start + 1, closing.get(start)), depth + 1));
    nodes.push(text.slice(done, index), FORMS[sign](insides));
    done = closing.get(starts.at(-1)) + 1;
  }
  return [...nodes, text.slice(done)];
}

export const paragraphs = (text) =>
  text.split("\n\n").flatMap((words) => (words ? element("p", {}, ...formulas(words)) : []));
