// The words and numbers around the plots: legend, explanation, table, progress and notices.

import { toggleHidden } from "pmdft/adjustments";
import { button, element, find, findAll, on, show } from "pmdft/dom";
import { formulas } from "pmdft/formula";

const MILLISECONDS_TO_READ_A_NOTICE = 6000;
const LONGEST_LINE = 22; // letters, in a cell
const ROWS_OF_EVIDENCE = 4; // the table's rows that a small screen has room for beside a lesson
const MARKERS = {
  circle: "M13.5 7a3.5 3.5 0 1 0 7 0a3.5 3.5 0 1 0-7 0",
  square: "M13 3h8v8h-8z",
  diamond: "M17 1l4.5 6L17 13l-4.5-6z",
  triangle: "M17 2.5l4.5 8h-9z",
};

/** A short piece of a curve, or its marker. */
function sample(/** @type {Key} */ key, look) {
  const [svg, path] = ["svg", "path"].map((tag) => document.createElementNS("http://www.w3.org/2000/svg", tag));
  svg.setAttribute("viewBox", key.marker ? "10 0 14 14" : "0 0 26 14");
  svg.ariaHidden = "true";
  path.setAttribute("d", MARKERS[key.marker] ?? "M0 7h26");
  Object.assign(path.style, {
    fill: "none",
    stroke: look.themed(key.color),
    strokeWidth: key.marker ? 1.3 : key.width,
    strokeDasharray: key.dash.join(" "),
    opacity: key.opacity,
  });
  svg.append(path);
  return svg;
}

function unpinButton(/** @type {Board} */ { root, server }, /** @type {Key} */ { pin, text }) {
  const unpin = () => (server.command("unpin", pin), find("#pin", root).focus({ preventScroll: true }));
  return button("×", unpin, { class: "unpin", "aria-label": `Remove the pin ${text}`, title: "Remove this pin" });
}

/** Each entry hides and shows its curves, and a pin's has a button that removes it. */
function drawLegend(/** @type {Board} */ board, /** @type {Frame} */ { legend, state }) {
  const { root, server, look } = board;
  function entry(/** @type {Key} */ key) {
    const drawn = !state.hide.split(",").includes(key.id);
    const title = drawn ? "Hide these curves" : "Show these curves";
    const onclick = () => toggleHidden(server, key.id);
    const attributes = { id: `key-${key.id}`, "aria-pressed": String(drawn), title, onclick };
    const toggle = element("button", attributes, sample(key, look), key.text);
    return element("li", {}, toggle, key.pin && unpinButton(board, key));
  }
  show(find("#legend", root), [legend, state.hide, look.key], () => legend.map(entry));
}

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
  const toggle = () => board.server.change("table", hasAll ? "few" : "all");
  const attributes = { id: "more-columns", title: "Which of the table's columns show" };
  const more = usual < places.length && button(hasAll ? "Fewer columns" : "All columns", toggle, attributes);
  const sheet = element("div", { id: "sheet", tabindex: 0, role: "group", "aria-label": "Table" });
  sheet.append(element("table", {}, head, body));
  return [sheet, (remark || more) && element("p", { class: "help" }, remark, more)];
}

/** The last row that a lesson's answer may quote: the present state's, or the pin's if there are few rows. */
export function lastRowOfEvidence(root) {
  return findAll("#numbers tbody tr", root).findLast((row, n) => n < ROWS_OF_EVIDENCE || !row.matches(".pinned"));
}

/** If only the numbers have changed, only their cells are written, which spares a frame in motion much painting. */
function drawTable(/** @type {Board} */ board, /** @type {Frame} */ { numbers, lesson, state }) {
  const target = find("#numbers", board.root);
  const chosen = chosenColumns(numbers.columns, lesson?.columns ?? [], state.table === "all");
  const rows = numbers.rows.map(([name, ...cells]) => [name, cells.map(isLong)]);
  let before = 0;
  show(target, [{ ...numbers, rows }, chosen, board.look.key], () => {
    before = target.dataset.columns === String(chosen.shown) ? find("#sheet", target)?.scrollLeft : 0;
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

export function drawReadouts(/** @type {Board} */ board, /** @type {Frame} */ frame) {
  const { root } = board;
  if (!root.toggleAttribute("data-unread", frame.unfinished.includes("readouts"))) {
    show(find("#regime", root), frame.explanation);
    show(find("#warning", root), frame.warning);
    drawTable(board, frame);
  }
  drawLegend(board, frame);
  find("#progress", root).hidden = frame.progress === null;
  find("#progress progress", root).value = frame.progress ?? 1;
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

  for (const each of [find("button", box), find("#reset", root)]) on(each, "click", () => notify([]));
  return { notify, noteFrame };
}
