// Why curves are missing. Each reason is given once, by the legend.

import constants from "pmdft/constants";
import { element, listed, show } from "pmdft/dom";

const labels = new Map(Object.entries(constants.functionalNames));

/** A user's own functional goes by its name. */
export const labelOf = (functional) => labels.get(functional) ?? functional;
export const solvedCurves = (/** @type {Plot} */ plot) => plot.curves.filter((each) => each.functional && !each.pinned);
export const isRefused = (/** @type {Plot} */ plot) => plot.refusals.length > 0 && !solvedCurves(plot).length;

/** @param {Plot[]} plots A reason names its functionals and, unless it holds for all `count`, its plots. */
export function drawRefusals(target, plots, count) {
  const reasons = new Map();
  for (const { title, refusals } of plots) {
    for (const { functional, reason } of refusals) {
      if (!reasons.has(reason)) reasons.set(reason, { who: new Set(), where: new Set() });
      if (functional) reasons.get(reason).who.add(labelOf(functional));
      reasons.get(reason).where.add(`“${title}”`);
    }
  }
  const lines = [...reasons].map(([reason, { who, where }]) => {
    const places = where.size < count ? ` in ${listed([...where])}` : "";
    return [who.size ? `${listed([...who])}${places}: ` : "", reason];
  });
  show(target, lines, () => lines.map(([who, reason]) => element("p", {}, element("b", {}, who), reason)));
}
