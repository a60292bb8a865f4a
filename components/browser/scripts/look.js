// The theme and the presentation mode, for the page and for what is drawn on canvases.

import constants from "pmdft/constants";
import { on } from "pmdft/dom";

const systemDark = matchMedia("(prefers-color-scheme: dark)");

export class Look {
  key = "";
  chosen = {};
  colors = {};

  constructor(root, signal, redraw) {
    this.root = root;
    const refresh = () => this.apply() && redraw();
    on(systemDark, "change", refresh, { signal });
    const observer = new ResizeObserver(refresh); // styles cannot be read while the host has it detached
    observer.observe(root);
    on(signal, "abort", () => observer.disconnect());
  }

  themed = (color) => (this.dark && constants.onDark[color]) || color;

  /** Takes the state's theme and presentation mode, and tells whether either changed. */
  apply(state = this.chosen) {
    this.chosen = state;
    this.dark = state.theme === "dark" || (state.theme !== "light" && systemDark.matches);
    const large = state.presentation === "true";
    const key = `${this.dark} ${large}`;
    if (key === this.key || !this.root.isConnected) return false;
    this.key = key;
    this.root.dataset.theme = this.dark ? "dark" : "light";
    this.root.toggleAttribute("data-presentation", large);
    const style = getComputedStyle(this.root);
    for (const color of ["muted", "grid", "axis", "plate", "tint", "surface"])
      this.colors[color] = style.getPropertyValue(`--${color}`).trim();
    this.font = style.fontFamily;
    this.thickness = large ? 1.8 : 1;
    this.fontSize = large ? 16 : 12;
    return true;
  }
}
