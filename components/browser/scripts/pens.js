// How a plot's curves, words and numbers are drawn, in Bokeh's terms. The figure and the painter both read it.

const SUPERSCRIPTS = Object.fromEntries([..."-0123456789"].map((sign, n) => [sign, "⁻⁰¹²³⁴⁵⁶⁷⁸⁹"[n]]));

const isPlain = (value) => Math.abs(value) > 0.99e-3 && Math.abs(value) < 1e5;

/** A number with a true minus sign, and a true power of ten where zeros would be hard to count. */
export function written(value, digits, plain = isPlain(value)) {
  const scientific = value.toExponential(digits - 1);
  const [mantissa, power] = scientific.split("e").map(Number);
  const exponent = [...String(power)].map((sign) => SUPERSCRIPTS[sign]).join("");
  const text = plain || !value ? String(Number(scientific)) : `${mantissa}×10${exponent}`;
  return text.replace(/^(-?)1×/, "$1").replace("-", "−");
}

/** The ticks' labels, all in one notation. */
export function tickLabels(/** @type {number[]} */ ticks, log) {
  const largest = Math.max(...ticks.map(Math.abs));
  const plain = log ? ticks.every(isPlain) : isPlain(largest);
  return ticks.map((tick) => written(!log && Math.abs(tick) < 1e-12 * largest ? 0 : tick, 12, plain));
}

/** Orders lines so that thin and dashed ones lie on top, where they still show if they coincide. */
const bottomFirst = (one, other) =>
  Number(!one.pinned) - Number(!other.pinned) || other.width - one.width || one.dash.length - other.dash.length;

/** Whether the curve is a marking line that spans the frame, whatever the axis. */
export const isRule = (/** @type {Curve} */ curve) => curve.guide && !curve.functional;

const ink = (curve, look) => ({ line_color: look.themed(curve.color), line_alpha: curve.opacity });

function line(curve, look) {
  const line_dash = curve.dash.map((length) => Math.round(length * look.thickness));
  const style = { ...ink(curve, look), line_dash, line_width: curve.width * look.thickness };
  return { name: curve.label, data: { x: curve.x, y: curve.y }, style };
}

function markers(curve, look) {
  const landmark = Boolean(curve.functional);
  const size = (landmark ? (curve.marker === "diamond" ? 13 : 8) : 5) * Math.sqrt(look.thickness);
  const line_width = (landmark ? 1.8 : 0.9) * Math.sqrt(look.thickness);
  const style = { ...ink(curve, look), marker: curve.marker, size, line_width };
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
  const anchors = { align: column("align"), offset: column("align").map((side) => (side === "left" ? 3 : -3)) };
  const style = { text_font: look.font, text_font_size: `${look.fontSize + 1}px`, text_font_style: "bold" };
  return { name: "tags", data: { ...data, ...anchors }, style };
}

/** The plot's layers by kind, from the bottom up. */
export function layersOf(/** @type {Plot} */ plot, /** @type {Curve[]} */ curves, look) {
  const points = curves.filter((curve) => curve.marker);
  const lines = curves.filter((curve) => !curve.marker).sort(bottomFirst);
  return {
    bars: points.filter((curve) => curve.error).map((curve) => errorBars(curve, look, plot)),
    points: points.map((curve) => markers(curve, look)),
    line: lines.map((curve) => line(curve, look)),
    tags: plot.tags.length ? [words(plot.tags, look)] : [],
  };
}
