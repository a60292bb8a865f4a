// A recorded frame as the visitor has asked for it: on their scales and locks, and without what they have hidden.
// On a server, views/finishing.py does this.

import { labelOf, noteIn } from "pmdft/card";
import constants from "pmdft/constants";
import { isRule } from "pmdft/pens";
import { plotsOf } from "pmdft/reels";

export const entries = (text) => text.split(",").filter(Boolean);
const entryFor = (id, text) => entries(text).find((entry) => entry.startsWith(`${id}:`));
const everywhere = (text) => ({ text, own: null, overlap: false });

function isInView({ x, y }, [left, right], [bottom, top]) {
  const near = y.filter((_, n) => x[Math.min(n + 1, x.length - 1)] >= left && x[Math.max(n - 1, 0)] <= right);
  return near.some((each) => each >= bottom) && near.some((each) => each <= top);
}

/** The curves that are not hidden. One that was widened to show beneath others narrows when they are all hidden. */
function visibleCurves(/** @type {Plot} */ { curves }, hidden) {
  const shows = (curve) =>
    ![curve.functional, curve.series, curve.key, isRule(curve) && "state"].some((name) => hidden.has(name));
  const shown = curves.filter(shows);
  const labels = new Set(shown.map(({ label }) => label));
  const isBare = ({ beneath }) => beneath.length && !beneath.some((label) => labels.has(label));
  const narrowed = (each) => (isBare(each) ? { ...each, width: each.width - each.widening, opacity: 1 } : each);
  return shown.every(isRule) ? [] : shown.map(narrowed);
}

/** The tags whose series is drawn. A tag that names no series marks the present state, and is hidden with it. */
function visibleTags(tags, { words }, curves, hidden) {
  return tags.filter(({ text, functional }) => {
    const series = Object.keys(words).find((name) => words[name] === text);
    if (series === undefined) return curves.length && !hidden.has("state");
    return curves.some((each) => each.series === series && !each.pinned && ["", each.functional].includes(functional));
  });
}

/** The notes as the visible functionals word them, in place of the words for all functionals. */
const amongVisible = (notes, visible) =>
  notes.flatMap((note) => {
    const own = [...new Set(visible.flatMap((name) => noteIn(note, name)))];
    return own.length ? { ...note, text: own.join(" ") } : [];
  });

function finished(/** @type {SavedScene} */ scene, recording, number, id, state, hidden, passing) {
  const lock = entryFor(id, state.lock)?.split(":");
  const scale = (entryFor(id, state.scale)?.split(":") ?? lock)?.[1];
  const usual = recording.read(number, `usual ${id}`);
  const isOther = scale && (scale === "log") !== usual.plot.y.log && recording.find(number, `other ${id}`) !== null;
  const name = `${isOther ? "other" : "usual"} ${id}`;
  const { plot: packed, rest } = isOther ? recording.read(number, name) : usual;
  const whole = plotsOf({ plots: [packed] }, recording.points(number, name))[id];

  const [hiddenThen, hiddenNow] = [scene.state, state].map(({ hide }) => entries(hide));
  const showsNoMore = hiddenThen.every((key) => hiddenNow.includes(key));
  let { x, y, tags } = showsNoMore ? rest : whole;
  const isAsSaved = showsNoMore && hiddenThen.length === hiddenNow.length;
  let curves = visibleCurves(whole, hidden);
  let notes = isAsSaved && !passing && !lock ? rest.notes : whole.notes;
  if (notes !== rest.notes && hiddenNow.length) {
    const functionals = entries(state.functionals);
    const visible = functionals.filter((each) => !hidden.has(each));
    // A note on series that coincide does not say which, so it goes when any is hidden.
    const hidesSeries = whole.curves.some(({ series }) => hidden.has(series));
    notes = notes.filter((note) => !(hidesSeries && note.overlap));
    if (visible.length < functionals.length) notes = amongVisible(notes, visible);
  }
  if (lock) {
    const ends = lock.slice(2).map(Number);
    x = { ...x, range: ends.slice(0, 2) };
    if ((lock[1] === "log") === y.log) y = { ...y, range: ends.slice(2) };
    if (curves.length && !curves.some((each) => !each.guide && isInView(each, x.range, y.range)))
      notes = [everywhere(constants.outsideTheLock), ...notes];
  }
  if (whole.curves.length && !curves.length) notes = [everywhere(constants.curvesHidden)];
  curves = curves.map((each) => (isRule(each) ? { ...each, y: Float32Array.from(y.range) } : each));
  return {
    ...whole,
    ...{ x, y, curves, notes, locked: Boolean(lock) },
    tags: visibleTags(tags, whole, curves, hidden),
    refusals: whole.refusals.filter(({ functional }) => !hidden.has(functional)),
    digest: String([scene.recording, recording.find(number, name), lock, state.hide]),
  };
}

/** Words are recorded for all functionals, for each alone, and for those that were visible. */
function readouts(recording, number, { functionals }, hidden) {
  const visible = entries(functionals).filter((name) => !hidden.has(name));
  if (!visible.length) return { explanation: constants.allHidden, warning: "", sketch: null };
  const key = visible.length === entries(functionals).length ? "" : String(visible);
  const read = (part, name) => recording.read(number, `${part} ${name}`, `${part} `);
  if (recording.find(number, `words ${key}`) !== null || recording.find(number, `words ${visible[0]}`) === null)
    return { ...read("words", key), sketch: read("sketch", key) };
  const deltaFirst = visible.toSorted((one, other) => Number(other === "delta") - Number(one === "delta"));
  const leading = deltaFirst.find((name) => read("sketch", name)) ?? deltaFirst[0];
  return {
    explanation: `For ${labelOf(leading)}: ${read("words", leading).explanation}`,
    warning: [...new Set(visible.flatMap((name) => read("words", name).warning || []))].join(" "),
    sketch: read("sketch", leading),
  };
}

/** @param {import("pmdft/saved/recording").Recording} recording `number` is the frame's there. */
export function frameOf(/** @type {SavedScene} */ scene, recording, number, state, passing) {
  const legend = recording.read(number, "legend");
  const hide = entries(state.hide);
  const hidden = new Set([...hide, ...legend.filter(({ id }) => hide.includes(id)).flatMap(({ series }) => series)]);
  const order = scene.order.includes(state.plot) ? [state.plot] : scene.order;
  const plots = order.map((id) => [id, finished(scene, recording, number, id, state, hidden, passing)]);
  const columns = scene.columns.filter((name) => !hidden.has(name));
  return {
    ...recording.read(number, "panels"),
    ...readouts(recording, number, state, hidden),
    ...{ state, order, legend, plots: Object.fromEntries(plots), columns: columns.length ? columns : scene.columns },
    ...{ numbers: recording.read(number, "numbers"), progress: null, unfinished: [], data: "", remaining: "" },
  };
}
