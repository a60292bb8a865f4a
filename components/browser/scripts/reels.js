// The frames that Python has sent for each slider and state, and the one reel that it is still sending.

import constants from "pmdft/constants";
import { movingWith } from "pmdft/sliders";

const MOST_BYTES = 100e6;
const MILLISECONDS_BETWEEN_REPORTS = 90;
const MILLISECONDS_BETWEEN_REPORTS_OF_PLAY = 700; // Python can foresee where play goes
const MILLISECONDS_OF_SILENCE = 10e3; // at most, or Python would give up the slow frame that play waits for
const BYTES_WORTH_A_REPORT = 100e3;

export async function inflated(bytes) {
  const { readable, writable } = new DecompressionStream("deflate");
  const writer = writable.getWriter();
  writer.write(bytes);
  writer.close();
  return new Response(readable).arrayBuffer();
}

/** The plots of a message, with their points in place. */
export function plotsOf({ plots }, /** @type {Float32Array | Float64Array} */ points) {
  const column = (place) => place && points.subarray(...place);
  const whole = (curve) => ({ ...curve, x: column(curve.x), y: column(curve.y), error: column(curve.error) });
  return Object.fromEntries(Object.values(plots).map((plot) => [plot.id, { ...plot, curves: plot.curves.map(whole) }]));
}

class Reel {
  /** @type {Map<number, {content: ArrayBuffer, whole: boolean}>} By stop. */
  frames = new Map();

  /** The stop with a frame that is nearest to this place, or null. */
  nearest(place, mustBeWhole = false) {
    let best = null;
    for (const [stop, { whole }] of this.frames)
      if ((whole || !mustBeWhole) && (best === null || Math.abs(stop - place) < Math.abs(best - place))) best = stop;
    return best;
  }

  /** @returns {Passing} */
  read(stop) {
    const { content } = this.frames.get(stop);
    const points = new Float32Array(content, 4, new DataView(content).getUint32(0, true));
    const frame = JSON.parse(new TextDecoder().decode(new Uint8Array(content, 4 + points.byteLength)));
    const plots = plotsOf(frame, points);
    for (const id in plots) plots[id].digest = frame.digests[id];
    return { ...frame, plots };
  }

  /** The stop's frame. Slow plots that it lacks come from a nearby whole frame, marked `unfinished` and so faded. */
  frameAt(stop) {
    const frame = this.read(stop);
    const lacksSome = [stop - 1, stop, stop + 1].find((each) => this.frames.get(each)?.whole === false);
    if (lacksSome === undefined) return frame;
    const donor = this.nearest(stop, true);
    const plots = { ...(donor === null ? {} : this.read(donor).plots), ...frame.plots };
    return { ...frame, plots, unfinished: this.read(lacksSome).unfinished }; // or a lone whole frame would flash
  }
}

export class Reels {
  /** @type {Map<string, Reel>} The last used comes last. */
  all = new Map();
  bytes = 0;
  /** @type {Reel} */
  current = null;
  slider = null; // whose reel that is
  hand = { at: 0, speed: 0, waits: false, plays: false }; // in stops, and stops a second
  received = 0; // the last batch
  receivedAt = 0;
  reported = { ...this.hand, received: 0, time: 0 };
  unreportedBytes = 0;
  pace = 0; // the seconds between reports that a busy server asks for
  timer = null;

  constructor(/** @type {Board["server"]} */ server) {
    this.server = server;
  }

  /** Opens the reel of this range input, with all else as in that frame. */
  open(slider, /** @type {Frame} */ { state, query, data }) {
    const free = [...movingWith(slider.name, state), ...constants.notInAFrame];
    const fixed = Object.keys(state).filter((name) => !free.includes(name));
    const key = JSON.stringify([slider.name, data, fixed.map((name) => state[name])]);
    const reel = this.all.get(key) ?? new Reel();
    if (reel === this.current) return;
    this.all.delete(key);
    this.all.set(key, reel);
    for (const [old, { frames }] of this.all) if (!frames.size && old !== key) this.all.delete(old);
    const mark = (_, stop) => ({ true: "w", false: "p" })[reel.frames.get(stop)?.whole] ?? "-";
    const has = Array.from({ length: slider.dataset.stops }, mark).join("");
    Object.assign(this, { current: reel, slider, received: 0 });
    const request = { slider: slider.name, query, data, has, hand: this.takeNews() };
    this.server.listen("reel", request, (batch) => this.take(reel, batch));
  }

  close() {
    if (this.current) this.server.listen("reel", null);
    this.current = this.slider = null;
  }

  takeNews() {
    const { hand, received } = this;
    Object.assign(this, { reported: { ...hand, received, time: performance.now() }, unreportedBytes: 0 });
    return [hand.at, hand.speed, hand.waits, received, (performance.now() - this.receivedAt) / 1000];
  }

  /** Tells Python where the thumb is and which batches have come, if a report is due. */
  report = () => {
    const { hand, reported } = this;
    const changed = (part) => hand[part] !== reported[part];
    clearTimeout(this.timer);
    const isOverdue = hand.plays && performance.now() - reported.time > MILLISECONDS_OF_SILENCE;
    if (!this.current || !(isOverdue || this.received !== reported.received || Object.keys(hand).some(changed))) return;
    const isUrgent =
      this.unreportedBytes > BYTES_WORTH_A_REPORT || changed("waits") || (hand.plays && changed("speed"));
    const leisure = Math.max(1000 * this.pace, hand.plays ? MILLISECONDS_BETWEEN_REPORTS_OF_PLAY : 0);
    const wait = reported.time + Math.max(MILLISECONDS_BETWEEN_REPORTS, isUrgent ? 0 : leisure) - performance.now();
    if (wait > 0 && (reported.waits || !hand.waits)) this.timer = setTimeout(this.report, wait + 1);
    else this.server.post("hand", this.takeNews());
  };

  async take(/** @type {Reel} */ reel, { batch, index, content, pace }) {
    Object.assign(this, { received: batch, receivedAt: performance.now(), pace });
    this.unreportedBytes += content.byteLength;
    this.report();
    let end = 0;
    const entries = index.split(" ").map(async (entry) => {
      const [stop, size, whole] = entry.split(",").map(Number);
      end += size;
      const frame = { content: await inflated(new Uint8Array(content, end - size, size)), whole: Boolean(whole) };
      if (![...this.all.values()].includes(reel) || reel.frames.get(stop)?.whole) return;
      this.drop(reel, stop);
      reel.frames.set(stop, frame);
      this.bytes += frame.content.byteLength;
      this.makeRoom();
    });
    await Promise.all(entries);
  }

  /** Drops frames of the oldest reel first, and its odd stops first, so that what is left still spans the track. */
  makeRoom() {
    for (const reel of this.all.values()) {
      if (this.bytes <= MOST_BYTES) return;
      const finestFirst = [...reel.frames.keys()].sort((one, other) => (one & -one) - (other & -other));
      for (const stop of finestFirst) if (this.bytes > MOST_BYTES) this.drop(reel, stop);
    }
  }

  drop(/** @type {Reel} */ reel, stop) {
    this.bytes -= reel.frames.get(stop)?.content.byteLength ?? 0;
    reel.frames.delete(stop);
  }
}
