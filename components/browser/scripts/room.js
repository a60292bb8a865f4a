// Notes, warnings and table rows come and go while a slider moves. They keep the room that they have once taken, so
// that the plots between them hold still.

import { findAll } from "pmdft/dom";
import { MILLISECONDS_TO_GLIDE } from "pmdft/holding";

const roomOf = (words) => words.closest(".room") ?? words;

export class Room {
  held = [];
  releases = [];
  observer = new ResizeObserver((entries) => {
    for (const { target, borderBoxSize } of entries) this.keep(target, borderBoxSize[0].blockSize);
  });

  constructor(root) {
    this.root = root;
  }

  get isChanging() {
    return this.releases.some(({ playState }) => playState === "running");
  }

  keep(words, height) {
    const part = roomOf(words);
    if (height <= (Number.parseFloat(part.style.minHeight) || 0)) return;
    part.style.minHeight = `${height}px`;
    part.classList.add("held", "holding");
  }

  hold() {
    if (this.held.length) return;
    this.held = findAll("#explanation, #toolbar, #refusals, .remarks, #numbers", this.root);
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
