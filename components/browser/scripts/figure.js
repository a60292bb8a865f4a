// One Bokeh figure: a copy of a blank one, with a layer and a data source for each curve.

import constants from "pmdft/constants";
import { withoutMarkup } from "pmdft/dom";

const GHOST_OPACITY = 0.28;
const MOST_DECADE_STEPS = 5;

const GLYPHS = {
  line: ["Line", { line_join: "round" }],
  points: ["Scatter", { fill_color: null }],
  bars: ["Segment", { x0: { field: "x" }, x1: { field: "x" }, y0: { field: "low" }, y1: { field: "high" } }],
  tags: ["Text", { text_color: { field: "color" }, text_baseline: "bottom", x_offset: 3 }],
};

const make = (type, attributes = {}) => new (Bokeh.Models.get(type))(attributes);

function newLayer(kind) {
  const [type, style] = GLYPHS[kind];
  const plain = { selection_glyph: null, nonselection_glyph: null, muted_glyph: null };
  return make("GlyphRenderer", { data_source: make("ColumnDataSource"), glyph: make(type, style), ...plain });
}

export const scalesOf = (plot) => [plot.x, plot.y].map((axis) => (axis.log ? "log" : "linear")).join("-");

/** Bokeh marks up to ten decades on an axis, however short it is. This method is the one that a ticker defines. */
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
  layers = { line: [], points: [], bars: [], tags: [] };
  followers = [];
  zoomed = false;
  ranging = false;
  embedding = null;

  /**
   * @param {Plot} plot
   * @param {Board["look"]} look
   * @param {Figure} leader The figure whose ranges this one shares, if any.
   */
  constructor(holder, plot, look, leader, onZoom) {
    this.holder = holder;
    this.look = look;
    this.onZoom = onZoom;
    // It has a document of its own, so that Python neither builds it nor hears of it.
    this.document = Bokeh.documents[0].constructor.from_json(constants.figures[scalesOf(plot)]);
    this.model = this.document.roots()[0];
    this.model.name = plot.id;
    this.hover = this.model.toolbar.tools[0];
    this.hover.tooltips = this.hover.tooltips.replace("{x}", plot.x.unit).replace("{y}", plot.y.unit);
    this.model.below[0].axis_label = withoutMarkup(plot.x.label);
    this.model.left[0].axis_label = withoutMarkup(plot.y.label);
    if (plot.y.log) thinOut(this.model.left[0].ticker);
    this.leader = leader ?? this;
    this.leader.followers.push(this);
    if (leader) leader.setRanges(leader.ranges, leader.zoomed);
    for (const range of [this.model.x_range, this.model.y_range])
      range.change.connect(() => this.leader.ranging || this.leader.setRanges(this.ranges, true));
  }

  get ranges() {
    return [this.model.x_range, this.model.y_range].map(({ start, end }) => [start, end]);
  }

  /** A view's promise `ready` is no use here: on a busy machine Bokeh drops a repaint's timer, and it never resolves. */
  get awaitsPaint() {
    return !this.view || (this.unpainted && this.view.is_displayed);
  }

  async embed() {
    const view = (await Bokeh.embed.add_document_standalone(this.document, this.holder)).get(this.model);
    view.canvas_view.events_el.tabIndex = -1; // a stop at which keys do nothing
    view.repainted.connect(() => (this.unpainted = false));
    view.request_paint();
    this.view = view;
  }

  async remove() {
    await this.embedding;
    this.view.remove();
    Bokeh.documents.splice(Bokeh.documents.indexOf(this.document), 1);
  }

  /**
   * @param {Plot} plot
   * @param {Curve[]} curves
   */
  draw(plot, curves, tags) {
    this.plot = plot;
    if (this.lookKey !== this.look.key) this.restyle();
    if (this.leader === this && !this.zoomed) this.resetRanges();
    const lines = curves.filter((curve) => !curve.marker).sort((one, other) => depth(one) - depth(other));
    const points = curves.filter((curve) => curve.marker);
    const uncertain = points.filter((curve) => curve.error);
    this.fill("bars", uncertain, errorBars);
    this.fill("points", points, markers);
    this.fill("line", lines, line);
    this.fill("tags", tags.length ? [tags] : [], words);
    const { bars, points: dots, line: strokes, tags: labels } = this.layers;
    const renderers = [...bars, ...dots, ...strokes, ...labels];
    if (renderers.length !== this.model.renderers.length) {
      this.model.renderers = renderers;
      this.hover.renderers = [...strokes, ...dots];
    }
    this.unpainted = true;
    this.view?.request_paint();
    this.embedding ??= this.embed();
  }

  /** Hidden figures hold no numbers, so nothing stale can be read from them. */
  empty() {
    for (const kind in this.layers) this.fill(kind, []);
  }

  resetRanges() {
    this.setRanges([this.plot.x.range, this.plot.y.range], false);
  }

  setRanges(ranges, zoomed) {
    const [x, y] = ranges;
    this.zoomed = zoomed;
    this.ranging = true;
    for (const { model, onZoom } of this.followers) {
      model.x_range.setv({ start: x[0], end: x[1] });
      model.y_range.setv({ start: y[0], end: y[1] });
      onZoom(zoomed);
    }
    this.ranging = false;
  }

  /** Layers are kept and reused, because a new one makes Bokeh lay the whole figure out again. */
  fill(kind, items, describe) {
    const layers = this.layers[kind];
    while (layers.length < items.length) layers.push(newLayer(kind));
    layers.forEach((layer, n) => {
      const source = layer.data_source;
      if (n < items.length) {
        const { name, data, style } = describe(items[n], this.look, this.plot);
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
    const { key, colors, font, fontSize } = this.look;
    this.lookKey = key;
    for (const axis of [...this.model.below, ...this.model.left]) {
      axis.setv({
        axis_line_color: colors.axis,
        major_tick_line_color: colors.axis,
        major_label_text_color: colors.muted,
        major_label_text_font: font,
        major_label_text_font_size: `${fontSize}px`,
      });
      axis.ticker.desired_num_ticks = 5;
    }
    for (const grid of this.model.center) grid.grid_line_color = colors.grid;
    this.model.min_border_left = Math.round(3.6 * fontSize);
  }
}

/** Where lines coincide, a dashed one shows on top of a solid one, but not beneath it. */
const depth = (curve) => (curve.pinned ? 0 : curve.series === "asymptote" ? 3 : curve.dash.length ? 2 : 1);

const ink = (curve, look) => ({ line_color: look.themed(curve.color), line_alpha: curve.pinned ? GHOST_OPACITY : 1 });

function line(curve, look) {
  const line_dash = curve.dash.map((length) => Math.round(length * look.thickness));
  const style = { ...ink(curve, look), line_dash, line_width: curve.width * look.thickness };
  return { name: curve.label, data: { x: curve.x, y: curve.y }, style };
}

function markers(curve, look) {
  const landmark = Boolean(curve.functional);
  const size = (landmark ? (curve.marker === "diamond" ? 13 : 8) : 5) * Math.sqrt(look.thickness);
  const style = {
    ...ink(curve, look),
    marker: curve.marker,
    size,
    line_width: (landmark ? 1.8 : 0.9) * Math.sqrt(look.thickness),
  };
  return { name: curve.label, data: { x: curve.x, y: curve.y }, style };
}

function errorBars(curve, look, plot) {
  const lowest = plot.y.log ? plot.y.range[0] : -Infinity;
  const low = curve.y.map((y, n) => Math.max(y - curve.error[n], lowest));
  const high = curve.y.map((y, n) => y + curve.error[n]);
  return { name: `${curve.label} error`, data: { x: curve.x, low, high }, style: ink(curve, look) };
}

function words(tags, look) {
  const column = (name) => tags.map((tag) => tag[name]);
  const data = { x: column("x"), y: column("y"), text: column("text"), color: column("color").map(look.themed) };
  const style = { text_font: look.font, text_font_size: `${look.fontSize + 1}px`, text_font_style: "bold" };
  return { name: "tags", data, style };
}
