// One step of each of two methods. Both fill `next`, the slope there, and an estimate of its `error`.
import { factorise, zeros } from "../analysis/linear.js";

/** @typedef {(t: number, y: number[], out: number[]) => void} Rates */
/**
 * @typedef {(t: number, y: number[], slope: number[], h: number, next: number[],
 *   nextSlope: number[], error: number[]) => number} Stepper Returns the step times the stiffness, if it knows.
 */

const NODES = [0, 1 / 5, 3 / 10, 4 / 5, 8 / 9, 1, 1];
const WEIGHTS = [
  [],
  [1 / 5],
  [3 / 40, 9 / 40],
  [44 / 45, -56 / 15, 32 / 9],
  [19372 / 6561, -25360 / 2187, 64448 / 6561, -212 / 729],
  [9017 / 3168, -355 / 33, 46732 / 5247, 49 / 176, -5103 / 18656],
  [35 / 384, 0, 500 / 1113, 125 / 192, -2187 / 6784, 11 / 84],
];
const ERRORS = [71 / 57600, 0, -71 / 16695, 71 / 1920, -17253 / 339200, 22 / 525, -1 / 40];

// A forward difference is best near the square root of round-off. Zero counts as a small number.
const [NUDGE, NUDGED_ZERO] = [1e-8, 1e-6];

/**
 * Dormand and Prince's explicit method, of order 5.
 * @param {Rates} rates
 * @param {number} size
 * @returns {Stepper}
 */
export function dormandPrince(rates, size) {
  const k = NODES.map(() => zeros(size));
  const sixth = zeros(size);
  return (t, y, slope, h, next, nextSlope, error) => {
    k[0] = slope;
    k[6] = nextSlope;
    for (let stage = 1; stage < 7; stage++) {
      const trial = stage === 5 ? sixth : next;
      const weights = WEIGHTS[stage];
      for (let i = 0; i < size; i++) {
        let sum = 0;
        for (let j = 0; j < stage; j++) sum += weights[j] * k[j][i];
        trial[i] = y[i] + h * sum;
      }
      rates(t + NODES[stage] * h, trial, k[stage]);
    }
    let slopeGap = 0;
    let stateGap = 0;
    for (let i = 0; i < size; i++) {
      let sum = 0;
      for (let j = 0; j < 7; j++) sum += ERRORS[j] * k[j][i];
      error[i] = h * sum;
      slopeGap += Math.abs(k[6][i] - k[5][i]);
      stateGap += Math.abs(next[i] - sixth[i]);
    }
    return stateGap > 0 ? (Math.abs(h) * slopeGap) / stateGap : 0;
  };
}

/**
 * Rosenbrock's method of order 3, with the coefficients of RODAS3 (Sandu and others, 1997).
 * It is implicit enough to take long steps on a stiff model.
 * @param {Rates} rates
 * @param {number} size
 * @returns {Stepper}
 */
export function rosenbrock(rates, size) {
  /** @type {(t: number, y: number[]) => number[]} */
  const at = (t, y) => {
    const out = zeros(size);
    rates(t, y, out);
    return out;
  };
  return (t, y, slope, h, next, nextSlope, error) => {
    const columns = y.map((value, j) => {
      const nudge = NUDGE * (Math.abs(value) || NUDGED_ZERO);
      const moved = at(
        t,
        y.map((other, i) => (i === j ? other + nudge : other)),
      );
      return moved.map((rate, i) => (rate - slope[i]) / nudge);
    });
    const matrix = y.map((_, i) => columns.map((column, j) => (i === j ? 2 / h : 0) - column[i]));
    const solve = factorise(matrix);
    const tick = NUDGE * Math.max(Math.abs(t), Math.abs(h));
    const drift = at(t + tick, y).map((rate, i) => (h * (rate - slope[i])) / tick);
    const k1 = solve(slope.map((f, i) => f + drift[i] / 2));
    const k2 = solve(slope.map((f, i) => f + (4 * k1[i]) / h + 1.5 * drift[i]));
    const third = y.map((value, i) => value + 2 * k1[i]);
    const k3 = solve(at(t + h, third).map((f, i) => f + (k1[i] - k2[i]) / h));
    const fourth = third.map((value, i) => value + k3[i]);
    const k4 = solve(at(t + h, fourth).map((f, i) => f + (k1[i] - k2[i] - (8 / 3) * k3[i]) / h));
    for (let i = 0; i < size; i++) [next[i], error[i]] = [fourth[i] + k4[i], k4[i]];
    rates(t + h, next, nextSlope);
    return 0;
  };
}
