// The hand of a play button. It goes to and fro by the clock, but waits for frames that are not there yet.

const SECONDS_EACH_WAY = 6;
const LONGEST_LEAP = 1 / 20; // of the track
const LONGEST_STEP = 0.1; // s, as when a hidden tab comes back

export class Sweep {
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
