// A plot's place on the page: its title and help, its axis labels, its figure, and the remarks on it.

import { copyOf, element, find, show, typeset, withoutMarkup } from "pmdft/dom";
import { Figure } from "pmdft/figure";
import { grouped, isRefused, shortfalls, solvedCurves } from "pmdft/refusals";

export class Card {
  /** @type {Map<string, Figure>} By scales, which a Bokeh figure cannot change. */
  figures = new Map();

  /** @param {Card} leader In the column layout, the cards to the right follow the axes of the first in their row. */
  constructor(/** @type {Board} */ { root, server, look }, id, leader) {
    this.leader = leader;
    this.look = look;
    this.element = copyOf("#card", root);
    this.element.dataset.plot = id;
    this.unzoomButton = find("button", this.element);
    this.aloneButton = find(".alone", this.element);
    this.unzoomButton.onclick = find(".canvas", this.element).ondblclick = () => this.figure.leader.resetRanges();
    this.aloneButton.onclick = () => server.change("plot", this.alone ? "" : id);
  }

  /** @param {Plot} plot `column` is the name of the one functional shown, if any. */
  draw(plot, { column, alone, solving }) {
    const part = (selector) => find(selector, this.element);
    const title = column ? `${plot.title}: ${column}` : plot.title;
    show(part("h2"), title);
    show(part(".help"), plot.help);
    part("figcaption").title = `${plot.help}. Point at a curve for its values; drag a box to zoom.`;
    show(part(".x-label"), plot.x.label, axisLabel);
    show(part(".y-label"), plot.y.label, typeset);
    this.alone = alone;
    show(this.aloneButton, alone ? "Show all plots" : "");
    this.aloneButton.ariaLabel = this.aloneButton.title = alone ? "Show all plots" : `Show alone: ${title}`;
    part(".canvas").ariaLabel = withoutMarkup(`${title}: ${plot.y.label} against ${plot.x.label}`);

    const empty = isRefused(plot);
    const pending = solving && !empty && !solvedCurves(plot).length;
    this.element.classList.toggle("refused", empty);
    this.element.classList.toggle("pending", pending);
    this.element.classList.toggle("unfinished", solving && !pending);
    show(part(".reason"), empty ? grouped(plot.refusals).join("\n") : pending ? "Solving…" : "");
    const missing = empty ? [] : shortfalls(plot);
    show(part(".remarks"), [missing, plot.notes], () => [
      ...missing.map((text) => element("p", { class: "problem" }, text)),
      ...plot.notes.map((text) => element("p", { class: "help" }, text)),
    ]);
    if (plot !== this.drawn) this.figureFor(plot).draw(plot, empty ? [] : plot.curves);
    this.drawn = plot;
  }

  figureFor(plot) {
    const scales = `${plot.x.log} ${plot.y.log}`;
    if (!this.figures.has(scales)) {
      const holder = find(".canvas", this.element).appendChild(element("div"));
      const onZoom = (zoomed) => (this.unzoomButton.hidden = !zoomed);
      this.figures.set(scales, new Figure(holder, plot, this.look, this.leader?.figure, onZoom));
    }
    const wanted = this.figures.get(scales);
    if (wanted !== this.figure) {
      this.figure?.empty();
      this.unzoomButton.hidden = !wanted.leader.zoomed;
      for (const figure of this.figures.values()) figure.holder.hidden = figure !== wanted;
    }
    this.figure = wanted;
    return wanted;
  }

  hide() {
    this.element.hidden = true;
    this.figure.empty();
    this.drawn = null;
  }
}

/** “distance from the plate, z (nm)” loses its words where there is no room for them. */
function axisLabel(label) {
  const [, words, symbol] = label.match(/^(.*, )?(.*)$/);
  return [words && element("span", { class: "in-words" }, words), ...typeset(symbol)];
}
