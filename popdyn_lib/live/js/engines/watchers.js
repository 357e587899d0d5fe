// What a step must not pass over: a narrow feature in time, a switch, and the floor at zero.
// Each is sought with bounds over the whole step, which see what its two ends do not.
/** @import {Range} from "../types.js" */
/** @import {Equations, Switch} from "../formula/equations.js" */
/** @import {Watcher} from "./driver.js" */
/** @import {OdeSolver} from "./ode.js" */
/** @import {Sliding} from "./sliding.js" */
import { enclose } from "../formula/interval.js";

/**
 * @typedef {object} Path A solver's attempt, along which `s` runs from 0 to 1.
 * @property {Float64Array} slots
 * @property {(s: number) => Float64Array} load Into the slots. At 0, where the solver stands.
 * @property {(a: number, b: number, lows: Float64Array, highs: Float64Array) => void} bound
 */

// As shares of a step: how closely a crossing is found, and the briefest excursion that is sought.
const [CROSSING_TOLERANCE, BRIEFEST_EXCURSION] = [1e-12, 1e-7];
// Bounds that are too wide could keep the search for an excursion going for ever.
const MOST_ENCLOSURES = 100;
// A threshold must be passed by this share of the state, or a run at rest on it would flicker.
const HYSTERESIS = 1e-10;
// Two thresholds are one if the cosine between their normals is this near 1.
const PARALLEL = 1e-9;
// A population this little below zero, as a share of its size, is set to zero with no search.
const FLOOR_TOLERANCE = 1e-9;
// A forcing is resolved down to this share of the run, and this share of its own value.
const [BRIEFEST_FEATURE, FAINTEST_FEATURE] = [1e-9, 1e-12];
// The range of sin, cos and tanh. A larger forcing may change in proportion to its size...
const UNIT_RANGE = 2;
// ...and one as large as this is the flat tail of a sigmoid, which need not be followed.
const SATURATED = 1e12;

/**
 * The point just past where `gap` first turns negative, or 1 if it never does.
 * @param {(s: number) => number} gap
 * @param {(a: number, b: number) => number} lowest A bound from below between two points.
 */
function firstCrossing(gap, lowest) {
  let effort = MOST_ENCLOSURES;
  /** @type {(a: number, b: number) => Range | undefined} */
  const excursion = (a, b) => {
    if (b - a < BRIEFEST_EXCURSION || effort-- <= 0 || !(lowest(a, b) < 0)) return undefined;
    const middle = (a + b) / 2;
    return gap(middle) < 0 ? [a, middle] : (excursion(a, middle) ?? excursion(middle, b));
  };
  let first = 1;
  for (let bracket = gap(1) < 0 ? [0, 1] : excursion(0, 1); bracket;) {
    let [before, after] = bracket;
    while (after - before > CROSSING_TOLERANCE) {
      const middle = (before + after) / 2;
      if (gap(middle) < 0) after = middle;
      else before = middle;
    }
    [first, bracket] = [after, excursion(0, before)];
  }
  return first;
}

/**
 * Keeps steps so short that one ends inside each pulse, where the solver's error will show it.
 * @param {Equations} equations
 * @param {Range} span
 * @param {number} share How much of its range a forcing may cover in one step.
 * @returns {Watcher[]} One, or none if the rates are free of time.
 */
export function watchForcings({ forcings, slots }, [from, to], share) {
  if (!forcings.length) return [];
  const [lows, highs] = [slots.slice(), slots.slice()];
  /** @type {(k: number, a: number, b: number) => Range} */
  const between = (k, a, b) => {
    [lows[0], highs[0]] = [Math.min(a, b), Math.max(a, b)];
    return enclose(forcings[k], lows, highs);
  };
  const ranges = forcings.map((_, k) => between(k, from, to)).map(([low, high]) => high - low);
  /** @type {(k: number, t: number, h: number) => boolean} */
  const tooFast = (k, t, h) => {
    const [low, high] = between(k, t, t + h);
    const size = Math.max(low, -high, 0);
    const allowed = share * Math.min(ranges[k], Math.max(UNIT_RANGE, size));
    return size < SATURATED && high - low > allowed + FAINTEST_FEATURE * size;
  };
  const shortest = BRIEFEST_FEATURE * Math.abs(to - from);
  /** @type {Watcher["reach"]} */
  const reach = (t, h) => {
    let part = 1;
    for (let k = 0; k < forcings.length; k++) {
      while (Math.abs(part * h) > shortest && tooFast(k, t, part * h)) part /= 2;
    }
    return part;
  };
  return [{ reach }];
}

/**
 * Holds each switch on one side for a whole step, so that the rates are smooth within it.
 * @param {Switch[]} switches
 * @param {Path} path With its slots at the start of the run.
 * @param {Sliding} [sliding] Decides what happens at a threshold of the state.
 * @returns {Watcher[]}
 */
export function watchSwitches(switches, path, sliding) {
  if (!switches.length) return [];
  const { slots } = path;
  for (const { slot, side } of switches) slots[slot] = side(slots);
  const [lows, highs] = [slots.slice(), slots.slice()];
  // A switch has crossed when its lead falls below its level, which lies a band beneath zero.
  const watched = switches.map((each) => ({ ...each, level: 0, band: 0 }));
  const free = () => watched.filter((each) => !sliding?.holds(each));
  /** @type {(each: Switch, s: number) => number} */
  const lead = ({ slot, margin }, s) => slots[slot] * margin(path.load(s));
  /** @type {(each: Switch, s: number) => number} */
  const bandAt = ({ gradient }, s) => {
    path.load(s);
    const sizes = gradient.map(({ slot, slope }) => Math.abs(slope(slots) * slots[slot]));
    return HYSTERESIS * sizes.reduce((sum, size) => sum + (size < Infinity ? size : 0), 0);
  };
  /** @type {(each: Switch) => number[]} The unit normal, towards the side in force. */
  const normal = (each) => {
    const vector = Array(slots.length).fill(0);
    for (const { slot, slope } of each.gradient) vector[slot] = slots[each.slot] * slope(slots);
    const length = Math.hypot(...vector);
    return vector.map((entry) => entry / length);
  };
  /** @type {(a: Switch, b: Switch) => boolean} */
  const areParallel = (a, b) => {
    const [one, other] = [normal(a), normal(b)];
    return a === b || one.reduce((sum, entry, j) => sum + entry * other[j], 0) > 1 - PARALLEL;
  };

  const crossing = () =>
    free().reduce((first, each) => {
      each.band = each.timed ? 0 : Math.max(bandAt(each, 0), bandAt(each, 1));
      each.level = Math.min(0, lead(each, 0) || 0) - each.band;
      /** @type {(a: number, b: number) => number} */
      const lowest = (a, b) => {
        path.bound(a, b, lows, highs);
        const [low, high] = enclose(each.tree, lows, highs);
        return (slots[each.slot] > 0 ? low : -high) - each.level;
      };
      return Math.min(
        first,
        firstCrossing((s) => lead(each, s) - each.level, lowest),
      );
    }, 1);

  const act = () => {
    let changed = false;
    /** @param {(typeof watched)[0]} each */
    const isOnThreshold = (each) => !each.timed && Math.abs(lead(each, 0)) < each.band - each.level;
    for (const each of watched) {
      if (sliding?.holds(each) || !(lead(each, 0) < each.level)) continue;
      changed = true;
      // Inequalities on one threshold, such as N > 5 here and N < 5 there, must turn together.
      const group = free().filter((other) => isOnThreshold(other) && areParallel(each, other));
      if (sliding && group.includes(each)) sliding.groups.push(group);
      else slots[each.slot] *= -1;
    }
    path.load(0);
    return sliding?.release() || changed;
  };
  return [{ crossing, act }];
}

/**
 * Stops each population that can reach zero there.
 * @param {OdeSolver} solver
 * @returns {Watcher[]}
 */
export function watchFloor(solver) {
  const floored = solver.floored.flatMap((is, i) => (is ? i : []));
  const crossing = () =>
    floored.reduce((first, i) => {
      const slack = FLOOR_TOLERANCE * Math.max(solver.sizes[i], solver.y[i]);
      if (solver.held[i] || solver.rangeOf(i, 0, 1)[0] > -slack) return first;
      const found = firstCrossing(
        (s) => solver.valueAt(i, s) + slack,
        (a, b) => solver.rangeOf(i, a, b)[0] + slack,
      );
      return Math.min(first, found);
    }, 1);
  const act = () => {
    let changed = false;
    for (const i of floored) {
      changed ||= solver.y[i] < 0 || solver.held[i] !== (solver.y[i] === 0);
      solver.y[i] = Math.max(solver.y[i], 0);
      solver.held[i] = solver.y[i] === 0;
    }
    return changed;
  };
  return floored.length ? [{ crossing, act }] : [];
}
