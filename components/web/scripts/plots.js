// The grid of plots, overlaid or in one column for each functional.

import { Card } from "pmdft/card";
import { bytesOf, constants, find } from "pmdft/dom";
import { drawRefusals } from "pmdft/refusals";

const grid = find("#plots");
const cards = new Map();
const plots = new Map(); // the server sends a plot only when it changes
const columnViews = new WeakMap();

const numbers = (base64) => base64 && new Float64Array(bytesOf(base64).buffer);

export function storePlots(changed) {
  for (const plot of Object.values(changed)) {
    for (const curve of plot.curves) for (const name of ["x", "y", "error"]) curve[name] = numbers(curve[name]);
    plots.set(plot.id, plot);
  }
}

/** For when the whole view is replaced, where an old zoom could show nothing. */
export function unzoom() {
  for (const card of cards.values())
    for (const figure of card.figures.values()) if (figure.zoomed) figure.resetRanges();
}

function inColumn(plot, functional) {
  if (!columnViews.has(plot)) columnViews.set(plot, {});
  const others = Object.entries(constants.functionalNames).filter(([key]) => key !== functional);
  return (columnViews.get(plot)[functional] ??= {
    ...plot,
    curves: plot.curves.filter((curve) => ["", functional].includes(curve.functional)),
    tags: plot.tags.filter((tag) => tag.functional === functional),
    refusals: plot.refusals.filter((reason) => !others.some(([, name]) => reason.startsWith(`${name}: `))),
  });
}

export function drawPlots({ order, state, lesson, progress }, { restyled }) {
  const columns = state.layout === "columns" ? state.functionals.split(",") : [""];
  grid.dataset.layout = state.layout;
  grid.dataset.count = order.length;
  grid.style.setProperty("--functionals", columns.length);
  const showing = [];
  for (const id of order) {
    columns.forEach((functional, n) => {
      const key = `${id} ${n}`;
      if (!cards.has(key)) cards.set(key, new Card(id, cards.get(`${id} 0`)));
      const card = cards.get(key);
      place(card.element, showing.at(-1)?.element);
      card.element.hidden = false;
      card.element.classList.toggle("pointed", lesson?.plot === id);
      if (restyled) card.drawn = null;
      const plot = functional ? inColumn(plots.get(id), functional) : plots.get(id);
      card.draw(plot, {
        column: constants.functionalNames[functional],
        alone: state.plot !== "",
        solving: progress !== null,
      });
      showing.push(card);
    });
  }
  for (const card of cards.values()) if (!showing.includes(card) && !card.element.hidden) card.hide();
  drawRefusals(showing.map((card) => card.drawn));
}

/** In reading order, which is also the keyboard's. */
function place(card, previous) {
  if (!previous) return card.isConnected || grid.prepend(card);
  if (!card.isConnected || !(previous.compareDocumentPosition(card) & Node.DOCUMENT_POSITION_FOLLOWING))
    previous.after(card);
}
