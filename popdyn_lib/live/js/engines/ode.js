// The solver for ordinary differential equations. As in Python, a population whose rate vanishes
// with it is held as a logarithm. Steps are explicit until the model proves stiff.
/** @import {Range, Run} from "../types.js" */
/** @import {Equations} from "../formula/equations.js" */
import { zeros } from "../analysis/linear.js";
import { TINY } from "../formula/equations.js";
import { Sliding } from "./sliding.js";
import { dormandPrince, rosenbrock } from "./steppers.js";

// Errors are relative down to these shares of a variable's start: far down for a population that
// is dwindling, and less far for one that leaves zero or for a variable that passes through it.
const [DWINDLING, NEAR_ZERO] = [1e-12, 1e-4];
// The implicit method's estimate of its error is about this much too cautious.
const IMPLICIT_SLACK = 50;
// The explicit method is stable while the step times the stiffness is below about 3.3, and hovers
// under that on a stiff model. It gives way after many such steps, if they are short.
const [STIFF_PRODUCT, STIFF_STEPS, STIFF_STEP_SHARE] = [1.5, 40, 1 / 2000];
// A stalled run has blown up if it would grow by this many e-folds, or overflowed at this size.
const [BLOW_UP_GROWTH, OVERFLOW_SIZE] = [1e8, 1e100];

export class OdeSolver {
  mostGrowth = 5;
  stiff = false;
  stiffSteps = 0;
  stiffness = 0;
  /** The first variable whose rate last had no value. */
  culprit = 0;
  h = 0;

  /**
   * @param {Equations} equations
   * @param {number[]} start
   * @param {Range} span
   * @param {number} tolerance
   */
  constructor(equations, start, [from, to], tolerance) {
    const { logarithmic, signed, size } = equations;
    this.equations = equations;
    this.tolerance = tolerance;
    this.t = from;
    this.length = Math.abs(to - from);
    this.slots = equations.slots.slice();
    this.slots.set([from, ...start]);
    this.logged = start.map((x, i) => logarithmic[i] && x > 0);
    this.floored = logarithmic.map((is) => !is && !signed);
    this.held = start.map((x) => !signed && x === 0);
    this.y = start.map((x, i) => (this.logged[i] ? Math.log(x) : x));
    const smallest = Math.min(1, ...start.filter((x) => x !== 0).map(Math.abs));
    this.sizes = start.map((x) => Math.abs(x) || smallest);
    this.next = zeros(size);
    this.error = zeros(size);
    this.slope = zeros(size);
    this.nextSlope = zeros(size);
    /** For each variable, the coefficients of a cubic that spans the attempt. */
    this.cubics = start.map(() => new Float64Array(4));
    this.sliding = new Sliding(this.evaluate, this.slots, this.held, Math.sign(to - from));
    this.stepper = dormandPrince(this.rates, size);
  }

  get order() {
    return this.stiff ? 3 : 5;
  }

  /** @type {(out: number[]) => number[]} The populations' own rates, at the slots. */
  evaluate = (out) => {
    const { equations, held, slots } = this;
    for (let i = 0, sound = true; i < held.length; i++) {
      // A rate that vanishes at zero, however slowly, keeps a population there.
      out[i] = held[i] && equations.orders[i] > 0 ? 0 : equations.rateInStep(i, slots);
      if (sound && !Number.isFinite(out[i])) [this.culprit, sound] = [i, false];
    }
    return out;
  };

  /** @type {import("./steppers.js").Rates} */
  rates = (t, y, out) => {
    const { slots, logged, held } = this;
    slots[0] = t;
    for (let i = 0; i < y.length; i++) slots[1 + i] = this.natural(i, y[i]);
    if (this.sliding.groups.length) this.sliding.mix(out);
    else this.evaluate(out);
    for (let i = 0; i < y.length; i++) {
      if (logged[i]) out[i] /= slots[1 + i];
      else if (held[i]) out[i] = Math.max(out[i], 0);
    }
  };

  /** @type {(i: number, u: number) => number} A coordinate as the rates see it. */
  natural(i, u) {
    return this.logged[i] ? Math.exp(u) + TINY : u;
  }

  /** @type {(i: number, u: number) => number} A coordinate as the reader sees it. */
  population(i, u) {
    return this.logged[i] ? Math.exp(u) : this.floored[i] ? Math.max(u, 0) : u;
  }

  /** @type {(t: number, h: number) => number} */
  attempt(t, h) {
    const { y, slope, next, nextSlope, error, stiff } = this;
    this.t = t;
    this.h = h;
    this.stiffness = this.stepper(t, y, slope, h, next, nextSlope, error);
    let worst = 0;
    for (let i = 0; i < y.length; i++) {
      const least = (this.floored[i] && y[i] > 0 ? DWINDLING : NEAR_ZERO) * this.sizes[i];
      const scale = this.logged[i] ? 1 : Math.max(Math.abs(y[i]), Math.abs(next[i]), least);
      worst = Math.max(worst, Math.abs(error[i]) / scale);
      // A stiff model's slopes are too sensitive to interpolate with.
      const rise = next[i] - y[i];
      const first = stiff ? rise : h * slope[i];
      const last = stiff ? rise : h * nextSlope[i];
      const cubic = this.cubics[i];
      cubic[0] = y[i];
      cubic[1] = first;
      cubic[2] = 3 * rise - 2 * first - last;
      cubic[3] = first + last - 2 * rise;
    }
    return worst / (this.tolerance * (stiff ? IMPLICIT_SLACK : 1));
  }

  /** @type {(i: number, s: number) => number} A coordinate, `s` of the way through the attempt. */
  valueAt(i, s) {
    const c = this.cubics[i];
    return c[0] + s * (c[1] + s * (c[2] + s * c[3]));
  }

  /** @type {(i: number, a: number, b: number) => Range} A cubic lies within its Bézier points. */
  rangeOf(i, a, b) {
    const [c, third] = [this.cubics[i], (b - a) / 3];
    const [first, last] = [this.valueAt(i, a), this.valueAt(i, b)];
    const early = first + third * (c[1] + a * (2 * c[2] + 3 * a * c[3]));
    const late = last - third * (c[1] + b * (2 * c[2] + 3 * b * c[3]));
    return [Math.min(first, early, late, last), Math.max(first, early, late, last)];
  }

  /** @param {number} s */
  load(s) {
    const { slots, y } = this;
    slots[0] = this.t + s * this.h;
    for (let i = 0; i < y.length; i++)
      slots[1 + i] = this.natural(i, s ? this.valueAt(i, s) : y[i]);
    return slots;
  }

  /** @type {import("./watchers.js").Path["bound"]} */
  bound(a, b, lows, highs) {
    const [first, last] = [this.t + a * this.h, this.t + b * this.h];
    [lows[0], highs[0]] = [Math.min(first, last), Math.max(first, last)];
    for (let i = 0; i < this.y.length; i++) {
      const [low, high] = this.rangeOf(i, a, b);
      [lows[1 + i], highs[1 + i]] = [this.natural(i, low), this.natural(i, high)];
    }
  }

  /** @param {number} fraction */
  accept(fraction) {
    const { y, next } = this;
    for (let i = 0; i < y.length; i++) y[i] = fraction < 1 ? this.valueAt(i, fraction) : next[i];
    this.t += fraction * this.h;
    this.stiffSteps = Math.max(0, this.stiffSteps + (this.stiffness > STIFF_PRODUCT ? 1 : -1));
    const isShort = Math.abs(this.h) < STIFF_STEP_SHARE * this.length;
    if (!this.stiff && isShort && this.stiffSteps > STIFF_STEPS) {
      [this.stiff, this.stepper] = [true, rosenbrock(this.rates, y.length)];
    }
  }

  /** @param {boolean} changed */
  resume(changed) {
    if (changed) this.rates(this.t, this.y, this.slope);
    else [this.slope, this.nextSlope] = [this.nextSlope, this.slope];
  }

  /** @returns {Run["problem"]} Why the steps have shrunk to nothing. */
  diagnose() {
    const sizes = this.y.map((u, i) => Math.abs(this.population(i, u)));
    const exploding = this.slope.findIndex((rate, i) => {
      const growth = this.logged[i] ? rate : rate / this.y[i];
      return growth * this.length > BLOW_UP_GROWTH && sizes[i] > this.sizes[i];
    });
    if (exploding >= 0) return { kind: "blow-up", variable: exploding };
    const huge = sizes.findIndex((size) => size > OVERFLOW_SIZE);
    if (huge >= 0) return { kind: "overflow", variable: huge };
    return { kind: "undefined", variable: this.culprit };
  }
}
