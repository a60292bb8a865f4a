// How the visitor's file was read, the controls that read it otherwise, and the buttons that fit it.

import { element } from "pmdft/dom";

const field = (label, control) =>
  element("div", { class: "menu" }, element("label", { for: control.id }, label), control);

function menu(id, options, chosen, onchange) {
  const option = ([value, text]) => element("option", { value, selected: value === (chosen ?? "") }, text);
  return element("select", { id: `pick-${id}`, onchange }, ...options.map(option));
}

function preview(columns) {
  const row = ([name, role, values, used]) =>
    element(
      "li",
      { class: used ? "used" : "unused" },
      element("b", {}, name),
      ` → ${role}`,
      element("small", {}, values),
    );
  return element("ul", { id: "preview", "aria-label": "The columns, as they were read" }, ...columns.map(row));
}

const remarks = (id, texts) =>
  texts.length && element("ul", { id, role: "status" }, ...texts.map((text) => element("li", {}, text)));

function choices(form, server) {
  const pick = (name) => (event) => server.command("pick", { [name]: event.target.value });
  const columnMenus = form.axes.map(([, chosen], n) =>
    menu(n ? `y${n - 1}` : "x", [["", "none"], ...form.columns.entries()], chosen, () =>
      server.command("pick", { columns: columnMenus.map(({ value }) => (value === "" ? null : Number(value))) }),
    ),
  );
  const amount = ([name, label, value]) =>
    field(label, element("input", { id: `pick-${name}`, value, autocomplete: "off", onchange: pick(name) }));
  const kinds = [["", form.kind ? "as the file says" : "choose one"], ...Object.entries(form.kinds)];
  return [
    field("Kind of data", menu("kind", kinds, form.kind, pick("kind"))),
    form.sets.length && field("Set", menu("set", form.sets, form.set, pick("set"))),
    ...columnMenus.map((each, n) => field(`Column of ${form.axes[n][0]}`, each)),
    ...(form.units ?? []).map(([name, label, units, chosen]) => field(label, menu(name, units, chosen, pick(name)))),
    ...(form.amounts ?? []).map(amount),
  ];
}

function fits({ can_fit, can_predict, predicting }, server) {
  const button = (id, title, text, value) =>
    element("button", { id, title, onclick: () => server.command(id, value) }, text);
  const grahame = "Take the inner layer from this curve, and predict other concentrations with it";
  return [
    can_fit &&
      button("fit", "Find the Stern capacitance and the point of zero charge", "Fit Stern layer and zero charge"),
    can_predict && !predicting && button("grahame", grahame, "Use Grahame's method", true),
    predicting && button("grahame", "Return to the theory's own curves", "Stop Grahame's method", false),
  ];
}

export const picker = (form, server, remove) => [
  element("p", { class: "file-name" }, element("b", {}, form.name), `: ${form.rows} rows`),
  form.problem && element("p", { class: "problem", role: "alert" }, form.problem),
  remarks("assumed", form.assumed),
  preview(form.preview),
  ...fits(form, server),
  remarks("outcome", form.outcome),
  ...choices(form, server),
  element("button", { title: "Take the data off the plots", onclick: remove }, "Remove the data"),
];
