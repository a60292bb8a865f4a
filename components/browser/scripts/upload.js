// The visitor's own table: getting it to the server, and picking its columns and units.

import constants from "pmdft/constants";
import { bringIntoView, element, find, show } from "pmdft/dom";

const SERIES_LABELS = { "++": "cation–cation", "+-": "cation–anion", "--": "anion–anion" };

function picker(form, pick, remove) {
  const { name, rows, columns, kinds, x_name, series, x_units, y_units, selection, problem } = form;
  const onchange = () => pick(series);
  const field = (label, title, control) =>
    element("div", { class: "menu", title }, element("label", { for: control.id }, label), control);
  const choice = (id, options, chosen) => {
    const option = ([value, text]) => element("option", { value, selected: value === (chosen ?? "") }, text);
    return element("select", { id: `pick-${id}`, onchange }, ...options.map(option));
  };
  const columnOptions = columns.map((text, n) => [n, text]);
  const columnOf = (each, n) => {
    const chooser = choice(`y${n}`, [["", "none"], ...columnOptions], selection.y[n]);
    return field(`Column of ${SERIES_LABELS[each] ?? each}`, "Which column holds it", chooser);
  };
  const unit = (id, units) => choice(id, Object.entries(units), selection[id]);
  const shift = element("input", { id: "pick-shift", value: selection.shift, autocomplete: "off", onchange });
  return [
    element("p", { class: "file-name" }, element("b", {}, name), `: ${rows} rows`),
    field("Kind of data", "What the table holds", choice("kind", Object.entries(kinds), selection.kind)),
    field(`Column of ${x_name}`, "The horizontal axis", choice("x", columnOptions, selection.x)),
    field(`Unit of ${x_name}`, "As it stands in the file", unit("x_unit", x_units)),
    ...series.map(columnOf),
    field("Unit of the values", "As they stand in the file", unit("y_unit", y_units)),
    field(`Shift (${Object.values(x_units)[0]})`, "Added to the horizontal axis, for data with another origin", shift),
    problem && element("p", { class: "problem", role: "alert" }, problem),
    element("button", { title: "Take the data off the plots", onclick: remove }, "Remove the data"),
  ];
}

/** @param {Board} board */
export function upload({ root, server, notify }) {
  const [panel, chooser, opener] = ["#upload", "#file", "#open-upload"].map((id) => find(id, root));
  let sending = null;

  function open() {
    panel.hidden = false;
    bringIntoView(panel);
  }

  function showSending(file, stage) {
    sending = file;
    find("#upload-status", root).textContent = file ? `${file.name}: ${stage}` : "";
  }

  function send(file) {
    if (!file) return;
    open();
    if (file.size > constants.maxBytes)
      return notify([`${file.name} is larger than ${constants.maxBytes / 1e6} MB, which is the most allowed`]);
    const read = (start, end) => {
      const stage = end < file.size ? `sending, ${Math.round((100 * start) / file.size)} %` : "reading…";
      if (sending === file) showSending(file, stage);
      const piece = file.slice(start, end).arrayBuffer();
      return piece.catch(() => new ArrayBuffer(0)); // which Python reports
    };
    showSending(file, "waiting for its turn…");
    server.offer(file, read, () => sending === file && showSending(null));
  }

  function remove() {
    showSending(null);
    server.command("upload");
    chooser.focus();
  }

  function pick(series) {
    const value = (name) => find(`#pick-${name}`, root).value;
    const y = series.map((_, n) => (value(`y${n}`) === "" ? null : Number(value(`y${n}`))));
    const named = Object.fromEntries(["kind", "x", "x_unit", "y_unit", "shift"].map((name) => [name, value(name)]));
    server.command("pick", { ...named, y });
  }

  opener.addEventListener("click", () => (open(), chooser.focus()));
  find("#close-upload", root).addEventListener("click", () => ((panel.hidden = true), opener.focus()));
  find("#reset", root).addEventListener("click", () => ((panel.hidden = true), showSending(null)));
  chooser.addEventListener("change", () => {
    send(chooser.files[0]);
    chooser.value = ""; // so that the same file can be chosen again, once mended
  });

  for (const kind of ["dragover", "drop"]) {
    root.addEventListener(kind, (/** @type {DragEvent} */ event) => {
      if (!event.dataTransfer?.types.includes("Files")) return;
      event.preventDefault();
      event.stopPropagation(); // a notebook would take the file too
      if (kind === "drop") send(event.dataTransfer.files[0]);
    });
  }

  return (/** @type {Frame} */ { upload: form }) => {
    panel.classList.toggle("filled", Boolean(form));
    show(find("#picker", root), form, () => (form ? picker(form, pick, remove) : []));
  };
}
