// Where both sides of a threshold push towards it, a run slides along it, at the mixture of the
// two sides' rates that keeps it there: Filippov, Differential Equations with Discontinuous
// Righthand Sides (1988). On several thresholds at once, their effects are taken to add.
/** @import {Switch} from "../formula/equations.js" */

// The weights of several thresholds are found in turn, until none moves by more than round-off.
const [MOST_SWEEPS, WEIGHT_TOLERANCE] = [50, 1e-14];

export class Sliding {
  /** @type {Switch[][]} For each threshold that the run is on, the switches that share it. */
  groups = [];

  /**
   * @param {(out: number[]) => number[]} evaluate The rates at the slots.
   * @param {Float64Array} slots
   * @param {boolean[]} held Which populations are at zero.
   * @param {number} sign Of time's direction.
   */
  constructor(evaluate, slots, held, sign) {
    this.evaluate = evaluate;
    this.slots = slots;
    this.held = held;
    this.sign = sign;
  }

  /** @param {Switch} one */
  holds(one) {
    return this.groups.some((group) => group.includes(one));
  }

  /** @param {Switch[]} group */
  turn(group) {
    for (const { slot } of group) this.slots[slot] *= -1;
  }

  /** @type {(group: Switch[], rates: number[]) => number} How fast they lead to the side in force. */
  speed([{ slot: side, gradient }], rates) {
    let total = 0;
    for (const { slot, slope } of gradient) {
      // A population at zero cannot fall, unless zero is itself the threshold.
      const least = this.held[slot - 1] && gradient.length > 1 ? 0 : -Infinity;
      total += slope(this.slots) * (slot ? Math.max(rates[slot - 1], least) : 1);
    }
    return this.sign * this.slots[side] * total;
  }

  /**
   * Write the rates at the slots, and return the weight of each threshold's other side.
   * @param {number[]} out
   */
  mix(out) {
    const { groups } = this;
    const own = this.evaluate(out).slice();
    const others = groups.map((group) => {
      this.turn(group);
      const rates = this.evaluate([]);
      this.turn(group);
      return rates;
    });
    const weights = groups.map(() => 0);
    for (let sweep = 0, moved = 1; sweep < MOST_SWEEPS && moved > WEIGHT_TOLERANCE; sweep++) {
      moved = 0;
      groups.forEach((group, k) => {
        const speed = this.speed(group, out);
        const effect = this.speed(group, others[k]) - this.speed(group, own);
        const weight = effect > 0 ? weights[k] - speed / effect : Number(speed < 0);
        const change = Math.min(1, Math.max(0, weight)) - weights[k];
        for (let i = 0; i < own.length; i++) out[i] += change * (others[k][i] - own[i]);
        weights[k] += change;
        moved += Math.abs(change);
      });
    }
    return weights;
  }

  /** Let go of each threshold from which one side leads away. True if there was any. */
  release() {
    if (!this.groups.length) return false;
    const weights = this.mix([]);
    const isCrossed = weights.map((weight) => weight > 1 - WEIGHT_TOLERANCE);
    this.groups.forEach((group, k) => isCrossed[k] && this.turn(group));
    this.groups = this.groups.filter((_, k) => weights[k] > WEIGHT_TOLERANCE && !isCrossed[k]);
    return this.groups.length < weights.length;
  }
}
