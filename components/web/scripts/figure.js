// One Bokeh figure: a copy of a blank one, with a layer and a data source for each curve.

import { constants, withoutMarkup } from "pmdft/dom";
import { look, phone, themed } from "pmdft/look";

const GHOST_OPACITY = 0.28;
const MOST_DECADE_STEPS = 5;
const { Deserializer } = Bokeh.require("core/serialization/deserializer");

// The figures have a document of their own, so that the server neither builds nor hears of them.
const figures = new (Bokeh.require("document").Document)();
const holders = [];
await Bokeh.embed.add_document_standalone(figures, document.body, holders);

/** A view's own promise `ready` is no use here: on a busy machine Bokeh drops a repaint's timer, and it never resolves. */
export async function painted() {
  const views = () => figures.roots().map((figure) => Bokeh.index.get(figure));
  const awaitsPaint = (view) => view.is_displayed && (view._invalidate_all || view._invalidated_painters.size > 0);
  do await new Promise(requestAnimationFrame);
  while (views().some((view) => !view?.has_finished() || awaitsPaint(view)));
  for (const view of views()) view.canvas_view.events_el.tabIndex = -1; // a stop at which keys do nothing
}

let copies = 0;

function copyOf(blank) {
  const suffix = `-${++copies}`;
  const json = JSON.stringify(constants.figures[blank]).replace(/"id":"(\w+)"/g, `"id":"$1${suffix}"`);
  return new Deserializer(figures.resolver).decode(JSON.parse(json));
}

export const scalesOf = (plot) => [plot.x, plot.y].map((axis) => (axis.log ? "log" : "linear")).join("-");

/** Bokeh marks up to ten decades on an axis, however short it is. */
function thinOut(ticker) {
  const all = ticker.get_ticks_no_defaults.bind(ticker);
  ticker.get_ticks_no_defaults = (low, high, ...rest) => {
    const [first, last] = [Math.ceil(Math.log10(low) - 1e-6), Math.floor(Math.log10(high) + 1e-6)];
    const step = Math.ceil((last - first) / MOST_DECADE_STEPS);
    if (!(step > 1 && step < Infinity)) return all(low, high, ...rest);
    const powers = Array.from({ length: last - first + 1 }, (_, n) => first + n);
    return { major: powers.filter((power) => power % step === 0).map((power) => 10 ** power), minor: [] };
  };
}

export class Figure {
  /** A figure with a `leader` shares its ranges. */
  constructor(holder, plot, leader, onZoom) {
    this.model = copyOf(scalesOf(plot));
    this.model.name = plot.id;
    this.layers = { line: [], points: [], bars: [], tags: [] };
    [this.hover, this.zoom] = this.model.toolbar.tools;
    this.hover.tooltips = this.hover.tooltips.replace("{x}", plot.x.unit).replace("{y}", plot.y.unit);
    this.model.below[0].axis_label = withoutMarkup(plot.x.label);
    this.model.left[0].axis_label = withoutMarkup(plot.y.label);
    if (plot.y.log) thinOut(this.model.left[0].ticker);
    this.leader = leader ?? this;
    if (leader) this.model.setv({ x_range: leader.model.x_range, y_range: leader.model.y_range });
    for (const range of [this.model.x_range, this.model.y_range]) {
      range.change.connect(() => {
        if (!this.leader.ranging) this.leader.zoomed = true;
        onZoom(Boolean(this.leader.zoomed));
      });
    }
    Object.assign(this, { holder, onZoom });
  }

  draw(plot, curves, tags) {
    this.plot = plot;
    if (this.lookKey !== look.key) this.restyle();
    if (this.leader === this && !this.zoomed) this.resetRanges();
    const lines = curves.filter((curve) => !curve.marker).sort((one, other) => depth(one) - depth(other));
    const points = curves.filter((curve) => curve.marker);
    this.fill(
      "bars",
      points.filter((curve) => curve.error),
      (curve) => errorBars(curve, plot),
    );
    this.fill("points", points, markers);
    this.fill("line", lines, line);
    this.fill("tags", tags.length ? [tags] : [], words);
    const { bars, points: dots, line: strokes, tags: labels } = this.layers;
    const renderers = [...bars, ...dots, ...strokes, ...labels];
    if (renderers.length !== this.model.renderers.length) {
      this.model.renderers = renderers;
      this.hover.renderers = [...strokes, ...dots];
    }
    if (!this.model.document) {
      holders.push(this.holder);
      figures.add_root(this.model);
    }
  }

  /** Hidden figures hold no numbers, so nothing stale can be read from them. */
  empty() {
    for (const kind in this.layers) this.fill(kind, []);
  }

  resetRanges() {
    this.zoomed = false;
    this.ranging = true;
    this.model.x_range.setv({ start: this.plot.x.range[0], end: this.plot.x.range[1] });
    this.model.y_range.setv({ start: this.plot.y.range[0], end: this.plot.y.range[1] });
    this.ranging = false;
    this.onZoom(false);
  }

  /** Layers are kept and reused, because a new one makes Bokeh lay the whole figure out again. */
  fill(kind, items, describe) {
    const layers = this.layers[kind];
    while (layers.length < items.length) layers.push(copyOf(kind));
    layers.forEach((layer, n) => {
      const source = layer.data_source;
      if (n < items.length) {
        const { name, data, style } = describe(items[n]);
        source.setv({ data, name: `${this.plot.id}: ${name}` }, { check_eq: false });
        layer.glyph.setv(style);
        layer.setv({ name, visible: true });
      } else if (layer.visible) {
        source.setv({ data: Object.fromEntries(Object.keys(source.data).map((column) => [column, []])), name: null });
        layer.setv({ name: null, visible: false });
      }
    });
  }

  restyle() {
    this.lookKey = look.key;
    for (const axis of [...this.model.below, ...this.model.left]) {
      axis.setv({
        axis_line_color: look.axis,
        major_tick_line_color: look.axis,
        major_label_text_color: look.muted,
        major_label_text_font: look.font,
        major_label_text_font_size: `${look.fontSize}px`,
      });
      axis.ticker.desired_num_ticks = 5;
    }
    for (const grid of this.model.center) grid.grid_line_color = look.grid;
    this.model.min_border_left = Math.round(3.6 * look.fontSize);
    this.model.toolbar.active_drag = phone.matches ? null : this.zoom; // on a phone, a drag turns to the next plot
  }
}

/** Where lines coincide, a dashed one shows on top of a solid one, but not beneath it. */
const depth = (curve) => (curve.pinned ? 0 : curve.series === "asymptote" ? 3 : curve.dash.length ? 2 : 1);

const ink = (curve) => ({ line_color: themed(curve.color), line_alpha: curve.pinned ? GHOST_OPACITY : 1 });

function line(curve) {
  const line_dash = curve.dash.map((length) => Math.round(length * look.thickness));
  const style = { ...ink(curve), line_dash, line_width: curve.width * look.thickness };
  return { name: curve.label, data: { x: curve.x, y: curve.y }, style };
}

function markers(curve) {
  const landmark = Boolean(curve.functional);
  const size = (landmark ? (curve.marker === "diamond" ? 13 : 8) : 5) * Math.sqrt(look.thickness);
  const style = {
    ...ink(curve),
    marker: curve.marker,
    size,
    line_width: (landmark ? 1.8 : 0.9) * Math.sqrt(look.thickness),
  };
  return { name: curve.label, data: { x: curve.x, y: curve.y }, style };
}

function errorBars(curve, plot) {
  const lowest = plot.y.log ? plot.y.range[0] : -Infinity;
  const low = curve.y.map((y, n) => Math.max(y - curve.error[n], lowest));
  const high = curve.y.map((y, n) => y + curve.error[n]);
  return { name: `${curve.label} error`, data: { x: curve.x, low, high }, style: ink(curve) };
}

function words(tags) {
  const column = (name) => tags.map((tag) => tag[name]);
  const data = { x: column("x"), y: column("y"), text: column("text"), color: column("color").map(themed) };
  const style = { text_font: look.font, text_font_size: `${look.fontSize + 1}px`, text_font_style: "bold" };
  return { name: "tags", data, style };
}
