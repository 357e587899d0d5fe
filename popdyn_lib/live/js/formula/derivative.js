// The derivative of a formula, as another formula.
/** @import {Tree} from "../types.js" */
import { usesSlot } from "./expression.js";

/** @type {Record<string, (u: Tree) => Tree>} Each function's slope at u. */
const SLOPES = {
  exp: (u) => ["exp", u],
  expm1: (u) => ["exp", u],
  log: (u) => ["Pow", u, -1],
  log1p: (u) => ["Pow", ["Add", 1, u], -1],
  sin: (u) => ["cos", u],
  cos: (u) => ["Mul", -1, ["sin", u]],
  tan: (u) => ["Pow", ["cos", u], -2],
  tanh: (u) => ["Add", 1, ["Mul", -1, ["Pow", ["tanh", u], 2]]],
  Abs: (u) => ["IfNotNegative", u, 1, -1],
};

/** @type {(tree: Tree, slot: number) => Tree} With no Piecewise. At a corner, one side's slope. */
export function derivative(tree, slot) {
  if (typeof tree === "number" || !usesSlot(tree, (each) => each === slot)) return 0;
  const [operation, ...parts] = tree;
  if (operation === "slot") return 1;
  const slopes = parts.map((part) => derivative(part, slot));
  if (operation === "Add" || operation === "Otherwise") return [operation, ...slopes];
  if (operation === "Min" || operation === "Max") {
    return slopes.reduce((others, slope, i) => {
      const shortfall = ["Abs", ["Add", tree, ["Mul", -1, parts[i]]]];
      return ["IfPositive", shortfall, others, slope];
    });
  }
  const [u, v] = parts;
  /** @type {(i: number) => Tree} The slope by operand i. */
  const partial = (i) => {
    if (operation === "Mul") return ["Mul", ...parts.filter((_, j) => j !== i)];
    if (operation !== "Pow") return SLOPES[operation](u);
    return i ? ["Mul", tree, ["log", u]] : ["Mul", v, ["Pow", u, ["Add", v, -1]]];
  };
  return ["Add", ...slopes.map((slope, i) => slope && ["Mul", partial(i), slope])];
}
