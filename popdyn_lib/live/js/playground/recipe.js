// Reads the playground's whole text as a model, and supplies whatever it leaves out.
/** @import {Range, Travel, Tree} from "../types.js" */
/** @import {Statement} from "./statements.js" */
/** @import {Token} from "../formula/tokens.js" */
import { notesOn } from "./notes.js";
import { readStatement } from "./statements.js";
import { Mistake } from "../formula/tokens.js";
import { usualStep } from "./write-recipe.js";

/**
 * @typedef {object} Quantity
 * @property {string} name
 * @property {string} label
 * @property {number} value
 * @property {Travel} travel
 * @property {number} [line] The one that gives its value, if any does.
 */
/**
 * @typedef {object} Recipe
 * @property {string} text
 * @property {{text: string, rate: Tree}[]} equations
 * @property {Quantity[]} quantities The variables, then the parameters.
 * @property {Range} span
 * @property {string} timeLabel
 * @property {number[][]} starts
 * @property {[string, Range][]} limits
 * @property {boolean} signed
 * @property {boolean} log
 * @property {string[]} notes What was assumed, or looks like a slip.
 */

// live/equation_text.py offers only figures within these limits.
export const LONGEST_TEXT = 5000;
const [MOST_VARIABLES, MOST_PARAMETERS, MOST_STARTS, MOST_TOKENS] = [3, 30, 12, 1000];
const [USUAL_VALUE, USUAL_END] = [1, 20];

/** @type {(statement: Statement, advice: string, at?: Token) => never} */
const refuse = ({ parser, name }, advice, at = name) => parser.fail(at, advice);

/** @type {(value: number, signed: boolean) => Travel} As in Python's sliders.py. */
function travelAround(value, signed) {
  const high = Number((2.5 * Math.abs(value)).toPrecision(1)) || 1;
  const low = value < 0 || signed ? -high : 0;
  return { low, high, step: usualStep(low, high), log: false };
}

/** @param {string} text */
function readStatements(text) {
  if (text.length > LONGEST_TEXT) {
    const kept = text.slice(0, LONGEST_TEXT).split("\n");
    const advice = `the text runs past ${LONGEST_TEXT} characters here. Shorten it.`;
    throw new Mistake(advice, kept.length - 1, kept[kept.length - 1].length);
  }
  const statements = text.split("\n").flatMap((line, i) => readStatement(line, i) ?? []);
  for (const each of statements) {
    const first = statements.find(
      ({ kind, name }) => kind === each.kind && name.text === each.name.text,
    );
    if (first && first !== each && each.kind !== "also") {
      refuse(
        each,
        `line ${first.parser.line + 1} gives ${each.name.text} already. Remove one of the two.`,
      );
    }
  }
  return statements;
}

/**
 * Parse the formulas. Each name that is new joins `names`.
 * @param {Statement[]} lines
 * @param {string[]} names The variables, then the parameters that have values.
 */
function readEquations(lines, names) {
  if (!lines.length) throw new Mistake("a model needs an equation, such as dN/dt = r*N.", 0, 0);
  let tokens = 0;
  return lines.map((line, i) => {
    const { parser } = line;
    const inPython = "Larger models run in Python.";
    if (i === MOST_VARIABLES)
      refuse(line, `the playground takes three equations at most. ${inPython}`);
    tokens += parser.all.length - parser.index - 1;
    if (tokens > MOST_TOKENS) refuse(line, `the equations are too long. ${inPython}`);
    parser.slotOf = (name) => {
      if (name.text === "t") return 0;
      const index = names.includes(name.text)
        ? names.indexOf(name.text)
        : names.push(name.text) - 1;
      if (names.length > lines.length + MOST_PARAMETERS) {
        refuse(line, `there are more than ${MOST_PARAMETERS} parameters. ${inPython}`, name);
      }
      return 1 + index + (index < lines.length ? 0 : lines.length);
    };
    const text = parser.text.slice(parser.ahead.position);
    return { text, rate: parser.formula() };
  });
}

/**
 * @param {string} text
 * @returns {Recipe}
 * @throws {Mistake}
 */
export function readRecipe(text) {
  const statements = readStatements(text);
  const lines = statements.filter((each) => each.kind === "equation");
  const values = statements.flatMap((each) => (each.kind === "value" ? each : []));
  const variables = lines.map(({ name }) => name.text);
  const names = [...new Set([...variables, ...values.map(({ name }) => name.text)])];
  const equations = readEquations(lines, names);
  const signed = statements.some(({ kind }) => kind === "signed");
  const time = statements.find(({ kind }) => kind === "time");
  /** @type {Range} */
  const span = time?.kind === "time" ? time.range : [0, USUAL_END];

  /** @type {(line: Statement, name: Token, least?: number, at?: Token) => void} */
  const requireVariable = (line, name, least = 0, at = name) => {
    if (!variables.includes(name.text)) {
      refuse(line, `${name.text} is not a variable. Choose from: ${variables.join(", ")}.`, name);
    }
    if (least < 0 && !signed) {
      const fix = `If ${name.text} is no population, add a line that says: signed`;
      refuse(line, `a population cannot be negative. ${fix}`, at);
    }
  };

  const quantities = names.map((name, i) => {
    const given = values.find((each) => each.name.text === name);
    const value = given?.value ?? USUAL_VALUE;
    if (given && i >= lines.length + MOST_PARAMETERS) {
      refuse(given, `there are more than ${MOST_PARAMETERS} parameters. Remove those not used.`);
    }
    if (given && (i < lines.length || given.when !== undefined)) {
      requireVariable(given, given.name, given.travel?.low ?? value, given.at);
      if ((given.when ?? span[0]) !== span[0]) {
        refuse(given, `the run starts at t = ${span[0]}. Write ${name}(${span[0]}).`);
      }
    }
    const travel = given?.travel ?? travelAround(value, signed && i < lines.length);
    return {
      name,
      label: given?.label || lines[i]?.label || "",
      value,
      travel,
      line: given?.parser.line,
    };
  });

  /** @type {Pick<Recipe, "starts" | "limits">} */
  const { starts, limits } = { starts: [], limits: [] };
  for (const line of statements) {
    if (line.kind === "also") {
      if (starts.length === MOST_STARTS) refuse(line, `use ${MOST_STARTS} further starts at most.`);
      const { settings } = line;
      for (const { name, value, at } of settings) requireVariable(line, name, value, at);
      const start = variables.map(
        (each) => settings.find(({ name }) => name.text === each)?.value ?? NaN,
      );
      if (settings.length > start.length || start.includes(NaN)) {
        refuse(line, `give each variable once, as in: also ${variables.join(" = 1, ")} = 1`);
      }
      starts.push(start);
    } else if (line.kind === "axis") {
      if (line.name.text !== "rate" || variables.length > 1) requireVariable(line, line.name);
      limits.push([line.name.text, line.range]);
    } else if (line.kind === "log scale" && signed) {
      refuse(line, "a logarithmic axis cannot show negative values. Remove this line, or signed.");
    }
  }
  const log = statements.some(({ kind }) => kind === "log scale");
  const notes = notesOn(statements, names, variables.length, USUAL_VALUE);
  return {
    text,
    equations,
    quantities,
    span,
    timeLabel: time?.label ?? "",
    starts,
    limits,
    signed,
    log,
    notes,
  };
}
