// Ties each named control to the parameter of that name, and shows Python's state on them.

import { element, find, findAll, show } from "pmdft/dom";
import { dress, moveThumb, movingWith, readable, thumbValue } from "pmdft/sliders";

const isOneOfSeveral = (control) => control.type === "checkbox" && control.hasAttribute("value");

function display(control, value) {
  if (isOneOfSeveral(control)) control.checked = value.split(",").includes(control.value);
  else if (control.type === "checkbox") control.checked = value === "true";
  else if (control.type === "radio") control.checked = control.value === value;
  // Several stops stand for “none”, and the arrow keys must be able to cross them.
  else if (control.type === "range") (String(thumbValue(control)) === value ? dress : moveThumb)(control, value);
  else control.value = control.type === "text" ? readable(value) : value;
}

/** Words the controls for two plates, or for one curved electrode. */
function reword(root, curved) {
  for (const part of findAll("[data-curved], [data-curved-title]", root)) {
    const text = part.matches("input") ? "ariaLabel" : "textContent";
    for (const [property, words] of [
      [text, "curved"],
      ["title", "curvedTitle"],
    ]) {
      if (!(words in part.dataset)) continue;
      part.dataset[`${words}Before`] ??= part[property];
      part[property] = part.dataset[curved ? words : `${words}Before`];
    }
  }
}

/** @param {Board} board */
export function controls({ root, server }) {
  const all = findAll("aside [name], #switches [name]", root);
  const tabs = findAll("[role=tab]", root);
  const [preset, pin, present, reset] = ["#preset", "#pin", "#present", "#reset"].map((id) => find(id, root));
  const typing = new Set(); // boxes whose text has not been entered yet
  let state = {};

  function entered(control) {
    if (!isOneOfSeveral(control)) return control.type === "checkbox" ? control.checked : control.value;
    return String(findAll(`[name=${control.name}]:checked`, root).map((tick) => tick.value));
  }

  for (const control of all.filter(({ type }) => type !== "range")) {
    control.addEventListener("input", () => control.type === "text" && typing.add(control));
    control.addEventListener("blur", () => typing.delete(control));
    control.addEventListener("change", () => {
      typing.delete(control);
      server.change(control.name, entered(control));
    });
  }

  // On iOS a button leaves the focus in a box, whose text would then not count.
  const enterTyped = ({ target }) => target.closest("button") && find("input:not([type]):focus", root)?.blur();
  root.addEventListener("click", enterTyped, { capture: true });
  root.addEventListener("arrival", () => typing.clear());

  tabs.forEach((tab, n) => {
    tab.addEventListener("click", () => server.change("tab", tab.dataset.tab));
    tab.addEventListener("keydown", ({ key }) => {
      const step = { ArrowRight: 1, ArrowLeft: -1 }[key];
      if (!step) return;
      const next = tabs.at((n + step) % tabs.length);
      next.focus();
      next.click();
    });
  });

  preset.addEventListener("change", () => server.command("preset", preset.value));
  pin.addEventListener("click", () => server.command("pin"));
  present.addEventListener("click", () => server.change("presentation", state.presentation !== "true"));
  reset.addEventListener("click", () => server.command("reset"));

  const boxes = new Map(all.filter(({ type }) => type === "text").map((box) => [box.name, box]));

  function showBoxes(names, value) {
    for (const box of names.map((name) => boxes.get(name)))
      if (!typing.has(box) && box.value !== readable(value)) display(box, value);
  }

  /** Shows what a slider in motion changes. The boxes of these `names` follow the curves, not the thumb. */
  function showPassing(/** @type {Frame} */ frame, names) {
    for (const name of names) showBoxes([name], frame.state[name]);
    if (!server.isUndrawn("permittivity")) showBoxes(["permittivity"], frame.permittivity);
    if (preset.value !== (frame.preset?.label ?? "")) preset.value = frame.preset?.label ?? "";
    show(find("#preset-note", root), frame.preset?.note ?? "");
    show(find("#under-more", root), frame.under_more);
    show(find("#balance", root), frame.balance);
  }

  function ownTick([name, help]) {
    const onchange = ({ target }) => server.change("functionals", entered(target));
    const box = element("input", { type: "checkbox", name: "functionals", value: name, onchange });
    const parts = [element("label", {}, box, ` ${name}`), element("span", { class: "help" }, help)];
    return element("div", { class: "tick" }, ...parts);
  }

  // A control that has moved on since the request keeps its own value.
  function showResting(/** @type {Frame} */ frame) {
    const curved = frame.state.shape !== "plane";
    if (curved !== ((state.shape ?? "plane") !== "plane")) {
      reword(root, curved);
      find("#shape", root).open ||= curved;
    }
    state = frame.state;
    const values = { ...state, permittivity: frame.permittivity };
    const ownTicks = find("#own-functionals", root);
    show(ownTicks, frame.own_functionals, (each) => each.map(ownTick));
    for (const control of [...all, ...findAll("input", ownTicks)]) {
      if (!typing.has(control) && !movingWith(control.name, state).some(server.isUndrawn))
        display(control, values[control.name]);
      const isIgnored = state[control.closest("[data-ignored-if]")?.dataset.ignoredIf] === "true";
      control.disabled = isIgnored || frame.free?.includes(control.name) === false;
      if (control.type === "range") control.nextElementSibling.disabled = control.disabled;
    }
    for (const tab of tabs) tab.ariaSelected = tab.dataset.tab === state.tab;
    for (const part of findAll("[data-only-on], [data-only-for]", root)) {
      const { onlyOn = state.tab, onlyFor } = part.dataset;
      part.hidden = onlyOn !== state.tab || onlyFor === (curved ? "plates" : "curved");
    }
    present.ariaPressed = state.presentation;
  }

  return { showResting, showPassing, showBoxes };
}
