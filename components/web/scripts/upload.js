// The visitor's own table: getting it to the server, and picking its columns and units.

import { command, offer } from "pmdft/connection";
import { constants, element, find, menu, show } from "pmdft/dom";
import { notify } from "pmdft/readouts";

const SERIES_LABELS = { "++": "cation–cation", "+-": "cation–anion", "--": "anion–anion" };

const panel = find("#upload");
const chooser = find("#file");
const status = find("#upload-status");

function open() {
  panel.hidden = false;
  panel.scrollIntoView({ block: "nearest" });
}

/** Empty if the file cannot be read, which the server then reports. */
function base64Of(blob) {
  const reader = new FileReader();
  reader.readAsDataURL(blob);
  return new Promise((resolve) => (reader.onloadend = () => resolve(reader.result?.split(";base64,")[1] ?? "")));
}

let sending = null;

function showSending(file, stage) {
  sending = file;
  status.textContent = file ? `${file.name}: ${stage}` : "";
}

function send(file) {
  if (!file) return;
  open();
  if (file.size > constants.maxBytes) {
    return notify([`${file.name} is larger than ${constants.maxBytes / 1e6} MB, which is the most allowed`]);
  }
  const read = (start, end) => {
    const stage = end < file.size ? `sending, ${Math.round((100 * start) / file.size)} %` : "reading…";
    if (sending === file) showSending(file, stage);
    return base64Of(file.slice(start, end));
  };
  showSending(file, "waiting for its turn…");
  offer(file, read, () => sending === file && showSending(null));
}

function remove() {
  showSending(null);
  command("upload");
  chooser.focus();
}

find("#open-upload").addEventListener("click", () => (open(), chooser.focus()));
find("#close-upload").addEventListener("click", () => ((panel.hidden = true), find("#open-upload").focus()));
find("#reset").addEventListener("click", () => ((panel.hidden = true), showSending(null)));
chooser.addEventListener("change", () => {
  send(chooser.files[0]);
  chooser.value = ""; // so that the same file can be chosen again, once mended
});

const carriesFile = (event) => event.dataTransfer?.types.includes("Files");
document.addEventListener("dragover", (event) => carriesFile(event) && event.preventDefault());
document.addEventListener("drop", (event) => {
  if (!carriesFile(event)) return;
  event.preventDefault();
  send(event.dataTransfer.files[0]);
});

function pick(series) {
  const value = (name) => find(`#pick-${name}`).value;
  const y = series.map((_, n) => (value(`y${n}`) === "" ? null : Number(value(`y${n}`))));
  const named = Object.fromEntries(["kind", "x", "x_unit", "y_unit", "shift"].map((name) => [name, value(name)]));
  command("pick", { ...named, y });
}

function picker({ name, rows, columns, kinds, x_name, series, x_units, y_units, selection, problem }) {
  const onchange = () => pick(series);
  const field = (label, title, control) =>
    element("div", { class: "menu", title }, element("label", { for: control.id }, label), control);
  const choice = (id, options, chosen) => menu(options, chosen ?? "", { id: `pick-${id}`, onchange });
  const columnOptions = columns.map((text, n) => [n, text]);
  const columnOf = (each, n) =>
    field(
      `Column of ${SERIES_LABELS[each] ?? each}`,
      "Which column holds it",
      choice(`y${n}`, [["", "none"], ...columnOptions], selection.y[n]),
    );
  return [
    element("p", { class: "file-name" }, element("b", {}, name), `: ${rows} rows`),
    field("Kind of data", "What the table holds", choice("kind", Object.entries(kinds), selection.kind)),
    field(`Column of ${x_name}`, "The horizontal axis", choice("x", columnOptions, selection.x)),
    field(`Unit of ${x_name}`, "As it stands in the file", choice("x_unit", Object.entries(x_units), selection.x_unit)),
    ...series.map(columnOf),
    field(
      "Unit of the values",
      "As they stand in the file",
      choice("y_unit", Object.entries(y_units), selection.y_unit),
    ),
    field(
      `Shift (${Object.values(x_units)[0]})`,
      "Added to the horizontal axis, for data with another origin",
      element("input", { id: "pick-shift", value: selection.shift, autocomplete: "off", onchange }),
    ),
    problem && element("p", { class: "problem", role: "alert" }, problem),
    element("button", { title: "Take the data off the plots", onclick: remove }, "Remove the data"),
  ];
}

export function drawUpload({ upload }) {
  panel.classList.toggle("filled", Boolean(upload));
  show(find("#picker"), upload, () => (upload ? picker(upload) : []));
}
