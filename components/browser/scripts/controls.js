// Ties each named control to the parameter of that name, and shows Python's state on them.

import { find, findAll, show } from "pmdft/dom";

function sliderValue(slider) {
  const value = "log" in slider.dataset ? Number((10 ** slider.value).toPrecision(3)) : Number(slider.value);
  return value > slider.dataset.noneAbove ? "" : value;
}

const readable = (value) => (value === "" ? "none" : String(Number(Number(value).toPrecision(5))));
const isOneOfSeveral = (control) => control.type === "checkbox" && control.hasAttribute("value");

function display(control, value) {
  if (isOneOfSeveral(control)) control.checked = value.split(",").includes(control.value);
  else if (control.type === "checkbox") control.checked = value === "true";
  else if (control.type === "radio") control.checked = control.value === value;
  else if (control.type === "range") {
    if (value === "") control.value = control.max;
    else control.value = "log" in control.dataset ? Math.log10(value) : value;
    control.ariaValueText = value === "" ? "none" : `${readable(value)} ${control.dataset.unit}`;
    control.style.setProperty("--filled", (control.value - control.min) / (control.max - control.min));
  } else control.value = control.type === "text" ? readable(value) : value;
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
  let held = null; // the slider under the pointer
  let gesture = null; // one drag, or one press of a key however long

  const movingWith = (name) => (state.linked === "true" && name.startsWith("d_") ? ["d_plus", "d_minus"] : [name]);

  function entered(control) {
    if (!isOneOfSeveral(control)) return control.type === "checkbox" ? control.checked : control.value;
    return String(findAll(`[name=${control.name}]:checked`, root).map((tick) => tick.value));
  }

  function slide(slider) {
    const value = sliderValue(slider);
    for (const control of all.filter(({ name }) => movingWith(slider.name).includes(name))) {
      typing.delete(control);
      display(control, value);
    }
    server.slide(slider.name, value, slider === held || !server.isAnswered, gesture);
  }

  for (const control of all) {
    if (control.type === "range") {
      control.addEventListener("input", () => slide(control));
      control.addEventListener("pointerdown", () => ([held, gesture] = [control, Symbol()]));
      control.addEventListener("keydown", ({ repeat }) => repeat || (gesture = Symbol()));
      control.addEventListener("keyup", () => (gesture = held && gesture));
      control.addEventListener("blur", () => (held = held === control ? null : held));
      control.addEventListener("change", () => {
        if (control === held) server.slide(control.name, sliderValue(control), false, gesture);
        if (held) [held, gesture] = [null, null];
      });
      continue;
    }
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

  // A control that has moved on since the request keeps its own value.
  return (/** @type {Frame} */ frame) => {
    const curved = frame.state.shape !== "plane";
    if (curved !== ((state.shape ?? "plane") !== "plane")) {
      reword(root, curved);
      find("#shape", root).open ||= curved;
    }
    state = frame.state;
    const values = { ...state, permittivity: frame.permittivity };
    for (const control of all) {
      if (!typing.has(control) && !movingWith(control.name).some(server.isUnconfirmed))
        display(control, values[control.name]);
      control.disabled = state[control.closest("[data-ignored-if]")?.dataset.ignoredIf] === "true";
    }
    for (const tab of tabs) tab.ariaSelected = tab.dataset.tab === state.tab;
    for (const part of findAll("[data-only-on], [data-only-for]", root)) {
      const { onlyOn = state.tab, onlyFor } = part.dataset;
      part.hidden = onlyOn !== state.tab || onlyFor === (curved ? "plates" : "curved");
    }
    preset.value = frame.preset?.label ?? "";
    show(find("#preset-note", root), frame.preset?.note ?? "");
    show(find("#under-more", root), frame.under_more);
    present.ariaPressed = state.presentation;
  };
}
