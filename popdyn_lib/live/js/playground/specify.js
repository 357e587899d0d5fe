// A typed model as the specification that Python's `explore` would make of it.
/** @import {Specification, Tree, ViewOptions, Wording} from "../types.js" */
/** @import {Recipe} from "./recipe.js" */
import { withoutCancellation } from "../formula/cancellation.js";
import { usesSlot } from "../formula/expression.js";
import { orderAtZero } from "../formula/vanishing.js";

const GREEK_LETTERS = "αβγδεζηθικλμνξοπρστυϕχψω";
export const GREEK_NAMES =
  `alpha beta gamma delta epsilon zeta eta theta iota kappa lambda mu nu xi omicron
  pi rho sigma tau upsilon phi chi psi omega`.split(/\s+/);

/** @type {(name: string, label: string) => Wording} As in Python's core/output/names.py. */
function wordingOf(name, label) {
  const [, stem = name, after, digits] = /^([^_]+?)(?:_(.*)|(\d+))$/.exec(name) ?? [];
  const greek = GREEK_LETTERS[GREEK_NAMES.indexOf(stem.toLowerCase())];
  const letter = /^[A-Z]/.test(stem) ? greek?.toUpperCase() : greek;
  const [, words = label, unit = ""] = /^([^(]*)\((.*)\)$/.exec(label) ?? [];
  return { name, symbol: [letter ?? stem, after ?? digits ?? ""], words: words.trim(), unit };
}

/**
 * Formulas whose zeros make up a nullcline. Drawn one by one, an axis and a curve cross cleanly.
 * @type {(rate: Tree, signed: boolean, ones: Float64Array) => Tree[]}
 */
function nullclineOf(rate, signed, ones) {
  const axes = [0, 1].filter((i) => !signed && orderAtZero(rate, i, 2, ones) >= 1);
  /** @type {Tree[]} */
  const factors = axes.map((i) => ["slot", 1 + i]);
  return [...factors, ["Mul", rate, ...factors.map((factor) => ["Pow", factor, -1])]];
}

/** @type {(rates: Tree[], signed: boolean, ones: Float64Array) => ViewOptions[]} */
function viewsOf(rates, signed, ones) {
  const variables = [...rates.keys()];
  const time = { kind: "time", variables };
  if (rates.length === 1) return [time, { kind: "growth", variables }];
  if (rates.length === 3) {
    return [
      time,
      ...[0, 1, 2].map((k) => ({ kind: "phase", variables: variables.filter((i) => i !== 2 - k) })),
    ];
  }
  // Rates that change with time have no fixed nullclines or equilibria.
  if (usesSlot(["Add", ...rates], (slot) => slot === 0))
    return [time, { kind: "phase", variables }];
  const nullclines = rates.map((rate) => nullclineOf(rate, signed, ones));
  return [time, { kind: "portrait", variables, nullclines }];
}

/** @type {(recipe: Recipe) => Specification} */
export function specify({ equations, quantities, span, timeLabel, starts, limits, signed, log }) {
  const size = equations.length;
  const ones = new Float64Array(1 + size + quantities.length).fill(1);
  const generic = ones.map((_, i) => 0.5 + ((Math.sin(i + 1) ** 2 * 97) % 1));
  const rates = equations.map(({ rate }) => withoutCancellation(rate, size, generic));
  const worded = quantities.map(({ name, label, value }) => ({ ...wordingOf(name, label), value }));
  const sliders = quantities.map(({ travel }, index) => {
    const { symbol, words } = worded[index];
    if (index >= size) return { ...travel, index, symbol, words };
    /** @type {[string, string]} */
    const start = [symbol[0], symbol[1] ? `${symbol[1]},0` : "0"];
    return { ...travel, index, symbol: start, words: words ? `${words} at the start` : "start" };
  });
  const values = quantities.map(({ value }) => value);
  return {
    kind: "ode",
    description: `A live simulation of ${worded
      .slice(0, size)
      .map(({ name }) => name)
      .join(", ")}.`,
    time: wordingOf("t", timeLabel || "time"),
    quantities: worded,
    rates,
    equations: null,
    signed,
    sliders: [...sliders.slice(size), ...sliders.slice(0, size)],
    views: viewsOf(rates, signed, ones),
    opening: { label: "Reset", values, span, starts, limits: Object.fromEntries(limits) },
    presets: [],
    overlays: [],
    events: null,
    space: null,
    data: null,
    residuals: null,
    log,
  };
}
