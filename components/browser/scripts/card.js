// A plot's place on the page: its title and help, its axis labels, its surface, and the remarks on it.

import { lock, setScale, unlock } from "pmdft/adjustments";
import constants from "pmdft/constants";
import { copyOf, element, find, show } from "pmdft/dom";
import { formulas } from "pmdft/formula";
import { Surface } from "pmdft/surface";

const labels = new Map(Object.entries(constants.functionalNames));

/** A user's own functional goes by its name. */
export const labelOf = (functional) => labels.get(functional) ?? functional;

const withoutMarkup = (text) => text.replace(/_\{([^}]*)\}/g, " $1");

/** The note's words in that functional's column, if it has any there, or in the overlay. */
export const noteIn = (/** @type {Note} */ { text, own }, functional) =>
  functional && own ? own.filter(([name]) => name === functional).map(([, words]) => words) : [text];

export class Card {
  words = "";
  part = (selector) => find(selector, this.element);

  /** @param {Card} leader The first of its row, in the column layout. */
  constructor(/** @type {Board} */ board, id, leader) {
    const { root, server } = board;
    this.element = copyOf("#card", root);
    this.element.dataset.plot = id;
    this.element.classList.toggle("leading", !leader);
    const surface = (this.surface = new Surface(board, this.part(".canvas"), leader?.surface));
    const free = () => (surface.stopMoving(), unlock(server, id));
    this.part(".alone").onclick = () => server.change("plot", this.alone ? "" : id);
    this.part(".log").onclick = () => setScale(server, id, !surface.drawn.y.log);
    const hold = () => lock(server, surface.drawn, surface.seen.ranges);
    this.part(".lock").onclick = () => (surface.drawn.locked ? free() : hold());
    this.part(".free").onclick = this.part(".canvas").ondblclick = free;
  }

  /** @param {Plot} plot `functional` is the one shown and `column` its name, if there are columns. */
  draw(plot, { functional, column, alone, solving, isPassing, isPainted }) {
    const title = column ? `${plot.title}: ${column}` : plot.title;
    const words = String([title, plot.help, plot.x.label, plot.y.label, plot.y.log, plot.locked, alone]);
    if (words !== this.words) this.label(plot, title, alone);
    this.words = words;

    const isSolved = plot.curves.some((curve) => curve.functional && !curve.pinned);
    const empty = plot.refusals.length > 0 && !isSolved && !plot.curves.some((curve) => curve.pinned);
    const pending = solving && !isSolved; // any refusal then belongs to the previous state
    this.element.classList.toggle("refused", empty && !pending);
    this.element.classList.toggle("pending", pending);
    this.element.classList.toggle("unfinished", solving && !pending);
    show(this.part(".reason"), pending ? "Solving…" : empty ? "No solution" : "");
    const notes = empty ? [] : plot.notes.flatMap((note) => noteIn(note, functional));
    show(this.part(".remarks"), notes.join(" "));
    if (isPassing) this.surface.paint(plot, empty ? [] : plot.curves);
    else this.surface.rest(plot, empty ? [] : plot.curves, { solving, isPainted });
  }

  label(/** @type {Plot} */ plot, title, alone) {
    show(this.part("h2"), title);
    show(this.part(".help"), plot.help);
    this.part("figcaption").title =
      `${plot.help}. Point at a curve for its values. Drag to pan; zoom with the wheel, or with Shift and a drag.`;
    show(this.part(".x-label"), plot.x.label, axisLabel);
    show(this.part(".y-label"), plot.y.label, formulas);
    this.alone = alone;
    show(this.part(".alone"), alone ? "Show all plots" : "");
    this.part(".alone").ariaLabel = this.part(".alone").title = alone ? "Show all plots" : `Show alone: ${title}`;
    Object.assign(this.part(".log"), { ariaLabel: `Log axis: ${title}`, ariaPressed: plot.y.log });
    Object.assign(this.part(".lock"), { ariaLabel: `Lock the axes: ${title}`, ariaPressed: plot.locked });
    this.element.classList.toggle("locked", plot.locked);
    this.part(".free").hidden = !plot.locked;
    this.part(".canvas").ariaLabel = withoutMarkup(`${title}: ${plot.y.label} against ${plot.x.label}`);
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
