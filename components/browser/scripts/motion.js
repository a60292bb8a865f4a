// A slider in motion, by pointer, keys or its play button, shows the frame of its reel that is nearest to the thumb.
// Python's state changes only when the slider rests, and its answer then takes the reel's place.

import { find, findAll } from "pmdft/dom";
import { Reels } from "pmdft/reels";
import { dress, lastStop, moveThumb, movingWith, placeOf, placeOfValue, readable, thumbValue } from "pmdft/sliders";
import { Sweep } from "pmdft/sweep";

const MILLISECONDS_TO_REST = 500; // of a slider that is held still
const MILLISECONDS_TO_HOVER = 120; // so that a pointer on its way elsewhere starts no work
const MILLISECONDS_FOR_SPEED = 300;
const MILLISECONDS_OF_A_STRIDE = 60; // at most. A pointer may report less often than the screen paints.
const NEAR = 1 / 8; // of the track. A frame from further away leaves faded curves faded.

export class Motion {
  /** @type {Frame} Python's last. */
  resting = null;
  /** @type {Frame} The reel's that is on the screen, if any. */
  shown = null;
  slider = null; // the one that moves, or whose rest is not yet drawn
  shownAt = { reel: null, place: 0, frame: null, passing: null };
  unsettled = false; // whether it has moved since it last rested
  movedAt = 0;
  stride = { from: 0, milliseconds: 0 }; // from its last place to the thumb
  trail = []; // its last places, with their times
  /** @type {Sweep} While it plays, and until Python has heard that it no longer does. */
  sweep = null;
  gesture = null; // one drag, or one press of a key however long
  keyIsDown = false;
  hovered = null;
  focused = null;
  reelOf = null; // the slider whose reel is open
  ticking = null;

  /** @param {(frame: Frame) => void} show Draws a reel's frame at once. */
  constructor(/** @type {Board} */ board, show) {
    this.root = board.root;
    this.server = board.server;
    this.show = show;
    this.reels = new Reels(board.server);
    this.sliders = findAll("aside [type=range]", board.root);
    for (const slider of this.sliders) this.listenTo(slider, slider.parentElement);
    document.addEventListener("visibilitychange", this.chooseReel);
  }

  listenTo(slider, track) {
    const on = (target, events, act) => events.split(" ").map((event) => target.addEventListener(event, act));
    let dwelling = null;
    const attend = (how, which) => ((this[how] = which), this.chooseReel());
    on(track, "pointerenter", () => (dwelling = setTimeout(attend, MILLISECONDS_TO_HOVER, "hovered", slider)));
    on(track, "pointerleave", () => (clearTimeout(dwelling), attend("hovered", null)));
    on(track, "focusin", () => attend("focused", slider));
    on(track, "focusout", ({ relatedTarget }) => track.contains(relatedTarget) || attend("focused", null));
    on(slider, "pointerdown", () => ((this.gesture = Symbol()), this.stopPlaying(), attend("hovered", slider)));
    on(slider, "keydown", ({ repeat }) => ((this.keyIsDown = true), repeat || (this.gesture = Symbol())));
    on(slider, "input", () => this.move(slider));
    on(slider, "change", () => this.keyIsDown || this.letGo());
    on(slider, "keyup blur pointerup pointercancel", () => {
      this.letGo();
      Object.assign(this, { keyIsDown: false, gesture: null });
    });
    on(slider.nextElementSibling, "click", () => {
      if (this.server.intended("play") === slider.name) this.stopPlaying();
      else this.server.change("play", slider.name);
    });
    on(slider.closest(".slider"), "focusin", ({ target }) => {
      if (target.matches(".box input") && this.sweep && slider === this.slider) this.stopPlaying(); // to type there
    });
  }

  get isPlaying() {
    return Boolean(this.sweep) && this.server.intended("play") === this.slider.name;
  }

  get isStale() {
    return "stale" in this.root.dataset;
  }

  stopPlaying() {
    if (this.server.intended("play")) this.server.change("play", "");
  }

  /** Python's state may be ahead of its last frame, or behind. Then the reels of that frame are the wrong ones. */
  get isInStep() {
    return this.server.isAnsweredBut([this.slider.name, "play"]);
  }

  start(slider) {
    if (slider === this.slider) return;
    this.letGo();
    this.slider = slider;
    this.shownAt = { ...this.shownAt, reel: null, place: placeOfValue(slider, this.resting.state[slider.name]) };
    this.trail = [];
    this.ticking ??= requestAnimationFrame(this.tick);
  }

  move(slider) {
    if (!this.resting) return;
    const value = thumbValue(slider);
    this.start(slider);
    this.server.hold(slider.name, value, this.gesture);
    this.stopPlaying();
    for (const each of this.sliders.filter(({ name }) => movingWith(slider.name, this.resting.state).includes(name)))
      (each === slider ? dress : moveThumb)(each, value);
    const now = performance.now();
    const milliseconds = now - this.movedAt < 2 * MILLISECONDS_OF_A_STRIDE ? now - this.movedAt : 0;
    this.stride = { from: this.shownAt.place, milliseconds: Math.min(milliseconds, MILLISECONDS_OF_A_STRIDE) };
    Object.assign(this, { unsettled: true, movedAt: now, sweep: null });
    this.server.markOutdated();
  }

  letGo() {
    if (!this.unsettled) return;
    this.unsettled = false;
    this.server.flush();
    if (this.isInStep && this.shownAt.reel === this.reels.current && this.shownAt.place === placeOf(this.slider))
      this.server.markDrawn(true); // nothing fades while the same curves are solved again
  }

  /** Whether the reel stays on the screen, in place of this frame of Python's. */
  follow(/** @type {Frame} */ frame) {
    this.resting = frame;
    const playing = this.sliders.find(({ name }) => name === this.server.intended("play"));
    if (this.sweep && playing !== this.slider) {
      this.server.release(this.slider.name);
      this.sweep = null;
    }
    if (playing && this.server.isAnswered) this.play(playing);
    // A whole frame of the reel is not given up for half of the same state's.
    frame.painted = this.partsShownOf(frame);
    const isAhead = frame.unfinished.some((part) => frame.painted.includes(part));
    if (!this.sweep && !this.unsettled && this.server.isAnswered && !isAhead) this.slider = this.shown = null;
    if (this.shown) this.shown = this.dressed(this.shownAt.passing);
    this.chooseReel();
    return Boolean(this.shown);
  }

  partsShownOf(/** @type {Frame} */ { state, data, order }) {
    const frame = this.shown && this.shownAt.passing;
    const same = frame?.data === data && Object.keys(frame.state).every((name) => frame.state[name] === state[name]);
    return same ? [...order, "readouts"].filter((part) => !frame.unfinished.includes(part)) : [];
  }

  /** From Python's value, which a lesson or a link may just have set. */
  play(slider) {
    this.start(slider);
    const place = placeOfValue(slider, this.resting.state[slider.name]);
    if (!this.sweep) slider.closest("details")?.setAttribute("open", "");
    this.sweep = new Sweep(place, lastStop(slider), this.sweep?.direction);
    this.gesture = null;
  }

  chooseReel = () => {
    const { reels, resting } = this;
    const isBusy = this.sweep || this.unsettled;
    const slider = isBusy ? this.slider : (this.hovered ?? this.slider ?? this.focused);
    if (!slider || slider.disabled || !resting || document.hidden) {
      reels.close();
    } else {
      if (!isBusy) reels.hand = [placeOf(slider), 0, false];
      reels.open(slider, resting, movingWith(slider.name, resting.state));
      reels.report();
    }
    this.reelOf = slider;
  };

  tick = () => {
    const { slider, reels, server } = this;
    this.ticking = slider && requestAnimationFrame(this.tick);
    if (!slider || server.isOffline) return;
    const now = performance.now();
    if (now - this.movedAt > MILLISECONDS_TO_REST) this.letGo();
    const playing = this.isPlaying;
    const reel = this.isInStep && slider === this.reelOf ? reels.current : null;
    const thumb = playing ? this.sweep.advance(now, (place) => reel?.nearest(place)) : placeOf(slider);
    this.trail = [...this.trail.filter(([time]) => now - time < MILLISECONDS_FOR_SPEED), [now, thumb]];
    const [[then, from]] = this.trail;
    const speed = playing ? this.sweep.speed : (1000 * (thumb - from)) / (now - then) || 0;
    const waits = this.isInStep && (playing || this.unsettled);
    if (waits || slider === this.reelOf) reels.hand = [Math.round(thumb), waits ? Math.round(speed) : 0, waits];
    if (waits && slider !== this.reelOf) this.chooseReel();
    reels.report();
    if (reel && (playing || !this.sweep)) this.showNearest(playing ? thumb : this.onTheWayTo(thumb, now), playing);
    if (this.isStale && !playing) this.showValue(thumbValue(slider));
  };

  /** Where the picture should be when this frame of the screen shows, 1/60 s from now. */
  onTheWayTo(thumb, now) {
    const { from, milliseconds } = this.stride;
    return thumb + (from - thumb) * Math.max(1 - (now + 17 - this.movedAt) / milliseconds, 0);
  }

  showNearest(thumb, playing) {
    const { slider, shownAt, resting } = this;
    const reel = this.reels.current;
    const stop = reel.nearest(thumb);
    if (stop === null) return;
    const isNearer = Math.abs(stop - thumb) < Math.abs(shownAt.place - thumb) - 1e-3;
    const isNewer =
      shownAt.reel === reel ? stop === shownAt.place && reel.frames.get(stop) !== shownAt.frame : this.shown;
    if (!isNearer && !isNewer) return;
    const passing = { ...reel.frameAt(stop), passing: movingWith(slider.name, resting.state), data: resting.data };
    this.shown = this.dressed(passing);
    this.shownAt = { reel, place: stop, frame: reel.frames.get(stop), passing };
    if (playing) {
      const value = passing.state[slider.name];
      for (const each of this.sliders) if (passing.passing.includes(each.name)) moveThumb(each, value);
      this.server.hold(slider.name, value, null);
    }
    if (!this.isStale || playing || Math.abs(stop - thumb) < NEAR * lastStop(slider))
      this.server.markDrawn(playing || stop === thumb);
    this.show(this.shown);
  }

  /** A reel's frame is everyone's. The lesson, the theme and the like come from this visitor's. */
  dressed(/** @type {Passing} */ frame) {
    const { preset } = this.shown ?? this.resting;
    const state = { ...this.resting.state, ...frame.state };
    return { ...this.resting, ...frame, state, preset: frame.presets.includes(preset?.label) ? preset : null };
  }

  /** Once the curves have faded, the box no longer waits for them. */
  showValue(value) {
    for (const name of movingWith(this.slider.name, this.resting.state))
      find(`#${name}-box`, this.root).value = readable(value);
  }

  remove() {
    document.removeEventListener("visibilitychange", this.chooseReel);
    cancelAnimationFrame(this.ticking);
    this.reels.close();
  }
}
