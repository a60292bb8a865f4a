// The legend. Each entry hides and shows its curves, and a pin's has a button that removes it.

import { toggleHidden } from "pmdft/adjustments";
import { element, find, show } from "pmdft/dom";

const MARKERS = {
  circle: "M13.5 7a3.5 3.5 0 1 0 7 0a3.5 3.5 0 1 0-7 0",
  square: "M13 3h8v8h-8z",
  diamond: "M17 1l4.5 6L17 13l-4.5-6z",
  triangle: "M17 2.5l4.5 8h-9z",
};

export function sample(/** @type {Key} */ key, look) {
  const [svg, path] = ["svg", "path"].map((tag) => document.createElementNS("http://www.w3.org/2000/svg", tag));
  svg.setAttribute("viewBox", key.marker ? "10 0 14 14" : "0 0 26 14");
  svg.ariaHidden = "true";
  path.setAttribute("d", MARKERS[key.marker] ?? "M0 7h26");
  Object.assign(path.style, {
    fill: "none",
    stroke: look.themed(key.color),
    strokeWidth: key.marker ? 1.3 : key.width,
    strokeDasharray: key.dash.join(" "),
    opacity: key.opacity,
  });
  svg.append(path);
  return svg;
}

export function unpinButton(/** @type {Board} */ { root, server }, /** @type {Key} */ { pin, text }) {
  const onclick = () => {
    server.command("unpin", pin);
    find("#pin", root).focus({ preventScroll: true });
  };
  return element(
    "button",
    { class: "unpin", "aria-label": `Remove the pin ${text}`, title: "Remove this pin", onclick },
    "×",
  );
}

/** @param {Board} board */
export function legend(board) {
  const { root, server, look } = board;
  return (/** @type {Frame} */ { legend, state }) => {
    function entry(/** @type {Key} */ key) {
      const drawn = !state.hide.split(",").includes(key.id);
      const title = drawn ? "Hide these curves" : "Show these curves";
      const onclick = () => toggleHidden(server, key.id);
      const attributes = { id: `key-${key.id}`, "aria-pressed": String(drawn), title, onclick };
      return element(
        "li",
        {},
        element("button", attributes, sample(key, look), key.text),
        key.pin && unpinButton(board, key),
      );
    }
    show(find("#legend", root), [legend, state.hide, look.key], () => legend.map(entry));
  };
}
