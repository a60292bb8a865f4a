// Empty Bokeh models. They are made here, since a session's worth costs Python a second for each visitor.

import { tickLabels } from "pmdft/pens";

/** The margins around a plot's frame, in pixels. Long labels widen the left one. */
export const MARGINS = {
  top: 8,
  right: 14,
  tick: 4,
  left: ({ fontSize }) => Math.round(3.6 * fontSize),
  bottom: ({ fontSize }) => fontSize + 11,
};
const MOST_DECADE_STEPS = 5;
const TAG_COLUMNS = { text_color: { field: "color" }, text_align: { field: "align" }, x_offset: { field: "offset" } };
const GLYPHS = {
  line: ["Line", { line_join: "round" }],
  points: ["Scatter", { fill_color: null }],
  bars: ["Segment", { x0: { field: "x" }, x1: { field: "x" }, y0: { field: "low" }, y1: { field: "high" } }],
  tags: ["Text", { text_baseline: "bottom", ...TAG_COLUMNS }],
};

const make = (type, attributes = {}) => new (Bokeh.Models.get(type))(attributes);

export function newLayer(kind) {
  const [type, style] = GLYPHS[kind];
  const plain = { selection_glyph: null, nonselection_glyph: null, muted_glyph: null };
  return make("GlyphRenderer", { data_source: make("ColumnDataSource"), glyph: make(type, style), ...plain });
}

/** Gives a log axis fewer ticks: Bokeh marks up to ten decades however short it is, and a single one evenly. */
function thinOut(ticker) {
  const all = ticker.get_ticks_no_defaults.bind(ticker);
  ticker.get_ticks_no_defaults = (low, high, ...rest) => {
    const [first, last] = [Math.ceil(Math.log10(low) - 1e-6), Math.floor(Math.log10(high) + 1e-6)];
    const step = Math.ceil((last - first) / MOST_DECADE_STEPS);
    const decades = Math.log10(high / low);
    if (decades > 0.7 && decades < 2) {
      const rounds = [first - 1, first, last].flatMap((power) => [1, 2, 5].map((digit) => Number(`${digit}e${power}`)));
      return { major: [...new Set(rounds)].filter((tick) => tick >= low && tick <= high), minor: [] };
    }
    if (!(step > 1 && step < Infinity)) return all(low, high, ...rest);
    const powers = Array.from({ length: last - first + 1 }, (_, n) => first + n);
    return { major: powers.filter((power) => power % step === 0).map((power) => 10 ** power), minor: [] };
  };
}

export function newTicker(log) {
  const ticker = make(log ? "LogTicker" : "BasicTicker", { desired_num_ticks: 5 });
  if (log) thinOut(ticker);
  return ticker;
}

/** Makes an axis without a label. The page shows that itself, because a canvas has no subscripts. */
function newAxis(/** @type {Axis} */ { log }) {
  const ticks = { major_tick_in: 0, major_tick_out: MARGINS.tick, minor_tick_line_color: null };
  const axis = make(log ? "LogAxis" : "LinearAxis", { ...ticks, ticker: newTicker(log) });
  axis.formatter = make("BasicTickFormatter");
  axis.formatter.doFormat = (values) => tickLabels(values, log); // the method that a formatter defines
  return axis;
}

const NEVER_DRAWN = ["decimated_glyph", "selection_glyph", "nonselection_glyph", "muted_glyph"];
const spared = new WeakSet();

/** Turns off needless work in Bokeh's view of a layer, an axis or a grid. It would cost a third of each repaint. */
export function spare(view, /** @type {Board["look"]} */ look) {
  if (spared.has(view)) return;
  spared.add(view);
  view.update_position = () => {}; // it moves an empty element, and the browser then computes all styles again
  for (const style of NEVER_DRAWN.map((name) => view[name]).filter(Boolean))
    style.set_data = style.set_visuals = style.after_visuals = style.map_data = () => {};
  if (!("extents" in view)) return;
  let [key, extents] = ["", null];
  const measured = () => {
    const now = `${view.ranges[0].start} ${view.ranges[0].end} ${look.key}`;
    if (now !== key) [key, extents] = [now, Reflect.get(Object.getPrototypeOf(view), "extents", view)];
    return extents;
  };
  Object.defineProperty(view, "extents", { get: measured }); // or Bokeh measures the labels twice for each paint
}

/** Makes a blank figure in a document of its own, so that Python never hears of it. */
export function newFigure(/** @type {Plot} */ { id, x, y }) {
  const axes = [x, y].map(newAxis);
  const [x_scale, y_scale] = [x, y].map(({ log }) => make(log ? "LogScale" : "LinearScale"));
  const [pan, box, wheel] = ["PanTool", "BoxZoomTool", "WheelZoomTool"].map((type) => make(type));
  const figure = make("Plot", { name: id, x_scale, y_scale, x_range: make("Range1d"), y_range: make("Range1d") });
  const grids = axes.map((axis, dimension) => make("Grid", { axis, dimension }));
  figure.setv({ below: [axes[0]], left: [axes[1]], center: grids, title: null, context_menu: null });
  const toolbar = make("Toolbar", { tools: [pan, box, wheel], active_drag: pan, active_scroll: wheel });
  figure.setv({ toolbar, toolbar_location: null });
  figure.setv({ background_fill_color: null, border_fill_color: null, outline_line_color: null, lod_threshold: null });
  figure.setv({ sizing_mode: "stretch_both", min_border_top: MARGINS.top, min_border_right: MARGINS.right });
  new Bokeh.documents[0].constructor({ roots: [figure] }).config.notifications = null;
  return figure;
}
