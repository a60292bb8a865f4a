// The rows for a third and a fourth species. Together they are the one parameter `species`.

import { change, isUnconfirmed } from "pmdft/connection";
import { constants, element, find, findAll, menu, show } from "pmdft/dom";

const VALENCIES = [3, 2, 1, 0, -1, -2, -3].map((z) => [z, z > 0 ? `+${z}` : z < 0 ? `−${-z}` : "0"]);
const NEW_SPECIES = { "#add-ion": "2:0.3:0.1", "#add-solvent": "0:0.3:10" };

const list = find("#species");

const entryOf = (row) =>
  findAll("select, input", row)
    .map((field) => field.value.replace(",", "."))
    .join(":");
const entries = () => findAll("fieldset", list).map(entryOf);
const send = (chosen) => change("species", chosen.join(","));

function row(n) {
  const name = `Species ${n + 3}`;
  const box = (label) => element("input", { "aria-label": `${name} ${label}`, autocomplete: "off" });
  const remove = () => {
    send(entries().filter((_, other) => other !== n));
    find("#add-ion").disabled = false;
    find("#add-ion").focus();
  };
  return element(
    "fieldset",
    { onchange: () => send(entries()) },
    element("legend", {}, name),
    element(
      "label",
      { title: "Its charge; 0 is a solvent" },
      "Valency",
      menu(VALENCIES, 0, { "aria-label": `${name} valency` }),
    ),
    element("label", { title: "Its diameter" }, "Size (nm)", box("diameter (nm)")),
    element("label", { title: "Its concentration in the bulk" }, "mol/L", box("concentration (mol/L)")),
    element("button", { "aria-label": `Remove ${name.toLowerCase()}`, title: "Remove it", onclick: remove }, "×"),
  );
}

for (const [button, entry] of Object.entries(NEW_SPECIES))
  find(button).addEventListener("click", () => send([...entries(), entry]));

let edited = null; // the box whose text has not been entered yet
list.addEventListener("input", ({ target }) => (edited = target));
for (const event of ["change", "focusout"]) list.addEventListener(event, () => (edited = null));

export function drawSpecies({ state, balance }) {
  if (isUnconfirmed("species")) return;
  const species = state.species.split(",").filter(Boolean);
  show(list, species.length, () => species.map((_, n) => row(n)));
  const values = species.flatMap((entry) => entry.split(":"));
  findAll("select, input", list).forEach((field, n) => field === edited || (field.value = values[n]));
  for (const button in NEW_SPECIES) find(button).disabled = species.length >= constants.maxExtraSpecies;
  show(find("#balance"), balance);
}
