// Reaction and diffusion along a line, worked out a little at a time so that a drag stays smooth.
// Diffusion is implicit and reaction explicit: the second-order scheme of Ascher, Ruuth and Spiteri.
/** @import {Scene, Space} from "../types.js" */
/** @import {Equations} from "../formula/equations.js" */
import { TINY } from "../formula/equations.js";
import { compile } from "../formula/expression.js";
import { formatNumber } from "../ui/text.js";

export const ROWS = 201;
const IMPLICIT = 1 - Math.SQRT1_2;
const EXPLICIT = 1 - 1 / (2 * IMPLICIT);
const MOST_FIELD_STEPS = 60000;

export class Field {
  message = "";
  steps = 0;
  /** The row that the profile view shows. */
  playhead = 0;

  /**
   * @param {Space} space
   * @param {Equations} equations With its parameters assigned.
   * @param {Scene} scene
   * @param {Field} [earlier] Its rows stand in until the new ones are ready, so nothing flickers.
   */
  constructor({ x, diffusion, profiles }, equations, { span }, earlier) {
    this.x = x;
    this.equations = equations;
    this.span = span;
    this.slots = equations.slots.slice();
    this.spread = diffusion.map((tree) => compile(tree)(this.slots));
    this.state = profiles.map(({ formula, values }) => {
      const profile = compile(formula ?? 0);
      return Float64Array.from(values ?? x.map((place) => profile(this.slots.fill(place, 0, 1))));
    });
    this.scratch = [0, 1, 2, 3].map(() => this.state.map(() => new Float64Array(x.length)));
    this.sweep = new Float64Array(x.length);
    // Each point's coupling to the one before and the one after. Nothing crosses the ends.
    const widths = x.map((place, j) => ((x[j + 1] ?? place) - (x[j - 1] ?? place)) / 2);
    this.back = Float64Array.from(x, (place, j) => 1 / (place - x[j - 1]) / widths[j] || 0);
    this.onward = Float64Array.from(x, (place, j) => 1 / (x[j + 1] - place) / widths[j] || 0);
    /** @type {Float64Array[][]} */
    this.rows = [this.state.map((u) => u.slice()), ...(earlier?.rows.slice(1) ?? [])];
    this.ready = 1;
    this.clock = 0;
    this.h = (span[1] - span[0]) / 20000;
    if (this.spread.some((value) => !(value >= 0))) this.fail("A diffusivity is negative.");
  }

  get done() {
    return this.ready === ROWS || this.message !== "";
  }

  /** @param {number} row */
  timeOf(row) {
    return this.span[0] + ((this.span[1] - this.span[0]) * row) / (ROWS - 1);
  }

  /** @param {number} variable */
  range(variable) {
    let [low, high] = [Infinity, -Infinity];
    for (const row of this.rows) {
      const values = row[variable];
      for (let j = 0; j < values.length; j++) {
        if (values[j] < low) low = values[j];
        if (values[j] > high) high = values[j];
      }
    }
    return [low, high];
  }

  /** @param {string} message */
  fail(message) {
    this.message = message;
    this.rows.length = this.ready;
  }

  /** @param {number} milliseconds How long to work. */
  advance(milliseconds) {
    const until = performance.now() + milliseconds;
    while (!this.done && performance.now() < until) {
      const target = this.timeOf(this.ready) - this.span[0];
      const pieces = Math.max(1, Math.ceil((target - this.clock) / this.h - 1e-9));
      const h = (target - this.clock) / pieces;
      const excess = this.attempt(h);
      this.h = h * Math.min(2, Math.max(0.2, 0.9 / Math.sqrt(excess)));
      if (excess <= 1) {
        [this.state, this.scratch[3]] = [this.scratch[3], this.state];
        this.clock += h;
        if (pieces === 1) this.rows[this.ready++] = this.state.map((u) => u.slice());
      }
      if (++this.steps > MOST_FIELD_STEPS || this.h < 1e-11 * target) {
        const when = formatNumber(this.span[0] + this.clock);
        this.fail(`Stopped at t = ${when}: the run blows up, or a rate has no value.`);
      }
    }
  }

  /**
   * Take a step into the last scratch array.
   * @param {number} h
   * @returns {number} Its error, as a multiple of what is allowed.
   */
  attempt(h) {
    const [first, stage, second, next] = this.scratch;
    const t = this.span[0] + this.clock;
    this.react(t, this.state, first);
    this.state.forEach((u, i) => {
      for (let j = 0; j < u.length; j++) stage[i][j] = u[j] + IMPLICIT * h * first[i][j];
      this.relax(stage[i], IMPLICIT * h * this.spread[i]);
    });
    this.react(t + IMPLICIT * h, stage, second);
    let excess = 0;
    this.state.forEach((u, i) => {
      let [change, size] = [0, TINY];
      for (let j = 0; j < u.length; j++) {
        const moved = (stage[i][j] - u[j]) / IMPLICIT - h * first[i][j];
        const grown = h * (EXPLICIT * first[i][j] + (1 - EXPLICIT) * second[i][j]);
        next[i][j] = u[j] + grown + (1 - IMPLICIT) * moved;
        change = Math.max(change, h * Math.abs(second[i][j] - first[i][j]));
        size = Math.max(size, Math.abs(u[j]), Math.abs(next[i][j]));
      }
      this.relax(next[i], IMPLICIT * h * this.spread[i]);
      if (!this.equations.signed)
        for (let j = 0; j < u.length; j++) next[i][j] = Math.max(0, next[i][j]);
      excess = Math.max(excess, change / (1e-3 * size));
    });
    return Number.isFinite(excess) ? excess : 100;
  }

  /**
   * @param {number} t
   * @param {Float64Array[]} state
   * @param {Float64Array[]} out
   */
  react(t, state, out) {
    const { slots } = this;
    const { rates, signed, size } = this.equations;
    slots[0] = t;
    for (let j = 0; j < this.x.length; j++) {
      for (let i = 0; i < size; i++)
        slots[1 + i] = signed ? state[i][j] : Math.max(state[i][j], 1e-100);
      for (let i = 0; i < size; i++) {
        const rate = rates[i](slots);
        // An empty place neither loses what it lacks, nor grows from the trace that stands in.
        const empty = !signed && state[i][j] <= 1e-100;
        out[i][j] = empty && rate < 1e-90 ? 0 : rate;
      }
    }
  }

  /**
   * One implicit step of diffusion, in place, by Thomas's tridiagonal elimination.
   * @param {Float64Array} u
   * @param {number} amount The diffusivity times the step.
   */
  relax(u, amount) {
    const { back, onward, sweep } = this;
    for (let j = 0; j < u.length; j++) {
      const behind = amount * back[j];
      const pivot = 1 + amount * onward[j] + (j ? behind * (1 - sweep[j - 1]) : 0);
      sweep[j] = (amount * onward[j]) / pivot;
      u[j] = (u[j] + (j ? behind * u[j - 1] : 0)) / pivot;
    }
    for (let j = u.length - 2; j >= 0; j--) u[j] += sweep[j] * u[j + 1];
  }
}
