// A slider in motion shows the frame of its reel that is nearest to the thumb.
// Python's state changes only when the slider rests, and its answer then takes the reel's place.

import { bringIntoView, findAll, on } from "pmdft/dom";
import { Reels } from "pmdft/reels";
import { dress, lastStop, moveThumb, movingWith, placeOf, placeOfValue, thumbValue } from "pmdft/sliders";

const MILLISECONDS_TO_REST = 500; // of a slider that is held still
const MILLISECONDS_FOR_SPEED = 300;
const MILLISECONDS_OF_A_STRIDE = 60; // at most. A pointer may report less often than the screen paints.
const NEAR = 1 / 8; // of the track. A frame from further away leaves faded curves faded.
const MILLISECONDS_TO_HOVER = 60; // so that a pointer on its way elsewhere starts no work
const SECONDS_EACH_WAY = 6; // of play
const LONGEST_LEAP = 1 / 20; // of the track, between two frames of play
const LONGEST_STEP = 0.1; // s, as when a hidden tab comes back

/** Moves a slider that plays. It goes to and fro by the clock, but waits for frames that are not there yet. */
class Sweep {
  speed = 0; // stops a second
  time = performance.now();

  constructor(place, lastStop, direction = 1, seconds = SECONDS_EACH_WAY) {
    this.seconds = seconds;
    this.place = place;
    this.lastStop = lastStop;
    this.direction = direction;
  }

  /** `nearest(place)` gives the nearest stop that can be shown, or null. */
  advance(now, nearest) {
    const { lastStop } = this;
    const speed = (this.direction * lastStop) / this.seconds;
    const place = this.place + speed * Math.min((now - this.time) / 1000, LONGEST_STEP);
    const hasFrames = Math.abs((nearest(place) ?? Infinity) - place) <= Math.max(LONGEST_LEAP * lastStop, 1);
    Object.assign(this, { time: now, speed: hasFrames ? speed : 0 });
    if (hasFrames) this.place = Math.min(Math.max(place, 0), lastStop);
    if (this.place === (this.direction > 0 ? lastStop : 0)) this.direction *= -1;
    return this.place;
  }
}

export class Motion {
  /** @type {Frame} Python's last frame. */
  resting = null;
  /** @type {Frame} The reel's frame on the screen, if any. Its lesson and upload come from `resting`. */
  shown = null;
  place = 0; // of what is on the screen, in stops
  slider = null; // the one that moves, or whose rest is not yet drawn
  unsettled = false; // whether it has moved since it last rested
  movedAt = 0;
  stride = { from: 0, milliseconds: 0 }; // from its last place to the thumb
  trail = []; // its last places, with their times
  /** @type {Sweep} While it plays, and until Python has heard that it no longer does. */
  sweep = null;
  attention = { hovered: null, focused: null };
  ticking = null;

  /** `draw` is to draw `onScreen` at once. `showBoxes(names, value)` writes the boxes of sliders. */
  constructor(/** @type {Board} */ { root, host, server, signal }, draw, showBoxes) {
    this.server = server;
    this.draw = draw;
    this.showBoxes = showBoxes;
    this.reels = host.saved?.reels ?? new Reels(server);
    this.sliders = findAll("aside [type=range]", root);
    on(document, "visibilitychange", this.chooseReel, { signal });
    on(signal, "abort", () => (cancelAnimationFrame(this.ticking), this.reels.close()));
  }

  get onScreen() {
    return this.shown ?? this.resting;
  }

  /** The names of the parameters in motion. */
  get names() {
    return this.slider ? movingWith(this.slider.name, this.resting.state) : [];
  }

  get isPlaying() {
    return Boolean(this.sweep) && this.server.intended("play") === this.slider.name;
  }

  /** Whether Python has answered all but this slider, so that the reels of its last frame are the right ones. */
  get isInStep() {
    return this.server.isAnsweredBut([this.slider.name, "play"]);
  }

  attend(how, slider) {
    this.attention[how] = slider;
    this.chooseReel();
  }

  /** Sends which slider plays, with the value that the last one has reached, as one step of the history. */
  setPlay(name) {
    if (name === (this.server.intended("play") ?? "")) return;
    this.server.hold("play", name, null);
    this.server.flush();
    this.markPlayButtons();
  }

  markPlayButtons() {
    for (const each of this.sliders) each.nextElementSibling.ariaPressed = each.name === this.server.intended("play");
  }

  start(slider) {
    if (slider === this.slider) return;
    this.letGo();
    Object.assign(this, { slider, trail: [], place: placeOfValue(slider, this.resting.state[slider.name]) });
    this.ticking ??= requestAnimationFrame(this.tick);
  }

  move(slider, gesture) {
    if (!this.resting) return;
    const [value, now] = [thumbValue(slider), performance.now()];
    this.start(slider);
    this.setPlay("");
    this.server.hold(slider.name, value, gesture);
    this.server.markOutdated();
    for (const each of this.sliders)
      if (this.names.includes(each.name)) (each === slider ? dress : moveThumb)(each, value);
    const milliseconds = now - this.movedAt < 2 * MILLISECONDS_OF_A_STRIDE ? now - this.movedAt : 0;
    this.stride = { from: this.place, milliseconds: Math.min(milliseconds, MILLISECONDS_OF_A_STRIDE) };
    Object.assign(this, { unsettled: true, movedAt: now, sweep: null });
  }

  letGo() {
    if (!this.unsettled) return;
    this.unsettled = false;
    this.server.flush();
    // Nothing fades while the same curves are solved again.
    if (this.shown && this.isInStep && this.place === placeOf(this.slider)) this.server.markDrawn(true);
  }

  /** Shows Python's frame, unless the reel's frame on the screen differs from it only in this slider's value. */
  follow(/** @type {Frame} */ frame) {
    const { shown, server } = this;
    const differing = Object.keys(frame.state).filter((it) => it !== "play" && shown?.state[it] !== frame.state[it]);
    const isOfTheReel = shown?.data === frame.data && differing.every((name) => this.names.includes(name));
    const parts = isOfTheReel && !differing.length ? [...frame.order, "readouts"] : [];
    this.resting = { ...frame, painted: parts.filter((part) => !shown.unfinished.includes(part)) };
    this.shown = isOfTheReel ? { ...shown, lesson: frame.lesson, kept: frame.kept, waiting: frame.waiting } : null;

    const playing = this.sliders.find(({ name }) => name === server.intended("play"));
    if (this.sweep && playing !== this.slider) {
      delete server.unsent[this.slider.name];
      this.sweep = null;
    }
    if (playing && server.isAnswered) this.play(playing);
    const showsMore = frame.unfinished.some((part) => this.resting.painted.includes(part));
    if (!this.sweep && !this.unsettled && server.isAnswered && !showsMore) this.slider = this.shown = null;
    if (this.slider && !this.shown) this.place = placeOfValue(this.slider, frame.state[this.slider.name]);
    this.markPlayButtons();
    this.chooseReel();
  }

  /** Starts the sweep from Python's value, which a lesson or a link may just have set. */
  play(slider) {
    this.start(slider);
    const folded = slider.closest("details:not([open])");
    if (folded && !this.sweep) {
      folded.open = true;
      requestAnimationFrame(() => bringIntoView(slider));
    }
    const place = placeOfValue(slider, this.resting.state[slider.name]);
    this.sweep = new Sweep(place, lastStop(slider), this.sweep?.direction, slider.dataset.seconds);
  }

  chooseReel = () => {
    const { reels, resting, attention } = this;
    const isBusy = this.sweep || this.unsettled;
    const slider = isBusy ? this.slider : (attention.hovered ?? this.slider ?? attention.focused);
    if (!slider || slider.disabled || !resting || document.hidden) return reels.close();
    if (!isBusy) reels.hand = { at: placeOf(slider), speed: 0, waits: false, plays: false };
    reels.open(slider, resting);
    reels.report();
  };

  tick = () => {
    const { slider, reels, server } = this;
    this.ticking = slider && requestAnimationFrame(this.tick);
    if (!slider || server.isOffline) return;
    const now = performance.now();
    if (now - this.movedAt > MILLISECONDS_TO_REST) this.letGo();
    const plays = this.isPlaying;
    const reel = this.isInStep && slider === reels.slider ? reels.current : null;
    const thumb = plays ? this.sweep.advance(now, (place) => reel?.nearest(place)) : placeOf(slider);
    const speed = plays ? this.sweep.speed : this.speedOf(thumb, now);
    const waits = this.isInStep && (plays || this.unsettled);
    if (waits || slider === reels.slider)
      reels.hand = { at: Math.round(thumb), speed: waits ? Math.round(speed) : 0, waits, plays };
    if (waits && slider !== reels.slider) this.chooseReel();
    reels.report();
    if (reel && (plays || !this.sweep)) this.showNearest(reel, plays ? thumb : this.onTheWayTo(thumb, now), plays);
    // While the curves are faded, the box follows the thumb, unless a value has been typed since.
    if (server.isStale && !plays && String(server.intended(slider.name)) === String(thumbValue(slider)))
      this.showBoxes(this.names, thumbValue(slider));
  };

  speedOf(thumb, now) {
    this.trail = [...this.trail.filter(([time]) => now - time < MILLISECONDS_FOR_SPEED), [now, thumb]];
    const [[then, from]] = this.trail;
    return (1000 * (thumb - from)) / (now - then) || 0;
  }

  /** Where the picture should be when this frame of the screen shows, 1/60 s from now. */
  onTheWayTo(thumb, now) {
    const { from, milliseconds } = this.stride;
    return thumb + (from - thumb) * Math.max(1 - (now + 17 - this.movedAt) / milliseconds, 0);
  }

  showNearest(reel, thumb, plays) {
    const { slider, resting, server } = this;
    const stop = reel.nearest(thumb);
    if (stop === null || Math.abs(stop - thumb) > Math.abs(this.place - thumb) - 1e-3) return;
    const frame = reel.frameAt(stop);
    const preset = frame.presets.includes(this.onScreen.preset?.label) ? this.onScreen.preset : null;
    this.shown = { ...resting, ...frame, state: { ...resting.state, ...frame.state }, preset, passing: true };
    this.place = stop;
    if (plays) {
      for (const each of this.sliders) if (this.names.includes(each.name)) moveThumb(each, frame.state[each.name]);
      server.hold(slider.name, frame.state[slider.name], server.step);
    }
    if (!server.isStale || plays || Math.abs(stop - thumb) < NEAR * lastStop(slider))
      server.markDrawn(plays || stop === thumb);
    this.draw();
  }
}

/** Ties the pointer, the keys and the play buttons to the sliders' motion. */
export function listenToSliders(/** @type {Board} */ { root, server }, /** @type {Motion} */ motion) {
  let gesture = null; // one drag, or one press of a key however long
  let keyIsDown = false;
  let dwelling = null;

  for (const slider of motion.sliders) {
    const [track, button] = [slider.parentElement, slider.nextElementSibling];
    const hover = () => motion.attend("hovered", slider);
    on(track, "pointerenter", () => (dwelling = setTimeout(hover, MILLISECONDS_TO_HOVER)));
    on(track, "pointerleave", () => (clearTimeout(dwelling), motion.attend("hovered", null)));
    on(track, "focusin", () => motion.attend("focused", slider));
    on(track, "focusout", ({ relatedTarget }) => track.contains(relatedTarget) || motion.attend("focused", null));
    on(slider, "pointerdown", () => ((gesture = Symbol()), motion.setPlay(""), hover()));
    on(slider, "keydown", ({ repeat }) => ((keyIsDown = true), repeat || (gesture = Symbol())));
    on(slider, "input", () => motion.move(slider, gesture));
    on(slider, "change", () => keyIsDown || motion.letGo());
    on(slider, "keyup blur pointerup pointercancel", () => (motion.letGo(), ([keyIsDown, gesture] = [false, null])));
    on(button, "click", () => motion.setPlay(server.intended("play") === slider.name ? "" : slider.name));
  }

  // Nobody could type in a box that play keeps writing.
  for (const box of findAll(".slider input:not([type])", root))
    on(box, "focus", () => [...motion.names, "permittivity"].includes(box.name) && motion.setPlay(""));
}
