// The theme and the presentation mode, for the page and for what is drawn on canvases.

import { constants } from "pmdft/dom";

const root = document.documentElement;
const systemDark = matchMedia("(prefers-color-scheme: dark)");
export const phone = matchMedia("(max-width: 760px)");

export const look = { key: "" };
let chosen = { theme: new URLSearchParams(location.search).get("theme") };

export const themed = (color) => (look.dark && constants.onDark[color]) || color;

/** Whether anything changed. */
export function applyLook(state = chosen) {
  chosen = state;
  const dark = state.theme === "dark" || (state.theme !== "light" && systemDark.matches);
  const large = state.presentation === "true";
  const key = `${dark} ${large} ${phone.matches}`;
  if (key === look.key) return false;
  root.dataset.theme = dark ? "dark" : "light";
  root.toggleAttribute("data-presentation", large);
  const style = getComputedStyle(root);
  for (const color of ["muted", "grid", "axis", "plate", "tint"])
    look[color] = style.getPropertyValue(`--${color}`).trim();
  Object.assign(look, { key, dark, font: style.fontFamily });
  Object.assign(look, large ? { thickness: 1.8, fontSize: 16 } : { thickness: 1, fontSize: 12 });
  return true;
}

export function onLookChange(redraw) {
  for (const query of [systemDark, phone]) query.addEventListener("change", () => applyLook() && redraw());
}
