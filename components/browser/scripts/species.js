// The rows for a third and a fourth species. Together they are the one parameter `species`.

import { copyOf, find, findAll, show } from "pmdft/dom";

const fieldsOf = (parent) => findAll("select, input", parent);

/** @param {Board} board */
export function species({ root, server }) {
  const list = find("#species", root);
  const adders = findAll("[data-species]", root);
  const entryOf = (row) => fieldsOf(row).map((field) => field.value.replace(",", "."));
  const entries = () => findAll("fieldset", list).map((row) => entryOf(row).join(":"));
  const send = (chosen) => server.change("species", chosen.join(","));

  function row(n) {
    const made = copyOf("#species-row", root);
    for (const field of fieldsOf(made)) field.ariaLabel = `Species ${n + 3} ${field.dataset.label}`;
    find("button", made).ariaLabel = `Remove species ${n + 3}`;
    find("button", made).onclick = () => {
      send(entries().filter((_, other) => other !== n));
      adders[0].disabled = false;
      adders[0].focus();
    };
    return made;
  }

  list.addEventListener("change", () => send(entries()));
  for (const adder of adders) adder.addEventListener("click", () => send([...entries(), adder.dataset.species]));

  let edited = null; // the box whose text has not been entered yet
  list.addEventListener("input", ({ target }) => (edited = target));
  for (const event of ["change", "focusout"]) list.addEventListener(event, () => (edited = null));

  return (/** @type {Frame} */ { state, free }) => {
    if (server.isUndrawn("species")) return;
    const chosen = state.species.split(",").filter(Boolean);
    show(list, chosen.length, () => chosen.map((_, n) => row(n)));
    const values = chosen.flatMap((entry) => entry.split(":"));
    for (const [n, field] of fieldsOf(list).entries()) if (field !== edited) field.value = values[n];
    for (const field of fieldsOf(list)) field.disabled = Boolean(free);
    for (const [n, name] of findAll("legend", list).entries())
      show(name, `${chosen[n].startsWith("0:") ? "Solvent" : "Added ion"} (species ${n + 3})`);
    for (const adder of adders) adder.disabled = chosen.length >= Number(list.dataset.most);
  };
}
