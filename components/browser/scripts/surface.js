// Where a plot's axes and curves are: on a Bokeh figure at rest, and on the painter that covers it in motion.

import { lock } from "pmdft/adjustments";
import { element, find, on } from "pmdft/dom";
import { Figure } from "pmdft/figure";
import { glide, Holding, rangesOf } from "pmdft/holding";
import { labelOnHover } from "pmdft/hover";
import { Painter } from "pmdft/painter";

const MILLISECONDS_TO_REST = 150; // after a pan or a zoom, until Python hears of it

export class Surface {
  /** @type {Map<string, Figure>} By scales, which a Bokeh figure cannot change. */
  figures = new Map();
  /** @type {Figure} */
  figure = null;
  /** @type {Plot} */
  drawn = null;
  moving = null; // the timer of a pan or a zoom
  press = null; // stands for one pan, which is one step of the history however often it pauses
  holding = new Holding();
  gliding = null; // the plot to whose axes the painter is on its way

  /** @param {Surface} leader In the column layout, those to the right follow the axes of the first in their row. */
  constructor(/** @type {Board} */ board, holder, leader) {
    this.board = board;
    this.holder = holder;
    this.leader = leader ?? this;
    /** @type {Surface[]} */
    this.row = leader?.row ?? [];
    this.row.push(this);
    this.onChange = labelOnHover(board, holder, () => this.seen);
    this.painter = new Painter(find("canvas", holder), board, this.onChange);
    on(holder, "pointermove pointerdown wheel", this.catchUp, { capture: true, passive: true });
    on(holder, "pointerdown", () => (this.leader.press = Symbol()), { capture: true });
    on(holder, "wheel", () => (this.leader.press = null), { capture: true, passive: true });
    on(board.signal, "abort", () => (this.gliding = null));
  }

  get seen() {
    return this.painter.plot ? this.painter : this.figure;
  }

  get awaitsPaint() {
    return this.gliding !== null || [...this.figures.values()].some((figure) => figure.awaitsPaint);
  }

  /** Bokeh is slow, so it learns of the painter's axes only when a pan or a zoom may be about to start from them. */
  catchUp = ({ type }) => {
    for (const each of this.row.filter(({ painter }) => painter.plot)) {
      const { plot, ranges } = each.painter;
      if (each.gliding) {
        if (type !== "pointermove") each.uncover();
        continue;
      }
      if (each.figure !== each.figureFor(plot)) each.figure.draw(plot, []);
      if (type !== "pointermove" && !this.leader.moving) each.figure.leader.setRanges(ranges);
    }
  };

  stopMoving() {
    clearTimeout(this.leader.moving);
    this.leader.moving = null;
  }

  /** A pan or a zoom locks the axes where it ends. */
  endMove = () => {
    if (!this.moving) return;
    this.stopMoving();
    lock(this.board.server, this.seen.plot, this.seen.ranges, this.press);
  };

  onMove = () => {
    delete this.board.root.dataset.settled;
    for (const { painter } of this.row)
      if (painter.plot) painter.draw(painter.plot, painter.curves, this.figure.ranges);
    this.stopMoving();
    this.moving = setTimeout(this.endMove, MILLISECONDS_TO_REST);
  };

  /** Whether the visitor has panned or zoomed, and Python's ranges do not follow that yet. */
  get isAheadOfPython() {
    return this.moving || this.board.server.isUndrawn("lock");
  }

  paint(/** @type {Plot} */ plot, /** @type {Curve[]} */ curves) {
    const { seen, leader } = this;
    let ranges = leader === this ? rangesOf(plot) : leader.painter.ranges;
    if (leader === this && this.drawn) {
      const stays = plot === this.drawn || (this.isAheadOfPython && seen.plot.y.log === plot.y.log);
      const before = { ...seen.plot, curves: seen.curves };
      ranges = stays ? seen.ranges : this.holding.next(seen.ranges, before, { ...plot, curves });
    }
    Object.assign(this, { drawn: plot, gliding: null });
    this.painter.draw(plot, curves, ranges);
    this.holder.classList.add("painting");
    this.holder.classList.remove("gliding");
  }

  /** Hands the plot to Bokeh. With `isPainted`, the painter keeps its own curves of this state, which reach further. */
  rest(/** @type {Plot} */ plot, /** @type {Curve[]} */ curves, { solving, isPainted }) {
    const { painter } = this;
    const isOld = plot === this.drawn;
    this.holder.classList.toggle("gliding", Boolean(painter.plot));
    if (!isOld || this.figure.lookKey !== this.board.look.key) this.figureFor(plot).draw(plot, curves);
    if (this.leader === this && !this.isAheadOfPython && !(solving && isOld)) this.figure.setRanges(rangesOf(plot));
    this.drawn = plot;
    if (!painter.plot || plot === this.gliding) return;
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
    this.holder.classList.remove("painting", "gliding");
    this.onChange();
  }

  figureFor(/** @type {Plot} */ plot) {
    const scales = `${plot.x.log} ${plot.y.log}`;
    if (!this.figures.has(scales)) {
      const holder = this.holder.appendChild(element("div"));
      const leader = this.leader === this ? undefined : this.leader.figure;
      this.figures.set(scales, new Figure(holder, plot, this.board, leader, this.leader.onMove, this.onChange));
    }
    const wanted = this.figures.get(scales);
    if (wanted !== this.figure) {
      this.figure?.empty();
      for (const figure of this.figures.values()) figure.holder.hidden = figure !== wanted;
    }
    this.figure = wanted;
    return wanted;
  }

  empty() {
    this.figure?.empty();
    this.uncover();
    this.drawn = null;
  }
}
