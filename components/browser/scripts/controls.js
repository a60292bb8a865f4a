// Ties each named control to the parameter of that name, and shows Python's state on them.

import { find, findAll, show } from "pmdft/dom";
import { moveThumb, movingWith, readable } from "pmdft/sliders";

const isOneOfSeveral = (control) => control.type === "checkbox" && control.hasAttribute("value");

function display(control, value) {
  if (isOneOfSeveral(control)) control.checked = value.split(",").includes(control.value);
  else if (control.type === "checkbox") control.checked = value === "true";
  else if (control.type === "radio") control.checked = control.value === value;
  else if (control.type === "range") moveThumb(control, value);
  else control.value = control.type === "text" ? readable(value) : value;
}

/** The words for two plates, or for one curved electrode. */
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

  function showAround(/** @type {Frame} */ frame) {
    if (preset.value !== (frame.preset?.label ?? "")) preset.value = frame.preset?.label ?? "";
    show(find("#preset-note", root), frame.preset?.note ?? "");
    show(find("#under-more", root), frame.under_more);
  }

  /** The boxes of a slider in motion belong to the curves, and its thumb to the hand. */
  function showPassing(/** @type {Frame} */ frame) {
    const values = { ...frame.state, permittivity: frame.permittivity };
    for (const box of all.filter(
      ({ type, name }) => type === "text" && [...frame.passing, "permittivity"].includes(name),
    ))
      if (!typing.has(box) && box.value !== readable(values[box.name])) display(box, values[box.name]);
    showAround(frame);
  }

  // A control that has moved on since the request keeps its own value.
  return (/** @type {Frame} */ frame) => {
    if (frame.passing) return showPassing(frame);
    const curved = frame.state.shape !== "plane";
    if (curved !== ((state.shape ?? "plane") !== "plane")) {
      reword(root, curved);
      find("#shape", root).open ||= curved;
    }
    state = frame.state;
    const values = { ...state, permittivity: frame.permittivity };
    for (const control of all) {
      if (!typing.has(control) && !movingWith(control.name, state).some(server.isUnconfirmed))
        display(control, values[control.name]);
      control.disabled = state[control.closest("[data-ignored-if]")?.dataset.ignoredIf] === "true";
      if (control.type !== "range") continue;
      const play = control.nextElementSibling;
      Object.assign(play, { disabled: control.disabled, ariaPressed: state.play === control.name });
    }
    for (const tab of tabs) tab.ariaSelected = tab.dataset.tab === state.tab;
    for (const part of findAll("[data-only-on], [data-only-for]", root)) {
      const { onlyOn = state.tab, onlyFor } = part.dataset;
      part.hidden = onlyOn !== state.tab || onlyFor === (curved ? "plates" : "curved");
    }
    showAround(frame);
    present.ariaPressed = state.presentation;
  };
}
