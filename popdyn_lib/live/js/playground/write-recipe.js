// A figure's model and present values, as the text that the playground reads.
/** @import {Scene, Specification, Travel, Wording} from "../types.js" */
import { usesSlot } from "../formula/expression.js";

/** @type {(low: number, high: number) => number} As in Python's sliders.py. */
export const usualStep = (low, high) => Number(`1e${Math.floor(Math.log10((high - low) / 100))}`);

/** @type {(value: number, slider?: Travel) => string} All that follows a name and its = sign. */
export function writeValue(value, slider) {
  if (!slider) return String(value);
  const { low, high, step, log } = slider;
  const scale = log ? " log" : step === usualStep(low, high) ? "" : ` step ${step}`;
  return `${value} from ${low} to ${high}${scale}`;
}

/** @type {(line: string, wording: Wording) => string} */
function labelled(line, { words, unit }) {
  const label = `${words} ${unit && `(${unit})`}`.replace(/\s+/g, " ").trim();
  return label && label !== "time" ? `${line}  # ${label}` : line;
}

/**
 * @param {Specification} specification
 * @param {Scene} scene
 * @param {boolean} log
 */
export function writeRecipe({ equations, rates, quantities, sliders, time, signed }, scene, log) {
  const size = rates.length;
  const variables = quantities.slice(0, size).map(({ name }) => name);
  /** @param {number} i */
  const value = (i) =>
    writeValue(
      scene.values[i],
      sliders.find(({ index }) => index === i),
    );
  /** @param {number} i A parameter may serve only an overlay, which stays behind. */
  const isUsed = (i) => usesSlot(["Add", ...rates], (slot) => slot === 1 + size + i);
  const lines = [
    ...variables.map((name, i) => `d${name}/dt = ${equations?.[i]}`),
    "",
    ...quantities.flatMap((each, i) =>
      i >= size && isUsed(i) ? labelled(`${each.name} = ${value(i)}`, each) : [],
    ),
    ...variables.map((name, i) =>
      labelled(`${name}(${scene.span[0]}) = ${value(i)}`, quantities[i]),
    ),
    labelled(`t from ${scene.span[0]} to ${scene.span[1]}`, time),
    ...scene.starts.map(
      (start) => `also ${start.map((x, i) => `${variables[i]} = ${x}`).join(", ")}`,
    ),
    ...Object.entries(scene.limits)
      .filter(([name]) => variables.includes(name) || (name === "rate" && size === 1))
      .map(([name, [low, high]]) => `axis ${name} from ${low} to ${high}`),
    ...(signed ? ["signed"] : log ? ["log scale"] : []),
  ];
  return `${lines.join("\n")}\n`;
}
