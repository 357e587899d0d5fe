// How fast a rate vanishes with a population. This is the twin of core/formula/per_capita.py.
/** @import {Tree} from "../types.js" */
import { compile, usesSlot } from "./expression.js";

const KEEPS_ORDER = ["sin", "tan", "tanh", "expm1", "log1p"];

/**
 * The n for which `rate` behaves as x^n near zero, logarithms aside. NaN if unknown.
 * @param {Tree} rate
 * @param {number} variable Which one is x.
 * @param {number} size The number of variables.
 * @param {Float64Array} slots With the parameters assigned.
 */
export function orderAtZero(rate, variable, size, slots) {
  /** @type {(part: Tree) => boolean} */
  const isPositive = (part) => {
    if (typeof part === "number") return part > 0;
    const [operation, ...parts] = part;
    if (operation === "slot") return parts[0] > size ? slots[parts[0]] > 0 : parts[0] > 0;
    if (operation === "Pow") return isPositive(parts[0]);
    if (operation === "Max") return parts.some(isPositive);
    return ["Add", "Mul", "Min"].includes(operation)
      ? parts.every(isPositive)
      : operation === "exp";
  };

  /** @type {(part: Tree) => number} */
  const order = (part) => {
    if (typeof part === "number") return part === 0 ? Infinity : 0;
    const [operation, ...parts] = part;
    if (operation === "slot") {
      if (parts[0] > size) return slots[parts[0]] === 0 ? Infinity : 0;
      return Number(parts[0] === 1 + variable);
    }
    if (operation.startsWith("If")) return Math.min(order(parts[1]), order(parts[2]));
    if (operation === "Otherwise") return order(parts[0]);
    const orders = parts.map(order);
    if (orders.some(Number.isNaN)) return NaN;
    if (operation === "Mul") return orders.reduce((sum, each) => sum + each);
    if (operation === "Pow" && orders[0] !== 0) {
      const exponent = parts[1];
      if (usesSlot(exponent, (slot) => slot <= size)) return NaN;
      return orders[0] * (typeof exponent === "number" ? exponent : compile(exponent)(slots));
    }
    // Min(ration, a*x) vanishes with x provided that the ration is positive.
    if (operation === "Min" && parts.every((each, i) => orders[i] > 0 || isPositive(each))) {
      const fading = orders.filter((each) => each > 0);
      if (fading.length) return Math.min(...fading);
    }
    if (["Add", "Min", "Max", "Abs"].includes(operation)) return Math.min(...orders);
    return KEEPS_ORDER.includes(operation) ? Math.max(orders[0], 0) : 0;
  };

  return order(rate);
}
