// Runs a model. As in Python, a population whose rate vanishes with it is held as a logarithm,
// and any other stops at zero.
/** @import {Range, Run} from "../types.js" */
/** @import {Equations} from "../formula/equations.js" */
import { TINY } from "../formula/equations.js";
import { dormandPrince, rosenbrock, zeros } from "./steppers.js";

// These bound the work, so that no setting freezes the tab.
const MOST_STEPS = 40000;
const MOST_IMPLICIT_STEPS = 10000;
// Equations with more parts than this get fewer steps in proportion.
const USUAL_COST = 300;

class Integration {
  /**
   * @param {Equations} equations
   * @param {number[]} start
   */
  constructor(equations, start) {
    this.equations = equations;
    this.logged = start.map((x, i) => equations.logarithmic[i] && x > 0);
    this.absent = start.map((x, i) => equations.logarithmic[i] && x === 0);
    this.floored = start.map((_, i) => !equations.logarithmic[i] && !equations.signed);
    this.held = start.map(() => false);
    this.y = start.map((x, i) => (this.logged[i] ? Math.log(x) : x));
    const smallest = Math.min(1, ...start.filter((x) => x !== 0).map(Math.abs));
    this.sizes = start.map((x) => Math.abs(x) || smallest);
    this.culprit = 0;
  }

  /** @type {import("./steppers.js").Rates} */
  rates = (t, y, out) => {
    const { slots, rates, size } = this.equations;
    slots[0] = t;
    for (let i = 0; i < size; i++) slots[1 + i] = this.logged[i] ? Math.exp(y[i]) + TINY : y[i];
    for (let i = 0; i < size; i++) {
      let rate = this.absent[i] ? 0 : rates[i](slots);
      if (Number.isNaN(rate)) {
        // A step may overshoot zero, where a square root has no value.
        for (let j = 0; j < size; j++) if (this.floored[j] && y[j] < 0) slots[1 + j] = 0;
        rate = rates[i](slots);
      }
      if (!Number.isFinite(rate) && out.slice(0, i).every(Number.isFinite)) this.culprit = i;
      out[i] = this.logged[i] ? rate / slots[1 + i] : this.held[i] ? Math.max(rate, 0) : rate;
    }
  };

  /**
   * The error of a step, as a multiple of what is allowed.
   * @param {number[]} next
   * @param {number[]} error
   * @param {number} tolerance
   */
  excess(next, error, tolerance) {
    let worst = 0;
    for (let i = 0; i < next.length; i++) {
      const floor = (this.floored[i] && this.y[i] > 0 ? 1e-12 : 1e-4) * this.sizes[i];
      const scale = this.logged[i] ? 1 : Math.max(Math.abs(this.y[i]), Math.abs(next[i]), floor);
      worst = Math.max(worst, Math.abs(error[i]) / (tolerance * scale));
    }
    return Number.isFinite(worst) ? worst : 1e9;
  }

  /**
   * The fraction of a step at which a population reaches zero, or 1 if none does.
   * @param {number[]} next
   */
  landing(next) {
    let fraction = 1;
    for (let i = 0; i < next.length; i++) {
      if (!this.floored[i] || next[i] >= 0) continue;
      const near = 1e-9 * this.sizes[i];
      if (this.y[i] === 0 || next[i] > -near) next[i] = 0;
      else if (this.y[i] < near) [this.y[i], fraction] = [0, Math.min(fraction, 0.5)];
      else fraction = Math.min(fraction, this.y[i] / (this.y[i] - next[i]));
    }
    return fraction;
  }

  /** @type {(t: number, slope: number[]) => void} */
  prepare = (t, slope) => {
    for (let i = 0; i < slope.length; i++) this.held[i] = this.floored[i] && this.y[i] === 0;
    this.rates(t, this.y, slope);
  };

  /** Which side of each jump the state last given to `rates` was on. */
  sides() {
    const { jumps, slots } = this.equations;
    return jumps.reduce((code, jump) => 2 * code + Number(jump(slots) > 0), 0);
  }

  /** @type {(i: number, u: number) => number} */
  population = (i, u) => (this.logged[i] ? Math.exp(u) : this.floored[i] ? Math.max(u, 0) : u);

  /**
   * Why the steps have shrunk to nothing.
   * @param {number[]} slope
   * @param {number} length The length of the whole run.
   * @returns {Run["problem"]}
   */
  diagnose(slope, length) {
    const growth = slope.map((rate, i) => (this.logged[i] ? rate : rate / this.y[i]));
    const sizes = this.y.map((u, i) => Math.abs(this.population(i, u)));
    const exploding = growth.findIndex((g, i) => g * length > 1e8 && sizes[i] > this.sizes[i]);
    if (exploding >= 0) return { kind: "blow-up", variable: exploding };
    const huge = sizes.findIndex((size) => size > 1e100);
    if (huge >= 0) return { kind: "overflow", variable: huge };
    return { kind: "undefined", variable: this.culprit };
  }
}

/**
 * @param {Equations} equations With its parameters assigned.
 * @param {number[]} start
 * @param {Range} span May run backwards.
 * @param {{tolerance?: number, fewestSteps?: number, share?: number, until?: (run: Run) => boolean}}
 *   [options] `share` is the part of the usual budget that this run may spend.
 * @returns {Run}
 */
export function integrate(
  equations,
  start,
  [from, to],
  { tolerance = 1e-8, fewestSteps = 160, share = 1, until } = {},
) {
  const state = new Integration(equations, start);
  const [size, length, sign] = [start.length, Math.abs(to - from), Math.sign(to - from)];
  /** @type {Run} */
  const run = { t: [from], x: start.map((x) => [x]), problem: null };
  const [error, before] = [zeros(size), zeros(size)];
  let [next, slope, nextSlope] = [zeros(size), zeros(size), zeros(size)];
  let step = dormandPrince(state.rates, size);
  const allowance = share * Math.min(1, USUAL_COST / equations.cost);
  // The clock starts at zero, which keeps its digits when time is in calendar years.
  let [clock, h, stiffSteps, order, budget] = [0, length * 1e-6, 0, 5, allowance * MOST_STEPS];
  state.prepare(from, slope);
  let sides = state.sides();
  // Where the rates can jump, short steps keep a brief event from slipping between two.
  const longest = length / (equations.jumps.length && !until ? 2000 : fewestSteps);

  while (clock < length && !until?.(run)) {
    if (budget-- <= 0) return { ...run, problem: { kind: "slow", variable: 0 } };
    if (h < 1e-14 * clock || h < 1e-30 * length) {
      return { ...run, problem: state.diagnose(slope, length) };
    }
    h = Math.min(h, longest, length - clock);
    const t = from + sign * clock;
    const stiffness = step(t, state.y, slope, sign * h, next, error);
    const excess = state.excess(next, error, order === 5 ? tolerance : 50 * tolerance);
    const proposed = h * Math.min(5, Math.max(0.1, 0.9 * excess ** (-1 / order)));
    const jumped = order === 5 && state.sides() !== sides && h > 1e-8 * length;
    const fraction = excess > 1 ? 1 : jumped ? 0.3 : state.landing(next);
    if (excess > 1 || fraction < 1) {
      h = excess > 1 ? proposed : h * fraction;
      if (fraction < 1) state.prepare(t, slope);
      continue;
    }
    clock = length - clock - h < 1e-13 * length ? length : clock + h;
    for (let i = 0; i < size; i++) before[i] = state.y[i];
    [state.y, next] = [next, state.y];
    state.prepare(from + sign * clock, nextSlope);
    sides = state.sides();
    record(run, state, [t, from + sign * clock], before, slope, nextSlope, order === 5);
    [slope, nextSlope, h] = [nextSlope, slope, proposed];
    // The explicit method is stable up to about 3.3, and hovers below that on a stiff model.
    stiffSteps = Math.abs(stiffness) > 1.5 ? stiffSteps + 1 : Math.max(0, stiffSteps - 1);
    if (stiffSteps > 40 && order === 5 && h < length / 2000) {
      [step, order, budget] = [rosenbrock(state.rates, size), 3, allowance * MOST_IMPLICIT_STEPS];
    }
  }
  return run;
}

/**
 * Add a step to the run, in enough pieces to draw as a smooth curve.
 * @param {Run} run
 * @param {Integration} state
 * @param {Range} times
 * @param {number[]} before
 * @param {number[]} slope
 * @param {number[]} nextSlope
 * @param {boolean} smooth Whether the slopes are fit to interpolate with.
 */
function record(run, state, [t0, t1], before, slope, nextSlope, smooth) {
  let change = 0;
  for (let i = 0; i < before.length; i++) {
    if (state.logged[i]) change = Math.max(change, Math.abs(state.y[i] - before[i]));
  }
  const pieces = smooth ? Math.min(6, 1 + Math.floor(change / 0.08)) : 1;
  for (let piece = 1; piece <= pieces; piece++) {
    const s = piece / pieces;
    run.t.push(piece === pieces ? t1 : t0 + s * (t1 - t0));
    for (let i = 0; i < before.length; i++) {
      const rise = state.y[i] - before[i];
      const bend = (1 - 2 * s) * rise + (t1 - t0) * ((s - 1) * slope[i] + s * nextSlope[i]);
      const u = piece === pieces ? state.y[i] : before[i] + s * rise + s * (s - 1) * bend;
      run.x[i].push(state.population(i, u));
    }
  }
}

/**
 * The state of a run at time `t`, or null if the run never got there.
 * @param {Run} run
 * @param {number} t
 */
export function stateAt(run, t) {
  const after = run.t.findIndex((time) => time >= t);
  if (after < 0) return null;
  const before = Math.max(0, after - 1);
  const s = (t - run.t[before]) / (run.t[after] - run.t[before] || Infinity);
  return run.x.map((x) => x[before] + s * (x[after] - x[before]));
}
