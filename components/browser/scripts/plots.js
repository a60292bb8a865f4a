// The grid of plots, overlaid or in one column for each functional.

import { Card, labelOf } from "pmdft/card";
import { element, find, findAll, listed, on, show } from "pmdft/dom";
import { MILLISECONDS_TO_GLIDE } from "pmdft/holding";

const MILLISECONDS_IN_A_SCROLL = 400; // between two turns of the wheel

const columnViews = new WeakMap();

/** The part of a plot that belongs in a functional's column. The same plot gives the same object. */
function inColumn(/** @type {Plot} */ plot, functional) {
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

/** Says why curves are missing. Each reason comes once, with its functionals and, unless it is all `count`, its plots. */
function drawRefusals(target, /** @type {Plot[]} */ plots, count) {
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

const roomOf = (words) => words.closest(".room") ?? words;

/** While a slider moves, notes, warnings and tables keep the most height they have had, so that the plots hold still. */
class Room {
  held = [];
  releases = []; // the animations that give the room back
  observer = new ResizeObserver((entries) => {
    for (const { target, borderBoxSize } of entries) this.keep(target, borderBoxSize[0].blockSize);
  });

  keep(words, height) {
    const part = roomOf(words);
    if (height <= (Number.parseFloat(part.style.minHeight) || 0)) return;
    part.style.minHeight = `${height}px`;
    part.classList.add("held", "holding");
  }

  hold(root) {
    if (this.held.length) return;
    this.held = findAll("#explanation, #toolbar, #refusals, .remarks, #numbers", root);
    const heights = this.held.map((part) => part.getBoundingClientRect().height);
    for (const [n, part] of this.held.entries()) this.keep(part, heights[n]);
    for (const part of this.held) this.observer.observe(part);
  }

  /** Gives the held room back slowly, so that the curves do not jump. */
  release() {
    this.observer.disconnect();
    if (!this.held.length) return;
    this.releases = this.held.splice(0).map((words) => {
      const part = roomOf(words);
      const from = part.style.minHeight || "0px";
      part.classList.remove("holding");
      part.style.minHeight = "";
      const to = `${Number.parseFloat(getComputedStyle(part).minHeight) || 0}px`;
      const release = part.animate({ minHeight: [from, to] }, MILLISECONDS_TO_GLIDE);
      release.onfinish = () => part.classList.toggle("held", Boolean(part.style.minHeight));
      return release;
    });
  }
}

export class PlotGrid {
  /** @type {Map<string, Card>} */
  cards = new Map();
  resting = {}; // Python sends a plot only when it changes
  passing = {}; // the last of each from a reel
  room = new Room();

  constructor(/** @type {Board} */ board) {
    this.board = board;
    this.grid = find("#plots", board.root);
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
    addEventListener("wheel", onWheel, { capture: true, passive: true, signal: board.signal });
    // A pan or a zoom that Python has not heard of yet is sent before a click, and dropped by Back.
    const onClick = ({ target }) => target.closest("button") && this.surfaces.map((each) => each.endMove());
    on(board.root, "click", onClick, { capture: true });
    on(board.root, "arrival", () => this.surfaces.map((each) => each.stopMoving()));
    on(board.signal, "abort", () => (this.room.release(), this.cards.clear()));
  }

  get surfaces() {
    return [...this.cards.values()].map((card) => card.surface);
  }

  /** A plot that has not changed stays the same object, and so is not painted again. @param {Frame} frame */
  plotsOf({ plots, passing, unfinished, order }) {
    for (const id of order) {
      if (passing && plots[id] && plots[id].digest !== this.passing[id]?.digest) this.passing[id] = plots[id];
      else if (!passing && !unfinished.includes(id)) delete this.passing[id];
    }
    return { ...this.resting, ...this.passing };
  }

  draw(/** @type {Frame} */ frame) {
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
    const isRunning = ({ playState }) => playState === "running";
    do await new Promise(requestAnimationFrame);
    while (this.room.releases.some(isRunning) || this.surfaces.some((surface) => surface.awaitsPaint));
  }
}
