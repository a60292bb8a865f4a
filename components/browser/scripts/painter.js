// A plot in motion, on a plain canvas. It looks like the Bokeh figure that it covers, at a fraction of the cost.

import { MARGINS, newTicker } from "pmdft/blanks";
import { on } from "pmdft/dom";
import { isRule, layersOf, tickLabels } from "pmdft/pens";

const STANDOFF = 5; // between a tick and its label, as in Bokeh

/** The corners of each marker, for a size of 2. */
const OUTLINES = {
  square: [-1, -1, 1, -1, 1, 1, -1, 1],
  diamond: [0, -1, 2 / 3, 0, 0, 1, -2 / 3, 0],
  triangle: [-1, 0.577, 1, 0.577, 0, -1.155],
};

/** Gives the function from an axis's values to pixels. */
function scale([low, high], log, first, last) {
  const flat = log ? Math.log : (value) => value;
  const [origin, slope] = [flat(low), (last - first) / (flat(high) - flat(low))];
  return (value) => first + slope * (flat(value) - origin);
}

function setInk(pen, { line_color, line_alpha, line_width = 1, line_dash = [] }) {
  Object.assign(pen, { strokeStyle: line_color, globalAlpha: line_alpha, lineWidth: line_width });
  pen.setLineDash(line_dash);
  pen.beginPath();
}

const TRACES = {
  bars(pen, { x, low, high }, { across, up }) {
    x.forEach((each, n) => {
      pen.moveTo(across(each), up(low[n]));
      pen.lineTo(across(each), up(high[n]));
    });
  },
  points(pen, data, { across, up }, { marker, size }) {
    const corners = OUTLINES[marker]?.map((length) => (length * size) / 2);
    data.x.forEach((each, n) => {
      const [x, y] = [across(each), up(data.y[n])];
      if (!Number.isFinite(x + y)) return;
      pen.moveTo(x + (corners?.[0] ?? size / 2), y + (corners?.[1] ?? 0));
      if (corners) for (let k = 2; k < corners.length; k += 2) pen.lineTo(x + corners[k], y + corners[k + 1]);
      else pen.arc(x, y, size / 2, 0, 2 * Math.PI);
      pen.closePath();
    });
  },
  line(pen, data, { across, up, right }) {
    let joined = false;
    for (let n = 0; n < data.x.length; n++) {
      const [x, y] = [across(data.x[n]), up(data.y[n])];
      if (joined) pen.lineTo(x, y);
      else pen.moveTo(x, y);
      if (x > right) return; // dashes are laid out even where nothing is seen
      joined = Number.isFinite(x + y);
    }
  },
};

export class Painter {
  /** @type {Curve[]} */
  curves = [];
  /** @type {Plot} */
  plot = null;
  ranges = [];
  size = [0, 0];
  tickers = [false, true].map(newTicker);
  axesKey = "";

  constructor(/** @type {HTMLCanvasElement} */ canvas, /** @type {Board} */ { look, signal }, onChange) {
    this.onChange = onChange;
    this.canvas = canvas;
    this.look = look;
    this.pen = canvas.getContext("2d", { alpha: false });
    const observer = new ResizeObserver(([{ contentRect }]) => {
      this.size = [contentRect.width, contentRect.height];
      if (this.plot) this.paint();
    });
    observer.observe(canvas.parentElement);
    on(signal, "abort", () => observer.disconnect());
  }

  draw(/** @type {Plot} */ plot, /** @type {Curve[]} */ curves, ranges) {
    const same = plot === this.plot && this.keyOf(ranges) === this.axesKey;
    Object.assign(this, { plot, curves, ranges });
    // Drawing text makes the browser lay the page out, so painting waits for all other changes to the page.
    if (!same) queueMicrotask(() => this.plot && this.paint());
  }

  empty() {
    Object.assign(this, { plot: null, curves: [] });
  }

  keyOf = (ranges) => String([ranges, this.plot.x.log, this.plot.y.log, this.size, this.look.key, devicePixelRatio]);

  paint() {
    if (this.axesKey !== this.keyOf(this.ranges)) this.paintAxes();
    const { pen, frame, look } = this;
    const { left, top, right, bottom } = frame;
    pen.save();
    pen.beginPath();
    pen.rect(left + 1, top, right - left - 1, bottom - top);
    pen.clip();
    pen.fillStyle = look.colors.surface;
    pen.fillRect(0, 0, right, bottom);
    pen.fillStyle = look.colors.grid;
    for (const x of frame.columns) pen.fillRect(x, top, 1, bottom - top);
    for (const y of frame.rows) pen.fillRect(left, y, right - left, 1);
    pen.translate(0.5, 0.5); // as Bokeh does, so that its curves and these fall on the same pixels
    const curves = this.curves.map((curve) => (isRule(curve) ? { ...curve, y: this.ranges[1] } : curve));
    const { tags, ...layers } = layersOf(this.plot, curves, look);
    for (const [kind, items] of Object.entries(layers)) {
      for (const { data, style } of items) {
        setInk(pen, style);
        TRACES[kind](pen, data, frame, style);
        pen.stroke();
      }
    }
    for (const { data, style } of tags) {
      const font = `${style.text_font_style} ${style.text_font_size} ${style.text_font}`;
      data.text.forEach((text, n) => {
        const align = { textAlign: data.align[n], textBaseline: "bottom" };
        Object.assign(pen, { ...align, font, fillStyle: data.color[n], globalAlpha: 1 });
        pen.fillText(text, frame.across(data.x[n]) + data.offset[n], frame.up(data.y[n]));
      });
    }
    pen.restore();
    this.onChange();
  }

  /** Paints everything outside the plot's frame. That stays until the ranges change. */
  paintAxes() {
    const { canvas, pen, look, ranges } = this;
    this.axesKey = this.keyOf(ranges);
    const [width, height] = this.size.map(Math.floor);
    Object.assign(canvas, { width: width * devicePixelRatio, height: height * devicePixelRatio });
    Object.assign(canvas.style, { width: `${width}px`, height: `${height}px` });
    pen.scale(devicePixelRatio, devicePixelRatio);
    pen.fillStyle = look.colors.surface;
    pen.fillRect(0, 0, width, height);
    Object.assign(pen, { font: `${look.fontSize}px ${look.font}`, lineJoin: "bevel" });
    const logs = [this.plot.x.log, this.plot.y.log];
    const ticks = ranges.map(([low, high], n) => {
      const { major } = this.tickers[Number(logs[n])].get_ticks(low, high);
      return major.filter((tick) => tick >= low && tick <= high);
    });
    const labels = ticks.map((values, n) => tickLabels(values, logs[n]));
    const outset = MARGINS.tick + STANDOFF;
    const widest = Math.max(...labels[1].map((text) => pen.measureText(text).width));
    const left = Math.max(MARGINS.left(look), Math.ceil(widest + outset));
    const [top, right, bottom] = [MARGINS.top, width - MARGINS.right, height - MARGINS.bottom(look)];
    const [across, up] = [scale(ranges[0], logs[0], left, right), scale(ranges[1], logs[1], bottom, top)];
    const [columns, rows] = [across, up].map((place, n) => ticks[n].map((tick) => Math.round(place(tick))));
    this.frame = { left, right, top, bottom, across, up, columns, rows };

    pen.fillStyle = look.colors.axis;
    pen.fillRect(left, top, 1, bottom - top);
    pen.fillRect(left, bottom, right - left, 1);
    for (const x of columns) pen.fillRect(x, bottom, 1, MARGINS.tick);
    for (const y of rows) pen.fillRect(left - MARGINS.tick, y, MARGINS.tick, 1);
    Object.assign(pen, { fillStyle: look.colors.muted, textAlign: "center", textBaseline: "top" });
    for (const [n, text] of labels[0].entries()) pen.fillText(text, columns[n], bottom + outset);
    Object.assign(pen, { textAlign: "right", textBaseline: "middle" });
    for (const [n, text] of labels[1].entries()) pen.fillText(text, left - outset, rows[n]);
  }
}
