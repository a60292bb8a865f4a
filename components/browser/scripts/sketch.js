// The picture of the plate and its ions. Python gives each ion's distance; heights are only for the eye.

import { bringIntoView, find, findAll, show } from "pmdft/dom";

const PLATE_SHARE = 0.08; // of the width
const RULER_SHARE = 0.085;
const HEIGHTS_TRIED = 16;
const FAINTEST = 0.03; // the least fraction of an ion or a charge that is drawn

const scatter = (seed) => Math.abs(Math.sin(12.9898 * seed) * 43758.5453) % 1;
const isPale = (color) => Number.parseInt(color.slice(3, 5), 16) > 0x90; // by its green
const opacityOf = (fraction) => (fraction < FAINTEST ? 0 : Math.min(0.15 + 0.85 * fraction, 1));

/** Each ion takes the roomiest of a few fixed heights, so that a small change of state moves it little. */
function arrange({ species, height }) {
  const placed = [];
  species.forEach((kind, k) => {
    const radius = kind.diameter / 2;
    kind.z.forEach((z, n) => {
      const near = placed.filter((other) => Math.abs(other.z - z) < other.radius + radius);
      let best = { room: -Infinity };
      for (let attempt = 0; attempt < HEIGHTS_TRIED && best.room < 0; attempt++) {
        const y = radius + (height - 2 * radius) * scatter(1 + k + 7 * n + 1009 * attempt);
        const room = Math.min(...near.map((other) => Math.hypot(other.z - z, other.y - y) - other.radius - radius));
        if (room > best.room) best = { room, z, y, radius, kind, opacity: opacityOf(kind.count - n) };
      }
      placed.push(best);
    });
  });
  return placed.sort((one, other) => Math.abs(one.kind.valency) - Math.abs(other.kind.valency)); // solvent behind
}

function sign(pen, x, y, size, charge) {
  pen.lineWidth = Math.max(size * 0.38, 0.8);
  pen.beginPath();
  pen.moveTo(x - size, y);
  pen.lineTo(x + size, y);
  if (charge > 0) {
    pen.moveTo(x, y - size);
    pen.lineTo(x, y + size);
  }
  pen.stroke();
}

/** One sign for each elementary charge, in as many columns as they need. */
function drawPlate(pen, look, left, width, height, charge) {
  Object.assign(pen, { fillStyle: look.colors.plate, strokeStyle: "#fff", globalAlpha: 1 });
  pen.fillRect(left, 0, width, height);
  const signs = Math.ceil(Math.abs(charge));
  const columns = Math.ceil(Math.sqrt((signs * width) / height / 2));
  const rows = Math.ceil(signs / columns);
  const size = Math.min(0.17 * width, (0.4 * width) / columns, (0.4 * height) / rows);
  for (let n = 0; n < signs; n++) {
    const [column, row] = [n % columns, Math.floor(n / columns)];
    pen.globalAlpha = opacityOf(Math.abs(charge) - n);
    sign(pen, left + ((column + 0.5) * width) / columns, ((row + 0.5) * height) / rows, size, charge);
  }
}

function drawIon(pen, look, x, y, radius, { valency, color }) {
  Object.assign(pen, { fillStyle: look.themed(color), strokeStyle: look.colors.tint, lineWidth: 0.1 * radius });
  pen.beginPath();
  pen.arc(x, y, radius, 0, 2 * Math.PI);
  pen.fill();
  pen.stroke();
  pen.fillStyle = pen.strokeStyle = isPale(look.themed(color)) ? "#14181d" : "#fff";
  if (Math.abs(valency) === 1) sign(pen, x, y, 0.48 * radius, valency);
  else if (valency) {
    Object.assign(pen, { font: `bold ${1.15 * radius}px ${look.font}`, textAlign: "center", textBaseline: "middle" });
    pen.fillText(`${Math.abs(valency)}${valency > 0 ? "+" : "−"}`, x, y + 0.05 * radius, 1.8 * radius);
  }
}

/** Under the slice: the Debye length from the plate on, and 1 nm at the far end. */
function drawRuler(pen, look, { width, debye_length, debye_label }, plate, top, scale) {
  const room = pen.canvas.height - top;
  const size = Math.min(0.5 * room, (look.fontSize + 3) * devicePixelRatio);
  Object.assign(pen, { fillStyle: look.colors.muted, globalAlpha: 1, textBaseline: "top" });
  pen.font = `${size}px ${look.font}`;
  function bar(from, length, level, words, textAlign) {
    pen.fillRect(plate + from * scale, top + level * size, Math.max(length * scale, 1), 0.17 * size);
    pen.textAlign = textAlign;
    pen.fillText(words, textAlign === "left" ? plate : plate + (from + length / 2) * scale, top + 0.85 * size);
  }
  bar(0, debye_length, 0.15, debye_label + (debye_length > width ? " →" : ""), "left");
  bar(width - 1, 1, 0.5, "1 nm", "center");
}

function paint(canvas, pixelWidth, sketch, /** @type {Board["look"]} */ look) {
  canvas.width = pixelWidth;
  if (!sketch || !pixelWidth) return;
  const plate = PLATE_SHARE * pixelWidth;
  const scale = (pixelWidth - plate) / sketch.width;
  const height = sketch.height * scale;
  canvas.height = Math.round(height + RULER_SHARE * pixelWidth);
  const pen = canvas.getContext("2d");
  pen.fillStyle = look.colors.tint;
  pen.fillRect(plate, 0, Math.min(sketch.gap, sketch.width) * scale, height);
  const edge = (n) => Math.round(plate + (n / sketch.cloud.length) * sketch.width * scale);
  sketch.cloud.forEach(([color, globalAlpha], n) => {
    Object.assign(pen, { fillStyle: look.themed(color), globalAlpha });
    pen.fillRect(edge(n), 0, edge(n + 1) - edge(n), height);
  });
  drawPlate(pen, look, 0, plate, height, sketch.plate_charges[0]);
  drawPlate(pen, look, plate + sketch.gap * scale, plate, height, sketch.plate_charges[1]); // in view if the gap is narrow
  for (const { z, y, radius, kind, opacity } of arrange(sketch)) {
    pen.globalAlpha = opacity * (kind.valency ? 1 : 0.3);
    drawIon(pen, look, plate + z * scale, y * scale, radius * scale, kind);
  }
  drawRuler(pen, look, sketch, plate, height, scale);
}

/** The small one beside the sliders, and the large one in place of the plots. @param {Board} board */
export function sketch({ root, server, look }) {
  const [small, large] = ["#sketch", "#large-sketch"].map((id) => find(id, root));
  const pixelWidths = new Map(findAll(".sketch canvas", root).map((canvas) => [canvas, 0]));
  let current = null;
  const observer = new ResizeObserver((entries) => {
    for (const { target, contentRect } of entries) {
      pixelWidths.set(target, Math.round(contentRect.width * devicePixelRatio));
      paint(target, pixelWidths.get(target), current, look);
    }
  });
  for (const canvas of pixelWidths.keys()) observer.observe(canvas);
  find("button", small).onclick = () => server.change("plot", large.hidden ? "sketch" : "");
  find("button", large).onclick = () => server.change("plot", "");

  return (/** @type {Frame} */ frame) => {
    const wasHidden = large.hidden;
    large.hidden = frame.state.plot !== "sketch";
    if (wasHidden && !large.hidden) bringIntoView(large);
    if (frame.unfinished.includes("readouts")) return;
    current = frame.sketch;
    const caption = current?.caption ?? "There is no solution to illustrate.";
    for (const words of findAll(".sketch .caption", root)) show(words, caption);
    for (const [canvas, pixelWidth] of pixelWidths) {
      canvas.ariaLabel = current ? `${caption} ${current.debye_label}.` : caption;
      paint(canvas, pixelWidth, current, look);
    }
  };
}
