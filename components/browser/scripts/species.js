// The rows for a third and a fourth species. Together they are the one parameter `species`.

import { element, find, findAll, menu, show } from "pmdft/dom";

const signed = (z) => [z, z > 0 ? `+${z}` : z < 0 ? `−${-z}` : "0"];
const fieldsOf = (parent) => findAll("select, input", parent);

/** @param {Board} board */
export function species({ root, server }) {
  const list = find("#species", root);
  const adders = findAll("[data-species]", root);
  const highest = Number(list.dataset.highestValency);
  const valencies = Array.from({ length: 2 * highest + 1 }, (_, n) => signed(highest - n));
  const entryOf = (row) => fieldsOf(row).map((field) => field.value.replace(",", "."));
  const entries = () => findAll("fieldset", list).map((row) => entryOf(row).join(":"));
  const send = (chosen) => server.change("species", chosen.join(","));

  function row(n) {
    const name = `Species ${n + 3}`;
    const box = (label) => element("input", { "aria-label": `${name} ${label}`, autocomplete: "off" });
    const valency = menu(valencies, 0, { "aria-label": `${name} valency` });
    const remove = () => {
      send(entries().filter((_, other) => other !== n));
      adders[0].disabled = false;
      adders[0].focus();
    };
    return element(
      "fieldset",
      { onchange: () => send(entries()) },
      element("legend", {}, name),
      element("label", { title: "Its charge; 0 is a solvent" }, "Valency", valency),
      element("label", { title: "Its diameter" }, "Size (nm)", box("diameter (nm)")),
      element("label", { title: "Its concentration in the bulk" }, "mol/L", box("concentration (mol/L)")),
      element("button", { "aria-label": `Remove ${name.toLowerCase()}`, title: "Remove it", onclick: remove }, "×"),
    );
  }

  for (const adder of adders) adder.addEventListener("click", () => send([...entries(), adder.dataset.species]));

  let edited = null; // the box whose text has not been entered yet
  list.addEventListener("input", ({ target }) => (edited = target));
  for (const event of ["change", "focusout"]) list.addEventListener(event, () => (edited = null));

  return (/** @type {Frame} */ { state, balance }) => {
    if (server.isUnconfirmed("species")) return;
    const chosen = state.species.split(",").filter(Boolean);
    show(list, chosen.length, () => chosen.map((_, n) => row(n)));
    const values = chosen.flatMap((entry) => entry.split(":"));
    for (const [n, field] of fieldsOf(list).entries()) if (field !== edited) field.value = values[n];
    for (const adder of adders) adder.disabled = chosen.length >= Number(list.dataset.most);
    show(find("#balance", root), balance);
  };
}
