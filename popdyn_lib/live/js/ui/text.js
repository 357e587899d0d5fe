// Numbers and names as a reader sees them.
/** @import {Frame, Wording} from "../types.js" */

/** @param {number} power */
export function superscript(power) {
  return [...String(power)].map((c) => (c === "-" ? "⁻" : "⁰¹²³⁴⁵⁶⁷⁸⁹"[Number(c)])).join("");
}

/**
 * @param {number} value
 * @param {number} [digits]
 */
export function formatNumber(value, digits = 4) {
  if (!Number.isFinite(value)) return Number.isNaN(value) ? "undefined" : "infinite";
  const size = Math.abs(value);
  if (size === 0 || (size >= 1e-3 && size < 1e5)) {
    return String(Number(value.toPrecision(digits))).replace("-", "−");
  }
  const [front, power] = value
    .toExponential(digits - 1)
    .split("e")
    .map(Number);
  return `${front === 1 ? "" : `${front}×`}10${superscript(power)}`.replace("-", "−");
}

/**
 * A slider's value with no more digits than its steps have, unless it is short as it stands.
 * @param {number} value
 * @param {import("../types.js").Slider} slider
 */
export function roundForSlider(value, { step, log }) {
  if (Number(value.toPrecision(4)) === value) return value;
  const stepped = Math.floor(Math.log10(Math.abs(value))) - Math.floor(Math.log10(step)) + 1;
  return Number(value.toPrecision(log ? 4 : Math.min(6, Math.max(3, stepped))));
}

/** @param {{symbol: [string, string]}} wording */
export function plainSymbol({ symbol: [letter, subscript] }) {
  if (!/^[\d,]*$/.test(subscript)) return `${letter}_${subscript}`;
  return letter + subscript.replace(/\d/g, (digit) => "₀₁₂₃₄₅₆₇₈₉"[Number(digit)]);
}

/** @param {Wording} wording */
export const plainTitle = (wording) => `${wording.words} ${plainSymbol(wording)}`.trim();

/**
 * A title for an axis that is no single quantity.
 * @type {(words: string, symbol?: string, unit?: string) => Wording}
 */
export const titled = (words, symbol = "", unit = "") => ({
  name: symbol,
  symbol: [symbol, ""],
  words,
  unit,
});

/** @type {(wordings: Wording[], values: number[]) => string} */
export const readout = (wordings, values) =>
  wordings.map((wording, i) => `${plainSymbol(wording)} = ${formatNumber(values[i])}`).join(",  ");

/**
 * Why a run stopped early, or nothing if none did.
 * @param {Frame} frame
 */
export function explainProblem({ runs, specification, equilibria, fan, field }) {
  if (field) return field.message;
  if (fan?.message) return fan.message;
  const run = runs.find((each) => each.problem);
  if (!run && equilibria.some(({ kind }) => kind === "one of many")) {
    return "At these values the equilibria fill a whole line.";
  }
  if (!run?.problem) return "";
  const name = plainSymbol(specification.quantities[run.problem.variable]);
  const when = `t\u00a0=\u00a0${formatNumber(run.t[run.t.length - 1])}`;
  return {
    "blow-up": `${name} blows up: it becomes infinite at ${when}.`,
    overflow: `${name} outgrows a computer's numbers at ${when}.`,
    undefined: `The rate of ${name} has no value at ${when}. Is a divisor zero, or a root negative?`,
    slow: `Stopped at ${when}: these values change too fast to follow further.`,
  }[run.problem.kind];
}
