// A student's answers and place in a saved lesson, which the browser keeps for the next visit.

const NOT_KEPT =
  "This browser will not keep your answers once the page is closed or reloaded. Download them first, under “Hand in”.";

export class Progress {
  unkept = new Map(); // what the browser has refused to store
  isTold = false;

  constructor(/** @type {SavedScene[]} */ scenes) {
    this.scenes = scenes;
    this.placeKey = `step ${scenes[0].key}`;
    const step = this.read(this.placeKey);
    this.step = this.scenesOf(step).length ? step : 1;
  }

  /** Reads the stored value anew each time, since another tab may have the same lesson open. */
  read(key) {
    try {
      return this.unkept.get(key) ?? JSON.parse(localStorage.getItem(`pmdft ${key}`));
    } catch {
      return null;
    }
  }

  write(key, value) {
    try {
      localStorage.setItem(`pmdft ${key}`, JSON.stringify(value));
    } catch {
      this.unkept.set(key, value);
    }
  }

  /** The notice that answers cannot be stored, which is given only once. */
  problem() {
    const isNews = this.unkept.size > 0 && !this.isTold && this.scenes.some(({ lesson }) => lesson.question);
    this.isTold ||= isNews;
    return isNews && NOT_KEPT;
  }

  scenesOf = (step) => this.scenes.filter(({ lesson }) => lesson.step === step);

  givenAt = (/** @type {SavedScene} */ { key }) => this.read(`answer ${key}`);

  sceneAt(step) {
    const [asking, answered] = this.scenesOf(step);
    return answered && this.givenAt(asking) ? answered : asking;
  }

  open(step) {
    this.step = step;
    this.write(this.placeKey, step);
    return this.sceneAt(step);
  }

  /** Stores the answer, unless the step has one already. */
  answer(step, given) {
    const [asking] = this.scenesOf(step);
    if (!this.givenAt(asking)) this.write(`answer ${asking.key}`, given);
    this.step = step;
  }

  forget() {
    for (const { key } of this.scenes) this.write(`answer ${key}`, null);
    this.step = 1;
  }

  /** @returns {Step} */
  panelOf(/** @type {SavedScene} */ scene) {
    const has_answers = this.scenes.some(this.givenAt);
    return { ...scene.lesson, given: scene.lesson.given && (this.givenAt(scene) ?? [0]), has_answers };
  }

  sheet() {
    const steps = new Set(this.scenes.filter(({ lesson }) => lesson.question).map(({ lesson }) => lesson.step));
    return [...steps].map((step) => this.panelOf(this.sceneAt(step)));
  }
}
