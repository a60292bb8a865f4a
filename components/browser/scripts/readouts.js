// The words and numbers around the plots: explanation, table, progress and notices.

import { element, find, findAll, show, typeset } from "pmdft/dom";
import { sample, unpinButton } from "pmdft/legend";

const LONGEST_LINE = 22; // letters, in a cell
const MILLISECONDS_TO_READ_A_NOTICE = 6000;

const isLong = (text) => text.length > LONGEST_LINE;

function table(/** @type {Board} */ board, { columns, rows, note, pins }) {
  if (!rows.length) return [];
  const heading = ({ heading, help }) => element("th", { scope: "col", title: help }, ...typeset(heading));
  const line = (name, cells) => {
    const spanning = cells.length < columns.length - 1 && { colspan: columns.length - cells.length, class: "problem" };
    const cell = (text, n) =>
      element("td", (n === cells.length - 1 && spanning) || { class: isLong(text) && "long" }, text);
    return element("tr", {}, element("th", { scope: "row" }, ...name), ...cells.map(cell));
  };
  const pinned = ({ key, rows }) =>
    rows.map(([name, ...cells], n) =>
      line(
        [sample(key, board.look), [name, key.text].filter(Boolean).join(", "), !n && unpinButton(board, key)],
        cells,
      ),
    );
  const head = element("thead", {}, element("tr", {}, ...columns.map(heading)));
  const body = element("tbody", {}, ...rows.map(([name, ...cells]) => line([name], cells)), ...pins.flatMap(pinned));
  return [element("table", {}, head, body), note && element("p", { class: "help" }, note)];
}

/** If only the numbers have changed, only their cells are written, which spares a frame in motion much painting. */
function drawTable(/** @type {Board} */ board, numbers) {
  const target = find("#numbers", board.root);
  const rows = numbers.rows.map(([name, ...cells]) => [name, cells.map(isLong)]);
  show(target, [{ ...numbers, rows }, board.look.key], () => table(board, numbers));
  const texts = numbers.rows.flatMap(([, ...cells]) => cells);
  const cells = findAll("td", target);
  for (const [n, text] of texts.entries()) if (cells[n].textContent !== text) cells[n].textContent = text;
}

export function drawReadouts(/** @type {Board} */ board, /** @type {Frame} */ frame) {
  const { root } = board;
  const { explanation, warning, numbers, progress } = frame;
  if (!root.toggleAttribute("data-unread", frame.unfinished.includes("readouts"))) {
    show(find("#regime", root), explanation);
    show(find("#warning", root), warning);
    drawTable(board, numbers);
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
