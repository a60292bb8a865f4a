// Numbers on axes and labels: with a true minus sign, and a true power of ten where zeros would be hard to count.

const SUPERSCRIPTS = Object.fromEntries([..."-0123456789"].map((sign, n) => [sign, "⁻⁰¹²³⁴⁵⁶⁷⁸⁹"[n]]));

const isPlain = (value) => Math.abs(value) > 0.99e-3 && Math.abs(value) < 1e5;

export function written(value, digits, plain = isPlain(value)) {
  const [mantissa, power] = value
    .toExponential(digits - 1)
    .split("e")
    .map(Number);
  const exponent = [...String(power)].map((sign) => SUPERSCRIPTS[sign]).join("");
  const text = plain || !value ? String(Number(`${mantissa}e${power}`)) : `${mantissa}×10${exponent}`;
  return text.replace(/^(-?)1×/, "$1").replace("-", "−");
}

/** The ticks' labels, all in one notation. */
export function tickLabels(/** @type {number[]} */ ticks, log) {
  const largest = Math.max(...ticks.map(Math.abs));
  const plain = log ? ticks.every(isPlain) : isPlain(largest);
  return ticks.map((tick) => written(!log && Math.abs(tick) < 1e-12 * largest ? 0 : tick, 12, plain));
}
