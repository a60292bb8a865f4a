// The picture of the plate and its ions. The server gives each ion's distance; heights are only for the eye.

import { find, show } from "pmdft/dom";

const PLATE_SHARE = 0.07;
const HEIGHTS_TRIED = 24;
const MOST_PLATE_SIGNS = 8;

const scatter = (seed) => Math.abs(Math.sin(12.9898 * seed) * 43758.5453) % 1;

/** Each ion takes the roomiest of a few fixed heights, so that a small change of state moves it little. */
function arrange({ species, height }) {
  const placed = [];
  species.forEach((kind, k) => {
    const radius = kind.diameter / 2;
    kind.z.forEach((z, n) => {
      let best = { room: -Infinity };
      for (let attempt = 0; attempt < HEIGHTS_TRIED && best.room < 0; attempt++) {
        const y = radius + (height - 2 * radius) * scatter(1 + k + 7 * n + 1009 * attempt);
        const room = Math.min(...placed.map((other) => Math.hypot(other.z - z, other.y - y) - other.radius - radius));
        if (room > best.room) best = { room, z, y, radius, kind };
      }
      placed.push(best);
    });
  });
  return placed;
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

function drawPlate(pen, left, width, charges) {
  const { height } = pen.canvas;
  pen.fillRect(left, 0, width, height);
  pen.strokeStyle = "#fff";
  const signs = Math.min(Math.abs(charges), MOST_PLATE_SIGNS);
  for (let n = 0; n < signs; n++) sign(pen, left + width / 2, ((n + 0.5) * height) / signs, 0.2 * width, charges);
}

function paint(canvas, pixelWidth, sketch, /** @type {Board["look"]} */ look) {
  canvas.width = pixelWidth;
  if (!sketch || !pixelWidth) return;
  const plate = PLATE_SHARE * pixelWidth;
  const scale = (pixelWidth - plate) / sketch.width;
  canvas.height = Math.round(sketch.height * scale);
  const pen = canvas.getContext("2d");
  pen.fillStyle = look.colors.plate;
  drawPlate(pen, 0, plate, sketch.plate_charges[0]);
  drawPlate(pen, plate + sketch.gap * scale, plate, sketch.plate_charges[1]); // in view only if the gap is narrow
  for (const { z, y, radius, kind } of arrange(sketch)) {
    const [left, top] = [plate + z * scale, y * scale];
    pen.globalAlpha = kind.valency ? 1 : 0.4;
    pen.fillStyle = look.themed(kind.color);
    pen.beginPath();
    pen.arc(left, top, radius * scale, 0, 2 * Math.PI);
    pen.fill();
    Object.assign(pen, { strokeStyle: look.colors.tint, lineWidth: 0.08 * radius * scale });
    pen.stroke();
    pen.strokeStyle = kind.valency > 0 || look.dark ? "#14181d" : "#fff";
    if (kind.valency) sign(pen, left, top, 0.48 * radius * scale, kind.valency);
  }
}

/** @param {Board} board */
export function sketch({ root, look }) {
  const canvas = find("#sketch canvas", root);
  let current = null;
  let pixelWidth = 0;
  new ResizeObserver(([entry]) => {
    pixelWidth = Math.round(entry.contentRect.width * devicePixelRatio);
    paint(canvas, pixelWidth, current, look);
  }).observe(canvas);

  return (/** @type {Frame} */ frame) => {
    if (frame.unfinished.includes("readouts")) return;
    current = frame.sketch;
    show(find("#sketch-caption", root), current?.caption ?? "There is no solution to illustrate.");
    paint(canvas, pixelWidth, current, look);
  };
}
