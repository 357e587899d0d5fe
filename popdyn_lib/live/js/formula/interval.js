// Interval arithmetic: bounds on a formula while each slot lies anywhere between two values.
// The bounds are exact if no varying slot occurs twice, and otherwise may be too wide.
/** @import {Range, Tree} from "../types.js" */

/** @type {(...values: number[]) => Range} */
const hull = (...values) => [Math.min(...values), Math.max(...values)];
/** @type {(f: (x: number) => number, least?: number) => (a: Range) => Range} */
const increasing =
  (f, least = -Infinity) =>
  ([low, high]) => [f(Math.max(low, least)), f(high)];
/** @type {(a: Range, point: number, period: number) => boolean} */
const meets = ([low, high], point, period) =>
  Math.ceil((low - point) / period) <= (high - point) / period;

/** @type {(f: (x: number) => number, crest: number) => (a: Range) => Range} */
const wave = (f, crest) => (a) => [
  meets(a, crest + Math.PI, 2 * Math.PI) ? -1 : Math.min(f(a[0]), f(a[1])),
  meets(a, crest, 2 * Math.PI) ? 1 : Math.max(f(a[0]), f(a[1])),
];

/** @type {(base: Range, exponent: Range) => Range} */
function powerBounds([low, high], [p, q]) {
  if (p !== q || !Number.isInteger(p)) low = Math.max(low, 0);
  const corners = [low ** p, low ** q, high ** p, high ** q];
  return low < 0 && high >= 0 ? hull(...corners, 0 ** p, (-0) ** p) : hull(...corners);
}

/** @type {Record<string, (a: Range, b: Range) => Range>} */
const BOUNDS = {
  Add: (a, b) => [a[0] + b[0], a[1] + b[1]],
  // Zero times an infinite bound is zero.
  Mul: (a, b) => hull(a[0] * b[0] || 0, a[0] * b[1] || 0, a[1] * b[0] || 0, a[1] * b[1] || 0),
  Pow: powerBounds,
  Min: (a, b) => [Math.min(a[0], b[0]), Math.min(a[1], b[1])],
  Max: (a, b) => [Math.max(a[0], b[0]), Math.max(a[1], b[1])],
  Otherwise: (_, typed) => typed,
  Abs: ([low, high]) => [Math.max(low, -high, 0), Math.max(-low, high)],
  exp: increasing(Math.exp),
  expm1: increasing(Math.expm1),
  log: increasing(Math.log, 0),
  log1p: increasing(Math.log1p, -1),
  tanh: increasing(Math.tanh),
  tan: (a) => (meets(a, Math.PI / 2, Math.PI) ? [-Infinity, Infinity] : increasing(Math.tan)(a)),
  sin: wave(Math.sin, Math.PI / 2),
  cos: wave(Math.cos, 0),
};

/** @type {(tree: Tree, lows: Float64Array, highs: Float64Array) => Range} With no Piecewise. */
export function enclose(tree, lows, highs) {
  if (typeof tree === "number") return [tree, tree];
  if (tree[0] === "slot") return [lows[tree[1]], highs[tree[1]]];
  const rule = BOUNDS[tree[0]];
  let bounds = enclose(tree[1], lows, highs);
  if (rule.length === 1) return rule(bounds, bounds);
  for (let i = 2; i < tree.length; i++) bounds = rule(bounds, enclose(tree[i], lows, highs));
  return bounds;
}
