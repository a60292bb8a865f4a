// Why curves are missing. An empty plot holds the reason itself; plots with other curves share one line above them.

import constants from "pmdft/constants";
import { element, show } from "pmdft/dom";

export const solvedCurves = (/** @type {Plot} */ plot) => plot.curves.filter((each) => each.functional && !each.pinned);
export const isRefused = (/** @type {Plot} */ plot) => plot.refusals.length > 0 && !solvedCurves(plot).length;

/** @param {Refusal[]} refusals Functionals that are refused for the same reason share one line. */
export function grouped(refusals) {
  const names = new Map();
  for (const { functional, reason } of refusals)
    names.set(reason, new Set(names.get(reason)).add(constants.functionalNames[functional]));
  return [...names].map(([reason, who]) => (who.has(undefined) ? reason : `${[...who].join(", ")}: ${reason}`));
}

/** @param {Plot} plot */
export function shortfalls(plot) {
  const shortfall = ({ functional }) => {
    const partly = solvedCurves(plot).some((curve) => curve.functional === functional);
    return { functional, reason: `${partly ? "the curve ends early" : "no solution"}; the reason is by the legend.` };
  };
  return grouped(plot.refusals.map(shortfall));
}

export function drawRefusals(target, plots) {
  const reasons = grouped(plots.filter((plot) => !isRefused(plot)).flatMap((plot) => plot.refusals));
  show(target, reasons, () => reasons.map((reason) => element("p", {}, reason)));
}
