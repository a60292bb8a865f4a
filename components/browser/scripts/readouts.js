// The words and numbers around the plots: legend, explanation, table, progress and notices.

import { element, find, show, typeset } from "pmdft/dom";

const MILLISECONDS_TO_READ_A_NOTICE = 6000;
const MARKERS = {
  circle: "M13.5 7a3.5 3.5 0 1 0 7 0a3.5 3.5 0 1 0-7 0",
  square: "M13 3h8v8h-8z",
  diamond: "M17 1l4.5 6L17 13l-4.5-6z",
  triangle: "M17 2.5l4.5 8h-9z",
};

function sample(/** @type {Key} */ key, look) {
  const [svg, path] = ["svg", "path"].map((tag) => document.createElementNS("http://www.w3.org/2000/svg", tag));
  svg.setAttribute("viewBox", key.marker ? "10 0 14 14" : "0 0 30 14");
  svg.ariaHidden = "true";
  path.setAttribute("d", MARKERS[key.marker] ?? "M0 7h30");
  Object.assign(path.style, {
    fill: "none",
    stroke: look.themed(key.color),
    strokeWidth: key.marker ? 1.3 : key.width,
    strokeDasharray: key.dash.join(" "),
    opacity: key.faint ? 0.28 : 1,
  });
  svg.append(path);
  return svg;
}

function table({ columns, rows, note }) {
  if (!rows.length) return [];
  const heading = ({ heading, help }) => element("th", { scope: "col", title: help }, ...typeset(heading));
  const line = ([name, ...cells]) => {
    const spanning = cells.length < columns.length - 1 && { colspan: columns.length - cells.length, class: "problem" };
    const cell = (text, n) => element("td", (n === cells.length - 1 && spanning) || {}, text);
    return element("tr", {}, element("th", { scope: "row" }, name), ...cells.map(cell));
  };
  const head = element("thead", {}, element("tr", {}, ...columns.map(heading)));
  const body = element("tbody", {}, ...rows.map(line));
  return [element("table", {}, head, body), note && element("p", { class: "help" }, note)];
}

export function drawReadouts(/** @type {Board} */ { root, look }, /** @type {Frame} */ frame) {
  const { legend, explanation, warning, numbers, progress } = frame;
  const entry = (key) => element("li", {}, sample(key, look), key.text);
  show(find("#legend", root), [legend, look.key], () => legend.map(entry));
  if (!root.toggleAttribute("data-unread", frame.unfinished.includes("readouts"))) {
    show(find("#regime", root), explanation);
    show(find("#warning", root), warning);
    show(find("#numbers", root), numbers, table);
  }
  find("#progress", root).hidden = progress === null;
  find("#progress progress", root).value = progress ?? 1;
}

export function notices(root) {
  const box = find("#notices", root);
  let shownAt = 0;

  function notify(texts) {
    box.hidden = !texts.length;
    show(find("ul", box), texts, () => texts.map((text) => element("li", {}, text)));
  }

  /** A notice stays until the visitor has had time to read it and has then moved on. */
  function noteFrame(/** @type {Frame} */ frame, movedOn) {
    if (frame.notices.length) shownAt = performance.now();
    if (frame.notices.length || (movedOn && performance.now() - shownAt > MILLISECONDS_TO_READ_A_NOTICE))
      notify(frame.notices);
  }

  for (const button of [find("button", box), find("#reset", root)]) button.addEventListener("click", () => notify([]));
  return { notify, noteFrame };
}
