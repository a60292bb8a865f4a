// A plot's place on the page: its title and help, its axis labels, its surface, and the remarks on it.

import { lock, setScale, unlock } from "pmdft/adjustments";
import { copyOf, element, find, show, withoutMarkup } from "pmdft/dom";
import { formulas } from "pmdft/formula";
import { isRefused, solvedCurves } from "pmdft/refusals";
import { Surface } from "pmdft/surface";

/** The note's words in that functional's column, if it has any there, or in the overlay. */
export const noteIn = (/** @type {Note} */ { text, own }, functional) =>
  functional && own ? own.filter(([name]) => name === functional).map(([, words]) => words) : [text];

export class Card {
  words = "";

  /** @param {Card} leader The first of its row, in the column layout. */
  constructor(/** @type {Board} */ board, id, leader) {
    const { root, server } = board;
    this.element = copyOf("#card", root);
    this.element.dataset.plot = id;
    this.element.classList.toggle("leading", !leader);
    const part = (selector) => find(selector, this.element);
    const surface = new Surface(board, part(".canvas"), leader?.surface);
    this.surface = surface;
    const free = () => (surface.stopMoving(), unlock(server, id));
    part(".alone").onclick = () => server.change("plot", this.alone ? "" : id);
    part(".log").onclick = () => setScale(server, id, !surface.drawn.y.log);
    part(".lock").onclick = () => (surface.drawn.locked ? free() : lock(server, surface.drawn, surface.seen.ranges));
    part(".free").onclick = part(".canvas").ondblclick = free;
  }

  /** @param {Plot} plot `functional` is the one shown and `column` its name, if there are columns. */
  draw(plot, { functional, column, alone, solving, isPassing, isPainted }) {
    const part = (selector) => find(selector, this.element);
    const title = column ? `${plot.title}: ${column}` : plot.title;
    const words = String([title, plot.help, plot.x.label, plot.y.label, plot.y.log, plot.locked, alone]);
    if (words !== this.words) this.label(plot, title, alone);
    this.words = words;

    const empty = isRefused(plot) && !plot.curves.some((curve) => curve.pinned);
    const pending = solving && !solvedCurves(plot).length; // a refusal is then another state's
    this.element.classList.toggle("refused", empty && !pending);
    this.element.classList.toggle("pending", pending);
    this.element.classList.toggle("unfinished", solving && !pending);
    show(part(".reason"), pending ? "Solving…" : empty ? "No solution" : "");
    const notes = empty ? [] : plot.notes.flatMap((note) => noteIn(note, functional));
    show(part(".remarks"), notes.join(" "));
    if (isPassing) this.surface.paint(plot, empty ? [] : plot.curves);
    else this.surface.rest(plot, empty ? [] : plot.curves, { solving, isPainted });
  }

  label(/** @type {Plot} */ plot, title, alone) {
    const part = (selector) => find(selector, this.element);
    show(part("h2"), title);
    show(part(".help"), plot.help);
    part("figcaption").title =
      `${plot.help}. Point at a curve for its values. Drag to pan; zoom with the wheel, or with Shift and a drag.`;
    show(part(".x-label"), plot.x.label, axisLabel);
    show(part(".y-label"), plot.y.label, formulas);
    this.alone = alone;
    show(part(".alone"), alone ? "Show all plots" : "");
    part(".alone").ariaLabel = part(".alone").title = alone ? "Show all plots" : `Show alone: ${title}`;
    Object.assign(part(".log"), { ariaLabel: `Log axis: ${title}`, ariaPressed: plot.y.log });
    Object.assign(part(".lock"), { ariaLabel: `Lock the axes: ${title}`, ariaPressed: plot.locked });
    this.element.classList.toggle("locked", plot.locked);
    part(".free").hidden = !plot.locked;
    part(".canvas").ariaLabel = withoutMarkup(`${title}: ${plot.y.label} against ${plot.x.label}`);
  }

  hide() {
    this.element.hidden = true;
    this.surface.empty();
  }
}

/** “distance from the plate, z (nm)” loses its words where there is no room for them. */
function axisLabel(label) {
  const [, words, symbol] = label.match(/^(.*, )?(.*)$/);
  return [words && element("span", { class: "in-words" }, words), ...formulas(symbol)];
}
