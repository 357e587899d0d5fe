// What a reader should know of a model that runs, but may not be the one that they meant.
/** @import {Statement} from "./statements.js" */
/** @import {Frame} from "../types.js" */
import { GREEK_NAMES } from "./specify.js";

/**
 * The factors that may hide in a name, as b, x and y do in bxy.
 * @type {(name: string, names: string[], variables: string[]) => string[]}
 */
function factorsOf(name, names, variables) {
  if (GREEK_NAMES.includes(name) || variables.includes(name)) return [name];
  const last = names.find((each) => {
    const front = name.slice(0, -each.length);
    const plausible = variables.includes(each) ? /[^_]$/.test(front) : names.includes(front);
    return plausible && name.endsWith(each);
  });
  return last ? [...factorsOf(name.slice(0, -last.length), names, variables), last] : [name];
}

/**
 * @param {Statement[]} statements
 * @param {string[]} names The variables, then the parameters.
 * @param {number} size How many are variables.
 * @param {number} usual The value of a name that is given none.
 */
export function notesOn(statements, names, size, usual) {
  const variables = names.slice(0, size);
  const valued = statements.flatMap(({ kind, name }) => (kind === "value" ? name.text : []));
  const written = statements.flatMap(({ kind, parser }) => (kind === "equation" ? parser.all : []));
  const fresh = names.filter((name) => !valued.includes(name));
  const unused = names.slice(size).filter((name) => !written.some(({ text }) => text === name));
  const products = fresh
    .map((name) => factorsOf(name, names, variables))
    .flatMap((factors) => (factors.length > 1 ? factors.join("*") : []));
  const starts = variables.filter((x) => unused.includes(`${x}0`) || unused.includes(`${x}_0`));
  const power = written.some(({ text }, i) => text === "e" && /\^|\*\*/.test(written[i + 1].text));
  return [
    fresh.length ? `No value is given for ${fresh.join(", ")}, so ${usual} is used.` : [],
    products.length
      ? `Joined letters make one name: to multiply, write ${products.join(", ")}.`
      : [],
    power && fresh.includes("e") ? "Here e is a parameter: write exp(x) for the exponential." : [],
    size < 3 && written.some(({ text }) => text === "t")
      ? "The rates change with time: the second panel shows them as they are at the start."
      : [],
    unused.length ? `No equation uses ${unused.join(", ")}.` : [],
    starts.length ? `For a starting value, write ${starts[0]}(0) = ...` : [],
  ].flat();
}

/** @param {Frame} frame A spring that stops at zero would otherwise pass for a true solution. */
export function notesOnRun({ specification: { quantities, signed }, equations, runs }) {
  const stopped = runs[0].x.findIndex((x, i) => !equations.logarithmic[i] && x.includes(0, 1));
  if (signed || stopped < 0) return [];
  const { name } = quantities[stopped];
  return [`Populations stop at zero. If ${name} may be negative, add a line that says: signed`];
}
