// Axes in motion. They hold still, so that the eye sees the curves move, until the curves outgrow them or become tiny.

import constants from "pmdft/constants";

const SPILL = [0.25, 0.04]; // the shares of the held x and y axes by which a plot's own ranges may exceed them
const LEAST_HEIGHT = 0.2; // of the y axis
const MILLISECONDS_TOO_FLAT = 1000; // longer than a curve takes to pass through zero
export const MILLISECONDS_TO_GLIDE = 300;

const flat = (ends, log) => (log ? ends.map(Math.log10) : ends);
const unflat = (ends, log) => (log ? ends.map((end) => 10 ** end) : ends);

export const rangesOf = (/** @type {Plot} */ plot) => [plot.x.range, plot.y.range];

/** The held range, widened with room to spare on the side where it was too short. */
function widened(held, /** @type {Axis} */ { range, log }, isY) {
  const [[low, high], own] = [flat(held, log), flat(range, log)];
  const spill = SPILL[Number(isY)] * (high - low);
  const room = (end) => (log ? 0.5 : isY ? Math.max(0.5 * Math.abs(end), 0.3 * (high - low)) : 0.3 * Math.abs(end));
  const outgrown = [own[0] < low - spill, own[1] > high + spill];
  const wider = unflat([own[0] - room(own[0]), own[1] + room(own[1])], log);
  return held.map((end, n) => (outgrown[n] ? wider[n] : end));
}

/** The share of the held range that the axis's own range fills. */
function share(held, /** @type {Axis} */ { range, log }) {
  const [[low, high], own] = [flat(held, log), flat(range, log)];
  return (own[1] - own[0]) / (high - low);
}

export class Holding {
  flatSince = null;

  /** The ranges for `plot`, after `before` was drawn on `ranges`. */
  next(ranges, /** @type {Plot} */ before, /** @type {Plot} */ plot) {
    const isAnother = (axis) => ["label", "log"].some((part) => before[axis][part] !== plot[axis][part]);
    if (plot.locked || before.locked || !before.curves.length) return rangesOf(plot);
    if (!plot.curves.length) return isAnother("y") ? rangesOf(plot) : ranges;
    const [x, y] = [widened(ranges[0], plot.x, false), widened(ranges[1], plot.y, true)];
    this.flatSince = share(y, plot.y) < LEAST_HEIGHT ? (this.flatSince ?? performance.now()) : null;
    const isLost = this.flatSince !== null && performance.now() - this.flatSince > MILLISECONDS_TOO_FLAT;
    return [
      isAnother("x") || share(x, plot.x) * constants.widestInMotion < 1 ? plot.x.range : x,
      isAnother("y") || isLost ? plot.y.range : y,
    ];
  }
}

/** The ranges on the way from `held` to the plot's own, one for each frame of the screen. */
export function* glide(held, /** @type {Plot} */ plot) {
  const began = performance.now();
  const logs = [plot.x.log, plot.y.log];
  const [from, to] = [held, rangesOf(plot)].map((ranges) => ranges.map((ends, n) => flat(ends, logs[n])));
  if (String(from) === String(to)) return;
  for (let time = 0; time < 1; time = (performance.now() - began) / MILLISECONDS_TO_GLIDE) {
    const way = time * time * (3 - 2 * time);
    const between = from.map((ends, n) => ends.map((end, k) => end + way * (to[n][k] - end)));
    yield between.map((ends, n) => unflat(ends, logs[n]));
  }
}
