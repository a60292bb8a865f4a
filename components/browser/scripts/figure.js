// One Bokeh figure, with a layer and a data source for each curve.

import { MARGINS, newFigure, newLayer, spare } from "pmdft/blanks";
import { on } from "pmdft/dom";
import { layersOf } from "pmdft/pens";

/** Whether an axis's ends can still be told apart in a few digits, and are no absurd numbers. */
function isReadable(/** @type {number[]} */ [low, high], log) {
  const size = Math.max(Math.abs(low), Math.abs(high));
  return high - low > 2e-3 * size && (log ? low > 1e-16 && high < 1e12 : high - low > 1e-12 && size < 1e6);
}

export class Figure {
  layers = { bars: [], points: [], line: [], tags: [] }; // from the bottom up
  followers = [];
  /** @type {Curve[]} */
  curves = [];
  ranging = false;
  embedding = null;

  /** It shares the ranges of its `leader`, if any. `onMove` hears of a pan or a zoom, and `onChange` of a repaint. */
  constructor(holder, plot, /** @type {Board} */ { look, signal }, /** @type {Figure} */ leader, onMove, onChange) {
    this.onChange = onChange;
    this.holder = holder;
    this.look = look;
    this.model = newFigure(plot);
    this.leader = leader ?? this;
    this.leader.followers.push(this);
    this.leader.setRanges(leader?.ranges ?? [plot.x.range, plot.y.range]);
    for (const range of [this.model.x_range, this.model.y_range]) {
      range.change.connect(() => {
        if (this.leader.ranging) return;
        const readable = this.ranges.every((ends, n) => isReadable(ends, [plot.x, plot.y][n].log));
        this.leader.setRanges(readable ? this.ranges : this.leader.lastRanges);
        onMove();
      });
    }
    const [pan, box] = this.model.toolbar.tools;
    on(holder, "pointerdown", ({ shiftKey }) => ((shiftKey ? box : pan).active = true), { capture: true });
    on(signal, "abort", () => this.remove());
  }

  get ranges() {
    return [this.model.x_range, this.model.y_range].map(({ start, end }) => [start, end]);
  }

  /** The rectangle in which the curves lie, in the same form as a painter's. */
  get frame() {
    const { bbox, x_scale, y_scale } = this.view?.frame ?? {};
    if (!bbox) return null;
    const { left, right, top, bottom } = bbox;
    return { left, right, top, bottom, across: (x) => x_scale.compute(x), up: (y) => y_scale.compute(y) };
  }

  /** Whether Bokeh has yet to paint. Its promise `ready` is no use, since on a busy machine it may never resolve. */
  get awaitsPaint() {
    return !this.view || (this.unpainted && this.view.is_displayed);
  }

  async embed() {
    const view = (await Bokeh.embed.add_document_standalone(this.model.document, this.holder)).get(this.model);
    view.canvas_view.events_el.tabIndex = -1; // keys do nothing there, so Tab skips it
    view.repainted.connect(() => {
      this.unpainted = false;
      for (const layer of view.renderer_views.values()) spare(layer, this.look);
      this.onChange();
    });
    view.request_paint();
    this.view = view;
  }

  async remove() {
    await this.embedding;
    this.view.remove();
    Bokeh.documents.splice(Bokeh.documents.indexOf(this.model.document), 1);
  }

  draw(/** @type {Plot} */ plot, /** @type {Curve[]} */ curves) {
    this.plot = plot;
    this.curves = curves;
    if (this.lookKey !== this.look.key) this.restyle();
    for (const [kind, items] of Object.entries(layersOf(plot, curves, this.look))) this.fill(kind, items);
    const renderers = Object.values(this.layers).flat();
    if (renderers.length !== this.model.renderers.length) this.model.renderers = renderers;
    this.unpainted = true;
    this.view?.request_paint(this.model.left[0]); // with a part named, Bokeh skips its empty upper canvas
    this.embedding ??= this.embed();
  }

  /** Removes all curves, so that nothing stale can be read from a hidden figure. */
  empty() {
    this.curves = [];
    for (const kind in this.layers) this.fill(kind, []);
    this.onChange();
  }

  setRanges(ranges) {
    this.lastRanges = ranges;
    this.ranging = true;
    const [x, y] = ranges.map(([start, end]) => ({ start, end }));
    for (const { model } of this.followers) {
      model.x_range.setv(x);
      model.y_range.setv(y);
    }
    this.ranging = false;
  }

  /** Puts the items into layers. Those are reused, because a new one makes Bokeh lay the figure out again. */
  fill(kind, items) {
    const layers = this.layers[kind];
    while (layers.length < items.length) layers.push(newLayer(kind));
    layers.forEach((layer, n) => {
      const source = layer.data_source;
      if (n < items.length) {
        const { name, data, style } = items[n];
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
      axis.setv({ axis_line_color: colors.axis, major_tick_line_color: colors.axis, major_label_text_font: font });
      axis.setv({ major_label_text_color: colors.muted, major_label_text_font_size: `${fontSize}px` });
    }
    for (const grid of this.model.center) grid.grid_line_color = colors.grid;
    this.model.setv({ min_border_left: MARGINS.left(this.look), min_border_bottom: MARGINS.bottom(this.look) });
  }
}
