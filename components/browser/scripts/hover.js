// One label for all the curves under the pointer.

import { element, find } from "pmdft/dom";
import { written } from "pmdft/pens";

const REACH = 10; // pixels
const MOST_LINES = 8;

/** The curve's point that is nearest to (x, y), and how far the drawn line or marker is, in pixels. */
function nearest(/** @type {Curve} */ curve, { across, up }, x, y) {
  const [xs, ys] = [curve.x.map(across), curve.y.map(up)];
  let best = { curve, distance: Infinity, index: 0 };
  for (let n = 0; n < xs.length; n++) {
    const [dx, dy] = curve.marker ? [0, 0] : [xs[n + 1] - xs[n], ys[n + 1] - ys[n]];
    const along = Math.min(Math.max(((x - xs[n]) * dx + (y - ys[n]) * dy) / (dx * dx + dy * dy), 0), 1) || 0;
    const distance = Math.hypot(xs[n] + (along * dx || 0) - x, ys[n] + (along * dy || 0) - y);
    if (distance < best.distance) best = { curve, distance, index: n + Math.round(along) };
  }
  return best;
}

/** A value with its unit, as text. One far below what a linear axis can show counts as rounding error. */
const amount = (value, /** @type {Axis} */ { range, log, unit }) =>
  `${written(!log && Math.abs(value) < 1e-7 * (range[1] - range[0]) ? 0 : value, 4)} ${unit}`.trim();

/** `seen()` gives the figure or the painter in the `holder`. The result is to be called when their curves change. */
export function labelOnHover(/** @type {Board} */ { root, look }, holder, seen) {
  const label = find("#hover", root);

  /** One line of the label. All curves are read as near as they can be to the same x. */
  function line({ curve, index: own }, _, [first]) {
    const wanted = first.curve.x[first.index];
    const away = curve.x.map((x, n) => (Number.isNaN(curve.y[n]) ? Infinity : Math.abs(x - wanted)));
    const index = curve.marker ? own : away.reduce((best, gap, n) => (gap < away[best] ? n : best), own);
    const name = element("b", {}, curve.label);
    name.style.borderColor = look.themed(curve.color);
    const [x, y] = ["x", "y"].map((axis) => amount(curve[axis][index], seen().plot[axis]));
    return element("p", {}, name, `: ${y} at ${x}`);
  }

  let pointer = null; // its last move, while it is over the figure
  holder.onpointerleave = holder.onpointerdown = () => ((pointer = null), (label.hidden = true));
  holder.onpointermove = (move) => ((pointer = move), update(move));

  function update({ clientX, clientY, buttons }) {
    const { left, top } = holder.getBoundingClientRect();
    const [{ frame, curves: all }, x, y] = [seen(), clientX - left, clientY - top];
    const isWithin = frame && x >= frame.left && x <= frame.right && y >= frame.top && y <= frame.bottom;
    const curves = !buttons && isWithin ? all.filter((curve) => !curve.guide) : [];
    const hits = curves.map((curve) => nearest(curve, frame, x, y)).filter(({ distance }) => distance < REACH);
    label.hidden = !hits.length;
    if (label.hidden) return;
    hits.sort((one, other) => one.distance - other.distance);
    label.replaceChildren(...hits.slice(0, MOST_LINES).map(line));
    label.style.translate = "";
    const [box, board] = [label, root].map((part) => part.getBoundingClientRect());
    const beside = clientX + 14 + box.width < board.right ? clientX + 14 : clientX - 14 - box.width;
    const level = Math.min(clientY - box.height / 2, board.bottom - box.height);
    label.style.translate = `${Math.max(beside, board.left) - box.left}px ${level - box.top}px`;
  }

  // Play, the keyboard, Back, Python and a slow solve all change the curves under a pointer that rests.
  return () => pointer && update(pointer);
}
