// Runs a model from one start, and records a curve to draw.
/** @import {Range, Run} from "../types.js" */
/** @import {Equations} from "../formula/equations.js" */
import { Driver } from "./driver.js";
import { OdeSolver } from "./ode.js";
import { watchFloor, watchForcings, watchSwitches } from "./watchers.js";

// These bound the work, so that no setting freezes the tab.
const [MOST_STEPS, MOST_IMPLICIT_STEPS] = [40000, 10000];
// Equations with more parts than this get fewer steps in proportion.
const USUAL_COST = 300;
const FIRST_STEP = 1e-6;
// Ending a step within a pulse is enough, since the solver's control of its error does the rest.
const FORCING_SHARE = 1 / 2;
// A step is drawn in pieces, over each of which a logarithm changes by about this much.
const [CHANGE_PER_PIECE, MOST_PIECES] = [0.08, 6];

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
  span,
  { tolerance = 1e-8, fewestSteps = 160, share = 1, until } = {},
) {
  const solver = new OdeSolver(equations, start, span, tolerance);
  const watchers = [
    ...watchForcings(equations, span, FORCING_SHARE),
    ...watchSwitches(equations.switches, solver, solver.sliding),
    ...watchFloor(solver),
  ];
  const driver = new Driver(solver, watchers, span, FIRST_STEP);
  solver.resume(true);
  /** @type {Run} */
  const run = { t: [span[0]], x: start.map((x) => [x]), problem: null };
  const allowance = share * Math.min(1, USUAL_COST / equations.cost);
  let [budget, implicitBudget] = [allowance * MOST_STEPS, allowance * MOST_IMPLICIT_STEPS];
  while (driver.clock < driver.length && !until?.(run)) {
    if ((solver.stiff ? implicitBudget-- : budget--) <= 0) {
      return { ...run, problem: { kind: "slow", variable: 0 } };
    }
    if (driver.stalled) return { ...run, problem: solver.diagnose() };
    if (driver.step(driver.length, driver.length / fewestSteps)) {
      record(run, solver, driver.clock < driver.length ? driver.time : span[1]);
    }
  }
  return run;
}

/** @type {(run: Run, solver: OdeSolver, end: number) => void} Add the step just taken. */
function record(run, solver, end) {
  const { y, logged } = solver;
  const begin = run.t[run.t.length - 1];
  if (end === begin) return;
  let change = 0;
  for (let i = 0; i < y.length; i++) {
    if (logged[i]) change = Math.max(change, Math.abs(y[i] - solver.valueAt(i, 0)));
  }
  const pieces = solver.stiff ? 1 : Math.min(MOST_PIECES, Math.ceil(change / CHANGE_PER_PIECE));
  for (let piece = 1; piece < pieces; piece++) {
    const passed = (piece / pieces) * (end - begin);
    run.t.push(begin + passed);
    for (let i = 0; i < y.length; i++) {
      run.x[i].push(solver.population(i, solver.valueAt(i, passed / solver.h)));
    }
  }
  run.t.push(end);
  for (let i = 0; i < y.length; i++) run.x[i].push(solver.population(i, y[i]));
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
