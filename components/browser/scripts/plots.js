// The grid of plots, overlaid or in one column for each functional.

import { Card } from "pmdft/card";
import { find } from "pmdft/dom";
import { drawRefusals, labelOf } from "pmdft/refusals";
import { Room } from "pmdft/room";

const MILLISECONDS_IN_A_SCROLL = 400; // between two turns of the wheel

const columnViews = new WeakMap();

/** @param {Plot} plot */
function inColumn(plot, functional) {
  if (!columnViews.has(plot)) columnViews.set(plot, Object.create(null));
  const belongs = (part) => ["", functional].includes(part.functional);
  columnViews.get(plot)[functional] ??= {
    ...plot,
    curves: plot.curves.filter(belongs),
    tags: plot.tags.filter((tag) => tag.functional === functional),
    refusals: plot.refusals.filter(belongs),
  };
  return columnViews.get(plot)[functional];
}

export class PlotGrid {
  /** @type {Map<string, Card>} */
  cards = new Map();
  resting = {}; // Python sends a plot only when it changes
  passing = {}; // the last of each from a reel

  /** @param {Board} board */
  constructor(board) {
    this.board = board;
    this.grid = find("#plots", board.root);
    this.room = new Room(board.root);
    this.listening = new AbortController();
    let scrolledAt = -Infinity;
    // The wheel zooms a plot unless it is wanted for scrolling: in a scroll under way, or if there is more to see that
    // way and the plot has not been moved yet.
    const onWheel = (event) => {
      const path = event.composedPath();
      const card = [...this.cards.values()].find((each) => path.includes(each.surface.holder));
      const { scrollTop, scrollHeight, clientHeight } = find("#results", board.root);
      const hasMore = event.deltaY < 0 ? scrollTop > 1 : scrollHeight - clientHeight - scrollTop > 1;
      const inUse = card?.surface.drawn?.locked || card?.surface.leader.moving || card?.alone;
      const scrolling = event.timeStamp - scrolledAt < MILLISECONDS_IN_A_SCROLL || (hasMore && !inUse);
      if (card && (event.ctrlKey || !scrolling)) return;
      scrolledAt = event.timeStamp;
      if (card) event.stopPropagation();
    };
    addEventListener("wheel", onWheel, { capture: true, passive: true, signal: this.listening.signal });
    // A pan or a zoom that has yet to rest counts before a click, and is dropped by Back.
    const onClick = ({ target }) => target.closest("button") && this.surfaces.map((each) => each.endMove());
    board.root.addEventListener("click", onClick, { capture: true });
    board.root.addEventListener("arrival", () => this.surfaces.map((each) => each.stopMoving()));
  }

  get isMoving() {
    return this.surfaces.some((surface) => surface.moving);
  }

  get surfaces() {
    return [...this.cards.values()].map((card) => card.surface);
  }

  /** @param {Frame} frame */
  store(frame) {
    Object.assign(this.resting, frame.plots);
  }

  /** A plot that has not changed stays the same object, and so is not painted again. @param {Frame} frame */
  plotsOf({ plots, passing, unfinished, order }) {
    for (const id of order) {
      if (passing && plots[id] && plots[id].digest !== this.passing[id]?.digest) this.passing[id] = plots[id];
      else if (!passing && !unfinished.includes(id)) delete this.passing[id];
    }
    return { ...this.resting, ...this.passing };
  }

  /** @param {Frame} frame */
  draw(frame) {
    const { order, columns, state, lesson, unfinished, painted } = frame;
    const [{ grid, cards }, plots] = [this, this.plotsOf(frame)];
    grid.hidden = state.plot === "sketch";
    grid.dataset.layout = state.layout;
    grid.dataset.count = order.length;
    const showing = [];
    for (const id of grid.hidden ? [] : order) {
      columns.forEach((functional, n) => {
        const key = `${id} ${n}`;
        if (!cards.has(key)) cards.set(key, new Card(this.board, id, cards.get(`${id} 0`)));
        const card = cards.get(key);
        this.place(card.element, showing.at(-1)?.element);
        card.element.hidden = false;
        card.element.classList.toggle("pointed", lesson?.plot === id);
        card.draw(functional ? inColumn(plots[id], functional) : plots[id], {
          functional,
          column: labelOf(functional),
          alone: state.plot !== "",
          solving: unfinished.includes(id),
          isPassing: id in this.passing,
          isPainted: painted.includes(id),
        });
        showing.push(card);
      });
    }
    for (const card of cards.values()) if (!showing.includes(card) && !card.element.hidden) card.hide();
    const finished = order.filter((id) => !unfinished.includes(id)).map((id) => plots[id]);
    drawRefusals(find("#refusals", this.board.root), finished, order.length);
  }

  /** Puts the card after the previous one, since the keyboard follows that order. */
  place(card, previous) {
    if (!previous) return card.parentNode || this.grid.prepend(card);
    if (!card.parentNode || !(previous.compareDocumentPosition(card) & Node.DOCUMENT_POSITION_FOLLOWING))
      previous.after(card);
  }

  async painted() {
    do await new Promise(requestAnimationFrame);
    while (this.room.isChanging || this.surfaces.some((surface) => surface.awaitsPaint));
  }

  remove() {
    this.listening.abort();
    this.room.release();
    for (const surface of this.surfaces) surface.remove();
    this.cards.clear();
  }
}
