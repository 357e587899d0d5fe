// Equilibria by Newton's method from many starts, one set of present species at a time.
/** @import {Equilibrium, Run} from "../types.js" */
/** @import {Equations} from "../formula/equations.js" */
import { eigenvaluesOf, solveLinear } from "./linear.js";
import { zeros } from "../engines/steppers.js";
import { extent } from "../ui/scale.js";

// Multiples of these spread evenly over the unit interval, and independently of each other.
const IRRATIONALS = [Math.SQRT2, Math.sqrt(3), Math.sqrt(5), Math.sqrt(7)];
// More flat equilibria than this, side by side, are taken for a line of them.
const MOST_FLAT = 4;

/**
 * @param {Equations} equations
 * @param {Run[]} runs They tell what sizes to expect.
 * @param {Equilibrium[]} [recent] Those of a moment ago. With these to follow, fewer fresh starts do.
 * @returns {Equilibrium[]}
 */
export function findEquilibria(equations, runs, recent = []) {
  const { size, signed } = equations;
  const units = runs[0].x.map((_, i) => {
    const reached = runs.flatMap((run) => (run.problem ? run.x[i][0] : extent(run.x[i])));
    return Math.max(...reached.map(Math.abs)) || 1;
  });
  /** @type {Equilibrium[]} */
  const found = [];
  for (let face = signed ? 2 ** size - 1 : 0; face < 2 ** size; face++) {
    const present = units.flatMap((_, i) => (face & (1 << i) ? [i] : []));
    const typical = units.map((unit, i) => (present.includes(i) ? unit * IRRATIONALS[i] : 0));
    if (!restsWhenAbsent(equations, typical, present, units)) continue;
    /** @type {number[][]} */
    const roots = [];
    const count =
      (present.length === size ? 36 : 1 + 8 * present.length) / (recent.length && size > 2 ? 4 : 1);
    const fresh = Array.from({ length: Math.ceil(count) }, (_, n) =>
      units.map((unit, i) => {
        const share = ((n + 1) * IRRATIONALS[i]) % 1;
        if (signed) return unit * Math.sinh(6 * share - 3);
        if (!present.includes(i)) return 0;
        return unit * (n % 2 ? 10 ** (7 * share - 4) : 1.5 * share);
      }),
    );
    const followed = recent
      .map(({ state }) => [...state])
      .filter((state) => signed || state.every((x, i) => x > 0 === present.includes(i)));
    for (const start of [...followed, ...fresh]) {
      const root = newton(equations, start, present, units, roots);
      if (root) roots.push(root);
    }
    const points = roots.map((root) => classify(equations, root, units));
    const flat = points.filter(({ kind }) => kind === "non-hyperbolic");
    if (flat.length > MOST_FLAT) for (const point of flat) point.kind = "one of many";
    found.push(...points);
  }
  return found;
}

/**
 * @param {Equations} equations
 * @param {number[]} state The start, which is overwritten.
 * @param {number[]} present
 * @param {number[]} units
 * @param {number[][]} known Roots already found.
 * @returns {number[] | null} A root that is not among them.
 */
function newton(equations, state, present, units, known) {
  const { rates, signed, logarithmic } = equations;
  const count = present.length;
  const [here, strides, matrix] = [zeros(count), zeros(count), present.map(() => zeros(count))];
  const slots = equations.at(0, state);
  /** @param {number} i */
  const residual = (i) => {
    const rate = rates[i](slots) / (logarithmic[i] ? slots[1 + i] : 1);
    // An absent species is a trace, not zero, and must not move a state that rests without it.
    return Math.abs(rate) < 1e-200 ? 0 : rate;
  };
  /** @param {number[]} root */
  const isAt = (root) =>
    present.every((i) => Math.abs(state[i] - root[i]) <= 1e-3 * (signed ? units[i] : root[i]));
  let escapes = 0;
  for (let turn = 0; turn < 40 && escapes < 10; turn++) {
    for (let k = 0; k < count; k++) here[k] = residual(present[k]);
    for (let column = 0; column < count; column++) {
      const j = present[column];
      // Steps are relative, so that a population stays positive.
      strides[column] = signed ? Math.abs(state[j]) + units[j] : state[j];
      slots[1 + j] = state[j] + 1e-7 * strides[column];
      for (let k = 0; k < count; k++) matrix[k][column] = (residual(present[k]) - here[k]) / 1e-7;
      slots[1 + j] = state[j];
    }
    // A trace on the diagonal lets the method land on a line of equilibria too.
    for (let k = 0; k < count; k++) matrix[k][k] += 1e-12 * Math.hypot(...matrix[k]) || 1e-300;
    const step = solveLinear(matrix, here);
    const length = Math.max(0, ...step.map(Math.abs));
    if (!Number.isFinite(length)) return null;
    for (let k = 0; k < count; k++) {
      state[present[k]] -= (step[k] * strides[k]) / Math.max(1, length / 0.9);
      slots[1 + present[k]] = state[present[k]];
    }
    if (known.some(isAt)) return null;
    if (length < 2e-7)
      return state.map((x, i) =>
        signed && Math.abs(x) < 1e-9 * units[i] ? 0 : Number(x.toPrecision(11)),
      );
    // Many long steps mean a root at infinity, or at a negative population.
    if (length > 0.9) escapes++;
  }
  return null;
}

/**
 * Whether the absent species stay absent: nothing feeds them, and nothing harvests them.
 * @type {(equations: Equations, state: number[], present: number[], units: number[]) => boolean}
 */
const restsWhenAbsent = (equations, state, present, units) =>
  equations.rates.every((rate, i) => {
    if (present.includes(i) || equations.logarithmic[i]) return true;
    return Math.abs(rate(equations.at(0, state))) < 1e-60 * units[i];
  });

/**
 * @param {Equations} equations
 * @param {number[]} state
 * @param {number[]} units
 * @returns {Equilibrium}
 */
function classify(equations, state, units) {
  /** @type {(j: number, value: number) => number[]} */
  const ratesWith = (j, value) => {
    const slots = equations.at(
      0,
      state.map((x, i) => (i === j ? value : x)),
    );
    return equations.rates.map((rate) => rate(slots));
  };
  let bend = 0;
  const columns = state.map((x, j) => {
    const absent = x === 0 && !equations.signed;
    const h = equations.signed ? 1e-5 * (Math.abs(x) + units[j]) : 1e-5 * x || 1e-10 * units[j];
    const [below, here, above] = [absent ? 0 : x - h, x, x + h].map((value) => ratesWith(j, value));
    if (!absent) bend = Math.max(bend, Math.abs(above[j] - 2 * here[j] + below[j]) / h);
    return above.map((rate, i) => (rate - below[i]) / (absent ? h : 2 * h));
  });
  const jacobian = state.map((_, i) => columns.map((column) => column[i]));
  const raw = eigenvaluesOf(jacobian);
  const scale = Math.max(...raw.map((z) => Math.hypot(...z)));
  // Differences give about eight digits, and a repeated eigenvalue only half as many.
  const eigenvalues = raw.map(([real, imaginary]) => [
    Math.abs(real) <= 1e-7 * scale || Math.hypot(real, imaginary) < 0.2 * bend ? 0 : real,
    Math.abs(imaginary) <= 1e-4 * scale ? 0 : imaginary,
  ]);
  const stable = eigenvalues.every(([real]) => real < 0);
  return { state, jacobian, eigenvalues, stable, kind: kindOf(eigenvalues) };
}

/** @param {number[][]} eigenvalues */
function kindOf(eigenvalues) {
  const real = eigenvalues.map(([part]) => part);
  const turns = eigenvalues.some(([, part]) => part !== 0);
  if (real.some(Number.isNaN)) return "non-smooth";
  if (real.includes(0)) return real.length === 2 && turns ? "centre" : "non-hyperbolic";
  if (Math.min(...real) < 0 && Math.max(...real) > 0) return turns ? "saddle-focus" : "saddle";
  const fate = real[0] < 0 ? "stable" : "unstable";
  return real.length === 1 ? fate : `${fate} ${turns ? "focus" : "node"}`;
}

/**
 * The equilibrium with the most species; of several, the nearest to the end of the run.
 * @param {Equilibrium[]} equilibria
 * @param {Run} run
 */
export function mostTelling(equilibria, run) {
  /** @param {Equilibrium} point */
  const species = ({ state }) => state.filter((x) => x !== 0).length;
  /** @param {Equilibrium} point */
  const distance = ({ state }) =>
    Math.hypot(...state.map((x, i) => x - run.x[i][run.t.length - 1]));
  return [...equilibria].sort((a, b) => species(b) - species(a) || distance(a) - distance(b)).at(0);
}
