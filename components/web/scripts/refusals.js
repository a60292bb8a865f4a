// Why curves are missing. An empty plot holds the reason itself; plots with other curves share one line above them.

import { element, find, show } from "pmdft/dom";

const NAMED = /^(\S{1,4}): (.*)$/s;

const split = (refusal) => refusal.match(NAMED)?.slice(1) ?? ["", refusal];
const solvedLines = (plot) => plot.curves.filter((curve) => curve.functional && !curve.pinned);

export const isRefused = (plot) => plot.refusals.length > 0 && !solvedLines(plot).length;

/** Functionals that are refused for the same reason share one line. */
export function grouped(refusals) {
  const names = new Map();
  for (const [name, reason] of refusals.map(split)) names.set(reason, new Set(names.get(reason)).add(name));
  return [...names].map(([reason, who]) => (who.has("") ? reason : `${[...who].join(", ")}: ${reason}`));
}

export function shortfalls(plot) {
  const shortfall = ([name]) => {
    const partly = solvedLines(plot).some((curve) => curve.source === name);
    return `${name}: ${partly ? "the curve ends early" : "no solution"}; the reason is by the legend.`;
  };
  return grouped(plot.refusals.map(split).map(shortfall));
}

export function drawRefusals(plots) {
  const reasons = grouped(plots.filter((plot) => !isRefused(plot)).flatMap((plot) => plot.refusals));
  show(find("#refusals"), reasons, () => reasons.map((reason) => element("p", {}, reason)));
}
