// A model's rates and overlays, ready to evaluate.
/** @import {Specification} from "../types.js" */
import { compile, sizeOf } from "./expression.js";
import { orderAtZero } from "./vanishing.js";

// Stands in for a population of zero, at which N ln N and rate/N have only a limit.
export const TINY = 1e-250;

export class Equations {
  /** @param {Specification} specification */
  constructor(specification) {
    this.size = specification.rates.length;
    this.signed = specification.signed;
    this.trees = specification.rates;
    /** Which variables are integrated as logarithms. */
    this.logarithmic = this.trees.map(() => false);
    this.cost = sizeOf(["Add", ...specification.rates, ...specification.jumps]);
    this.rates = specification.rates.map(compile);
    this.jumps = specification.jumps.map(compile);
    this.overlays = specification.overlays.map((overlay) => compile(overlay.formula));
    // Time, the state, the starts, the parameters.
    this.slots = new Float64Array(1 + this.size + specification.quantities.length);
  }

  /** @param {number[]} values The starts, then the parameters, whose zeros can hide a term. */
  prepare(values) {
    this.assign(values);
    this.logarithmic = this.trees.map(
      (rate, i) => !this.signed && orderAtZero(rate, i, this.size, this.slots) >= 1,
    );
  }

  /** @param {number[]} values The starts, then perhaps the parameters. */
  assign(values) {
    this.slots.set(values, 1 + this.size);
  }

  /**
   * Load a time and a state, to give to a rate or an overlay.
   * @param {number} t
   * @param {ArrayLike<number>} state
   */
  at(t, state) {
    this.slots[0] = t;
    for (let i = 0; i < state.length; i++) {
      this.slots[1 + i] = state[i] === 0 && !this.signed ? TINY : state[i];
    }
    return this.slots;
  }
}
