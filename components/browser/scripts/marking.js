// Reading the number that a student types, and telling whether an answer is right.

const RAISED = "⁻⁺⁰¹²³⁴⁵⁶⁷⁸⁹";
const NUMBER = /^([-+]?(?:\d+[.,]?\d*|[.,]\d+))(?:e([-+]?\d+)|[×x*·]10(?:\^|\*\*)[({]?([-+]?\d+)[)}]?)?(.*)$/i;
const LARGEST = 1e100;

/** A unit in one spelling, so that C/m², C/m^2 and C/m^{2} are the same, and so are µL and ul. */
const plainUnit = (unit) =>
  unit
    .normalize("NFKC")
    .replace(/[\s^{}_]/g, "")
    .replace(/[−–μL]/g, (sign) => ({ μ: "u", L: "l" })[sign] ?? "-");

/** Reads a student's number: gives its `value`, or the `problem` in words. The unit may follow the number. */
export function readNumber(/** @type {string} */ text, unit = "") {
  const typed = text.trim();
  const tidy = typed
    .replace(new RegExp(`(?<=\\d)(?=[${RAISED}])`), "^")
    .normalize("NFKC")
    .replace(/[−–]/g, "-")
    .replace(/(?<![\d.,])\s+|\s+(?![\d.,])/g, "")
    .replace(/^([-+]?)10\^/, "$11x10^");
  const [, digits, power, powerOfTen, rest] = tidy.match(NUMBER) ?? [];
  if (!digits || (plainUnit(rest) !== plainUnit(unit) && /^[\s\d.,/⁄^*×±+-]/.test(rest)))
    return { problem: `${typed ? `“${typed}” is not a number. ` : ""}Type one such as 0.25 or 2.5e-3.` };
  const where = unit ? "in the one beside the box" : "without one";
  if (rest && plainUnit(rest) !== plainUnit(unit))
    return { problem: `“${typed}” has another unit. Give the number ${where}.` };
  const withPoint = digits.replace(",", ".");
  if (/^[-+]?[1-9]\d{0,2},\d{3}$/.test(digits))
    return { problem: `${digits} may mean two numbers. Type ${digits.replace(",", "")} or ${withPoint}.` };
  const value = Number(`${withPoint}e${power ?? powerOfTen ?? 0}`);
  return Math.abs(value) <= LARGEST ? { value } : { problem: `“${typed}” is too large: the most is ${LARGEST}.` };
}

/** Whether the step's answer is right, or null if there is nothing to mark. */
export function isRight(/** @type {Step} */ { given, right, amount }) {
  if (!given) return null;
  if (!amount) return given[0] ? String(given) === String(right) : null;
  const { value } = readNumber(amount.value); // a table's cell may hold none
  if (value === undefined) return null;
  const tolerance = amount.is_percent ? (amount.tolerance / 100) * Math.abs(value) : amount.tolerance;
  return Math.abs(given[0] - value) <= tolerance + 1e-12 * Math.max(Math.abs(value), tolerance);
}
