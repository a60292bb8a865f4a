// The table under the plots, with the few columns that matter, or all of them.

import { element, find, findAll, show } from "pmdft/dom";
import { formulas } from "pmdft/formula";
import { sample, unpinButton } from "pmdft/legend";

const LONGEST_LINE = 22; // letters, in a cell
const ROWS_OF_EVIDENCE = 4; // for which a small screen leaves room beside a lesson

const isLong = (text) => text.length > LONGEST_LINE;

/** The places of the columns that show, in their order: those that a lesson's step names, or else the usual ones. */
function chosenColumns(columns, named, all) {
  const rank = ({ id, rank }) => (named.includes(id) ? named.indexOf(id) - named.length : (rank ?? 1));
  const places = [...columns.keys()].slice(1).sort((one, other) => rank(columns[one]) - rank(columns[other]));
  const isNamed = (n) => named.includes(columns[n].id);
  const isUsual = (n) =>
    places.some(isNamed) ? isNamed(n) || columns[n].id === "deviation" : columns[n].rank !== null;
  return { places, usual: places.filter(isUsual).length, shown: all ? places : places.filter(isUsual) };
}

function table(/** @type {Board} */ board, { columns, rows, note, pins }, { places, usual, shown }) {
  if (!rows.length) return [];
  const heading = (n) => {
    const attributes = { scope: "col", title: columns[n].help, hidden: n > 0 && !shown.includes(n) };
    return element("th", attributes, ...formulas(columns[n].heading));
  };
  const line = (row, name, attributes) => {
    const cell = (n) => element("td", { class: isLong(row[n]) && "long", hidden: !shown.includes(n) }, row[n]);
    const sentence = () => element("td", { colspan: shown.length, class: "problem" }, row[1]);
    const cells = row.length < columns.length ? [sentence()] : places.map(cell);
    return element("tr", attributes, element("th", { scope: "row" }, ...name), ...cells);
  };
  const pinned = ({ key, rows }) =>
    rows.map((row, n) => {
      const name = [...new Set([row[0], key.text])].filter(Boolean).join(", ");
      return line(row, [sample(key, board.look), name, !n && unpinButton(board, key)], { class: "pinned" });
    });
  const head = element("thead", {}, element("tr", {}, ...[0, ...places].map(heading)));
  const body = element("tbody", {}, ...rows.map((row) => line(row, [row[0]], {})), ...pins.flatMap(pinned));
  const hasAll = shown.length > usual;
  // The note is about the ranking or the usual columns, which a lesson may leave out.
  const isNoted =
    shown.some((n) => columns[n].rank === 0) || places.every((n) => !columns[n].rank || shown.includes(n));
  const remark = isNoted && note && `${note} `;
  const onclick = () => board.server.change("table", hasAll ? "few" : "all");
  const more = { id: "more-columns", title: "Which of the table's columns show", onclick };
  const button = usual < places.length && element("button", more, hasAll ? "Fewer columns" : "All columns");
  return [
    element(
      "div",
      { id: "sheet", tabindex: 0, role: "group", "aria-label": "Table" },
      element("table", {}, head, body),
    ),
    (remark || button) && element("p", { class: "help" }, remark, button),
  ];
}

/** The last row that a lesson's answer may quote: the present state's, or the pin's if there are few rows. */
export function lastRowOfEvidence(root) {
  return findAll("#numbers tbody tr", root).findLast((row, n) => n < ROWS_OF_EVIDENCE || !row.matches(".pinned"));
}

/** If only the numbers have changed, only their cells are written, which spares a frame in motion much painting. */
export function drawTable(/** @type {Board} */ board, /** @type {Frame} */ { numbers, lesson, state }) {
  const target = find("#numbers", board.root);
  const chosen = chosenColumns(numbers.columns, lesson?.columns ?? [], state.table === "all");
  const rows = numbers.rows.map(([name, ...cells]) => [name, cells.map(isLong)]);
  const scrolled = () => find("#sheet", target)?.scrollLeft ?? 0;
  let before = 0;
  show(target, [{ ...numbers, rows }, chosen, board.look.key], () => {
    before = target.dataset.columns === String(chosen.shown) ? scrolled() : 0;
    target.dataset.columns = String(chosen.shown);
    const count = numbers.rows.length + numbers.pins.flatMap((pin) => pin.rows).length;
    board.root.style.setProperty("--rows", String(Math.min(count, ROWS_OF_EVIDENCE)));
    return table(board, numbers, chosen);
  });
  if (before) find("#sheet", target)?.scrollTo({ left: before });
  const isShort = (row) => row.length < numbers.columns.length;
  const texts = numbers.rows.flatMap((row) => (isShort(row) ? row[1] : chosen.places.map((n) => row[n])));
  const cells = findAll("td", target);
  for (const [n, text] of texts.entries()) if (cells[n].textContent !== text) cells[n].textContent = text;
}
