// The one loop that moves a run through time. A solver takes the steps, and watchers keep them
// from passing over anything. It mirrors the driver in Python's dynamics/solve.
/** @import {Range} from "../types.js" */

/**
 * @typedef {object} Solver
 * @property {number} order The power of the step with which its error grows.
 * @property {number} mostGrowth The most that one step may be of the last.
 * @property {(t: number, h: number) => number} attempt Returns the error over what is allowed.
 * @property {(fraction: number) => void} accept Move on by this much of the attempt.
 * @property {(changed: boolean) => void} resume After the watchers, which may change the rates.
 */
/**
 * @typedef {object} Watcher
 * @property {(t: number, h: number) => number} [reach] When next: the part of a step to try.
 * @property {() => number} [crossing] Has it crossed: where in the attempt, or 1 if not.
 * @property {() => boolean} [act] What then, after each step. True if it changed anything.
 */

const [SAFETY, MOST_SHRINKING] = [0.9, 0.1];
// A crossing this near an end of a step is reached by interpolation, which is exact at the ends.
const NEAR_END = 1e-4;
// Steps below these shares of the time passed, or of the whole run, no longer move it.
const [STALLED_CLOCK, STALLED_RUN] = [1e-14, 1e-30];

export class Driver {
  /** The time passed. Counting from zero keeps its digits when time is in calendar years. */
  clock = 0;
  /** If not zero, the step that would end just past a crossing. */
  aim = 0;

  /**
   * @param {Solver} solver
   * @param {Watcher[]} watchers
   * @param {Range} span May run backwards.
   * @param {number} firstStep As a share of the span.
   */
  constructor(solver, watchers, [from, to], firstStep) {
    this.solver = solver;
    this.watchers = watchers;
    this.from = from;
    this.sign = Math.sign(to - from);
    this.length = Math.abs(to - from);
    this.h = firstStep * this.length;
  }

  get time() {
    return this.from + this.sign * this.clock;
  }

  get stalled() {
    return this.h < STALLED_CLOCK * this.clock || this.h < STALLED_RUN * this.length;
  }

  /**
   * Try one step, and say whether it was taken.
   * @param {number} stop A reading of the clock that it must not pass.
   * @param {number} [longest]
   */
  step(stop, longest = Infinity) {
    const { solver, watchers, sign, time, aim } = this;
    const left = stop - this.clock;
    // Equal steps leave no sliver before the stop.
    let h = aim || left / Math.ceil(left / Math.min(this.h, longest, left));
    for (const watcher of watchers) h *= watcher.reach?.(time, sign * h) ?? 1;
    const excess = solver.attempt(time, sign * h);
    const ideal = SAFETY * excess ** (-1 / solver.order) || 0;
    this.aim = 0;
    if (!aim || !(excess <= 1)) {
      this.h = h * Math.min(solver.mostGrowth, Math.max(MOST_SHRINKING, ideal));
    }
    if (!(excess <= 1)) return false;

    let fraction = 1;
    for (const watcher of watchers) fraction = Math.min(fraction, watcher.crossing?.() ?? 1);
    if (fraction > NEAR_END && fraction < 1 - NEAR_END) {
      this.aim = h * fraction * (1 + NEAR_END / 2);
      return false;
    }
    this.clock = fraction * h === left ? stop : Math.min(stop, this.clock + fraction * h);
    solver.accept(fraction);
    let changed = fraction < 1;
    for (const watcher of watchers) if (watcher.act?.()) changed = true;
    solver.resume(changed);
    return true;
  }
}
