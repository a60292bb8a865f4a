// A plot's place on the page: its title and help, its axis labels, its figure, and the remarks on it.
// While a slider moves, a painter covers the figure.

import { lock, setScale, unlock } from "pmdft/adjustments";
import { copyOf, element, find, show, typeset, withoutMarkup } from "pmdft/dom";
import { Figure } from "pmdft/figure";
import { glide, Holding, rangesOf } from "pmdft/holding";
import { labelOnHover } from "pmdft/hover";
import { Painter } from "pmdft/painter";
import { isRefused, solvedCurves } from "pmdft/refusals";

const MILLISECONDS_TO_REST = 150; // after a pan or a zoom, until Python hears of it

export class Card {
  /** @type {Map<string, Figure>} By scales, which a Bokeh figure cannot change. */
  figures = new Map();
  moving = null; // the timer of a pan or a zoom
  holding = new Holding();
  gliding = null; // the plot to whose axes the painter is on its way

  /** @param {Card} leader In the column layout, the cards to the right follow the axes of the first in their row. */
  constructor(/** @type {Board} */ board, id, leader) {
    const { root, server } = board;
    this.board = board;
    this.leader = leader ?? this;
    this.element = copyOf("#card", root);
    this.element.dataset.plot = id;
    this.element.classList.toggle("leading", !leader);
    const part = (selector) => find(selector, this.element);
    const free = () => (this.leader.stopMoving(), unlock(server, id));
    part(".alone").onclick = () => server.change("plot", this.alone ? "" : id);
    part(".log").onclick = () => (this.leader.stopMoving(), setScale(server, id, !this.drawn.y.log));
    part(".lock").onclick = () => (this.drawn.locked ? free() : lock(server, this.drawn, this.seen.ranges));
    part(".free").onclick = part(".canvas").ondblclick = free;
    this.painter = new Painter(part(".canvas > canvas"), board.look);
    this.onChange = this.painter.onChange = labelOnHover(board, part(".canvas"), () => this.seen);
    for (const event of ["pointerdown", "wheel"])
      part(".canvas").addEventListener(event, () => this.row.map((card) => card.catchUp()), {
        capture: true,
        passive: true,
      });
    this.row = leader?.row ?? [];
    this.row.push(this);
  }

  get seen() {
    return this.painter.plot ? this.painter : this.figure;
  }

  get awaitsPaint() {
    return this.gliding !== null || [...this.figures.values()].some((figure) => figure.awaitsPaint);
  }

  /** A pan or a zoom starts from the painter's axes. */
  catchUp() {
    const { plot, ranges } = this.painter;
    if (plot && !this.gliding && this.leader === this && !this.moving) this.figure.setRanges(ranges);
    if (this.gliding) this.uncover();
  }

  stopMoving() {
    clearTimeout(this.moving);
    this.moving = null;
  }

  /** A pan or a zoom locks the axes where it ends. */
  onMove = () => {
    const { root, server } = this.board;
    delete root.dataset.settled;
    for (const { painter } of this.row)
      if (painter.plot) painter.draw(painter.plot, painter.curves, this.figure.ranges);
    this.stopMoving();
    this.moving = setTimeout(() => {
      this.moving = null;
      lock(server, this.figure.plot, this.figure.ranges, `moving ${this.figure.plot.id}`);
    }, MILLISECONDS_TO_REST);
  };

  /** @param {Plot} plot `functional` is the one shown and `column` its name, if there are columns. */
  draw(plot, { functional, column, alone, solving, isPassing, isPainted }) {
    const part = (selector) => find(selector, this.element);
    const title = column ? `${plot.title}: ${column}` : plot.title;
    show(part("h2"), title);
    show(part(".help"), plot.help);
    part("figcaption").title =
      `${plot.help}. Point at a curve for its values. Drag to pan; zoom with the wheel, or with Shift and a drag.`;
    show(part(".x-label"), plot.x.label, axisLabel);
    show(part(".y-label"), plot.y.label, typeset);
    this.alone = alone;
    show(part(".alone"), alone ? "Show all plots" : "");
    part(".alone").ariaLabel = part(".alone").title = alone ? "Show all plots" : `Show alone: ${title}`;
    Object.assign(part(".log"), { ariaLabel: `Log axis: ${title}`, ariaPressed: plot.y.log });
    Object.assign(part(".lock"), { ariaLabel: `Lock the axes: ${title}`, ariaPressed: plot.locked });
    part(".free").hidden = !plot.locked;
    part(".canvas").ariaLabel = withoutMarkup(`${title}: ${plot.y.label} against ${plot.x.label}`);

    const empty = isRefused(plot) && !plot.curves.some((curve) => curve.pinned);
    const pending = solving && !empty && !solvedCurves(plot).length;
    this.element.classList.toggle("refused", empty);
    this.element.classList.toggle("pending", pending);
    this.element.classList.toggle("unfinished", solving && !pending);
    show(part(".reason"), empty ? "No solution" : pending ? "Solving…" : "");
    const notes = empty ? [] : plot.notes.flatMap((note) => note[functional] ?? []);
    show(part(".remarks"), notes.join(" "));
    // Python's ranges are behind the visitor's hand until it has answered it with a whole plot.
    const behind = this.moving || this.board.server.isUnconfirmed("lock") || (solving && plot === this.drawn);
    if (isPassing) this.paint(plot, empty ? [] : plot.curves, behind);
    else this.rest(plot, empty ? [] : plot.curves, behind, isPainted);
    this.drawn = plot;
  }

  paint(/** @type {Plot} */ plot, curves, behind) {
    const before = this.figure && { ...this.seen.plot, curves: this.seen.curves };
    let ranges = before ? this.seen.ranges : rangesOf(plot);
    if (this.leader !== this) ranges = this.leader.painter.ranges;
    else if (before && (!behind || before.y.log !== plot.y.log))
      ranges = this.holding.next(ranges, before, { ...plot, curves });
    if (this.figure !== this.figureFor(plot)) this.figure.draw(plot, []); // which takes the pointer
    this.gliding = null;
    this.painter.draw(plot, curves, ranges);
    this.element.classList.add("painting");
  }

  /** `isPainted` if the painter has this state's curves, which reach further than those at rest. */
  rest(/** @type {Plot} */ plot, curves, behind, isPainted) {
    if (plot !== this.drawn) this.figureFor(plot).draw(plot, curves);
    if (this.leader === this && !behind) this.figure.setRanges(rangesOf(plot));
    if (!this.painter.plot || plot === this.gliding) return;
    const { painter } = this;
    const from = painter.plot.y.log === plot.y.log && painter.curves.length ? painter.ranges : rangesOf(plot);
    if (!isPainted) painter.draw(plot, curves, from);
    this.glideTo(plot, from);
  }

  async glideTo(/** @type {Plot} */ plot, from) {
    const { painter } = this;
    this.gliding = plot;
    do await new Promise(requestAnimationFrame);
    while (this.figure.awaitsPaint && this.gliding === plot);
    for (const ranges of glide(from, plot)) {
      if (this.gliding !== plot) return;
      painter.draw(painter.plot, painter.curves, ranges);
      await new Promise(requestAnimationFrame);
    }
    if (this.gliding === plot) this.uncover();
  }

  uncover() {
    this.gliding = null;
    this.painter.empty();
    this.element.classList.remove("painting");
    this.onChange();
  }

  figureFor(plot) {
    const scales = `${plot.x.log} ${plot.y.log}`;
    if (!this.figures.has(scales)) {
      const holder = find(".canvas", this.element).appendChild(element("div"));
      const leader = this.leader === this ? undefined : this.leader.figure;
      this.figures.set(scales, new Figure(holder, plot, this.board.look, leader, this.leader.onMove));
      this.figures.get(scales).onChange = this.onChange;
    }
    const wanted = this.figures.get(scales);
    if (wanted !== this.figure) {
      this.figure?.empty();
      for (const figure of this.figures.values()) figure.holder.hidden = figure !== wanted;
    }
    this.figure = wanted;
    return wanted;
  }

  hide() {
    this.element.hidden = true;
    this.figure.empty();
    this.uncover();
    this.drawn = null;
  }

  remove() {
    this.gliding = null;
    this.painter.remove();
    for (const figure of this.figures.values()) figure.remove();
  }
}

/** “distance from the plate, z (nm)” loses its words where there is no room for them. */
function axisLabel(label) {
  const [, words, symbol] = label.match(/^(.*, )?(.*)$/);
  return [words && element("span", { class: "in-words" }, words), ...typeset(symbol)];
}
