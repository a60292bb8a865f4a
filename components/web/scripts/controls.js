// Ties each named control to the parameter of that name, and shows the server's state on them.

import { change, command, isUnconfirmed } from "pmdft/connection";
import { find, findAll, show } from "pmdft/dom";
import { unzoom } from "pmdft/plots";

const controls = findAll("aside [name], #switches [name]");
const tabs = findAll("[role=tab]");
const [preset, pin, present] = ["#preset", "#pin", "#present"].map((selector) => find(selector));
const typing = new Set(); // boxes whose text has not been entered yet
let state = {};

const sliderValue = (slider) =>
  "log" in slider.dataset ? Number((10 ** slider.value).toPrecision(3)) : Number(slider.value);
const readable = (value) => String(Number(Number(value).toPrecision(7)));

function valueOf(control) {
  if (control.name === "functionals")
    return findAll("[name=functionals]:checked")
      .map((tick) => tick.value)
      .join(",");
  return control.type === "checkbox" ? control.checked : control.value;
}

function display(control, value) {
  if (control.name === "functionals") control.checked = value.split(",").includes(control.value);
  else if (control.type === "checkbox") control.checked = value === "true";
  else if (control.type === "radio") control.checked = control.value === value;
  else if (control.type === "range") {
    control.value = "log" in control.dataset ? Math.log10(value) : value;
    control.ariaValueText = `${readable(value)} ${control.dataset.unit}`;
    control.style.setProperty("--filled", (control.value - control.min) / (control.max - control.min));
  } else if (!typing.has(control)) control.value = control.type === "text" ? readable(value) : value;
}

function slide(slider) {
  const value = sliderValue(slider);
  const names = state.linked === "true" && slider.name.startsWith("d_") ? ["d_plus", "d_minus"] : [slider.name];
  for (const control of controls.filter(({ name }) => names.includes(name))) {
    typing.delete(control);
    display(control, value);
  }
  change(slider.name, value, { dragging: true });
}

for (const control of controls) {
  if (control.type === "range") {
    control.addEventListener("input", () => slide(control));
    continue;
  }
  control.addEventListener("input", () => control.type === "text" && typing.add(control));
  control.addEventListener("blur", () => typing.delete(control));
  control.addEventListener("change", () => {
    typing.delete(control);
    if (control.name === "extent") unzoom();
    change(control.name, valueOf(control));
  });
}

tabs.forEach((tab, n) => {
  tab.addEventListener("click", () => change("tab", tab.dataset.tab));
  tab.addEventListener("keydown", ({ key }) => {
    const step = { ArrowRight: 1, ArrowLeft: -1 }[key];
    if (!step) return;
    const next = tabs.at((n + step) % tabs.length);
    next.focus();
    next.click();
  });
});

preset.addEventListener("change", () => (unzoom(), command("preset", preset.value)));
pin.addEventListener("click", () => command("pin", !state.pinned));
present.addEventListener("click", () => change("presentation", state.presentation !== "true"));
find("#reset").addEventListener("click", () => (unzoom(), command("reset")));

/** A control that has moved on since the request keeps its own value. */
export function drawControls(reply) {
  state = reply.state;
  const values = { ...state, permittivity: reply.permittivity };
  const diametersMoving = state.linked === "true" && ["d_plus", "d_minus"].some(isUnconfirmed);
  for (const control of controls) {
    const moving = isUnconfirmed(control.name) || (diametersMoving && control.name.startsWith("d_"));
    if (!moving) display(control, values[control.name]);
    if (control.name === "offset") control.disabled = state.floating === "true";
  }
  for (const tab of tabs) tab.ariaSelected = tab.dataset.tab === state.tab;
  for (const part of findAll("[data-only-on]")) part.hidden = part.dataset.onlyOn !== state.tab;
  preset.value = reply.preset?.label ?? "";
  show(find("#preset-note"), reply.preset?.note ?? "");
  show(pin, state.pinned ? "Unpin" : "Pin");
  present.ariaPressed = state.presentation;
}
