// In floats 1 - exp(-N), ln(1 + N) and 1 - 1/(1 + N) all round to zero at N = 1e-20, and a rare
// population could never recover. Python mends such rates with sympy; this mends typed ones.
/** @import {Tree} from "../types.js" */
import { compile, sizeOf, usesSlot } from "./expression.js";
import { combine } from "./parser.js";

// A part of more than this size is left as it is, since mending can multiply it.
const LARGEST_MENDED = 200;
// A sum below this share of its largest term is round-off.
const CANCELLED = 1e-14;

/** @type {(part: Tree, x: number) => Tree} The part with slot `x` set to zero. */
function atZero(part, x) {
  if (typeof part === "number") return part;
  const [operation, ...operands] = part;
  if (operation === "slot") return operands[0] === x ? 0 : part;
  const parts = operands.map((each) => atZero(each, x));
  return operation === "Mul" && parts.includes(0) ? 0 : combine(operation, parts);
}

/** @type {(part: Tree) => boolean} Whether it has no flat stretch, on which it could cancel by luck. */
const isAlgebraic = (part) =>
  typeof part === "number" ||
  part[0] === "slot" ||
  (["Add", "Mul", "Pow", "log"].includes(part[0]) && part.slice(1).every(isAlgebraic));

/**
 * The rate, with each sum or logarithm that cancels at a zero population rewritten so as not to.
 * @param {Tree} rate
 * @param {number} size The number of variables.
 * @param {Float64Array} generic Unrelated values for the slots: what cancels at these always does.
 */
export function withoutCancellation(rate, size, generic) {
  /** @type {(part: Tree, x: number) => number} */
  const limit = (part, x) => compile(part)(generic.map((value, i) => (i === x ? 0 : value)));

  /** @type {(part: Tree, x: number) => Tree} The part less its value at zero. NaN if unknown. */
  const change = (part, x) => {
    if (typeof part === "number" || !usesSlot(part, (slot) => slot === x)) return 0;
    return limit(part, x) === 0 && !cancels(part, x) ? part : changeWithin(part, x);
  };

  /** @type {(part: [string, ...Tree[]], x: number) => Tree} */
  const changeWithin = ([operation, ...parts], x) => {
    const changes = parts.map((each) => change(each, x));
    if (changes.some(Number.isNaN)) return NaN;
    const starts = parts.map((each) => atZero(each, x));
    if (operation === "Add" || operation === "Mul") {
      // A product changes one factor at a time.
      const terms = changes.map((each, i) =>
        operation === "Add"
          ? each
          : combine("Mul", [...starts.slice(0, i), each, ...parts.slice(i + 1)]),
      );
      return combine(
        "Add",
        terms.filter((_, i) => changes[i] !== 0),
      );
    }
    /** @type {(exponent: Tree) => Tree} */
    const grownBy = (exponent) => ["Mul", combine(operation, starts), ["expm1", exponent]];
    /** @type {Tree} */
    const logRatio = ["log1p", ["Mul", changes[0], ["Pow", starts[0], -1]]];
    if (operation === "exp") return grownBy(changes[0]);
    if (operation === "log") return logRatio;
    if (operation === "Pow" && changes[1] === 0) return grownBy(["Mul", parts[1], logRatio]);
    if (operation === "Pow" && changes[0] === 0)
      return grownBy(["Mul", changes[1], ["log", parts[0]]]);
    return NaN;
  };

  /** @type {(part: [string, ...Tree[]], x: number) => boolean} */
  const cancels = (part, x) => {
    const [operation, ...parts] = part;
    if (operation !== "Add" && operation !== "log") return false;
    const largest = Math.max(...parts.map((each) => Math.abs(limit(each, x))));
    if (!usesSlot(part, (slot) => slot === x) || !isAlgebraic(atZero(part, x))) return false;
    return Math.abs(limit(part, x)) < CANCELLED * largest;
  };

  /** @type {(part: Tree) => Tree} */
  const mend = (part) => {
    if (typeof part === "number" || part[0] === "slot") return part;
    /** @type {Tree} */
    const whole = [part[0], ...part.slice(1).map(mend)];
    for (let x = 1; x <= size && sizeOf(whole) <= LARGEST_MENDED; x++) {
      const mended = cancels(whole, x) ? changeWithin(whole, x) : NaN;
      // At some values, such as a parameter of zero, only the typed form has a value.
      if (mended && sizeOf(mended) <= 3 * LARGEST_MENDED) {
        return ["Otherwise", mended, part];
      }
    }
    return whole;
  };

  return mend(rate);
}
