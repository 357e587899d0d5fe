// Reads one line of the playground's text. The playground's page lists the kinds of line.
/** @import {Range, Travel} from "../types.js" */
/** @import {Token} from "../formula/tokens.js" */
import { explainHabits } from "./habits.js";
import { CONSTANTS, FUNCTIONS, Parser } from "../formula/parser.js";
import { isName } from "../formula/tokens.js";
import { usualStep } from "./write-recipe.js";

/** @typedef {{name: Token, value: number, at: Token}} Setting */
/**
 * @typedef {{parser: Parser, name: Token, label: string} & (
 *   | {kind: "equation" | "signed" | "log scale"}
 *   | {kind: "time" | "axis", range: Range}
 *   | {kind: "also", settings: Setting[]}
 *   | {kind: "value", value: number, at: Token, when?: number, travel?: Travel}
 * )} Statement An equation's parser is left at the start of its formula.
 */

const [SMALLEST_VALUE, LARGEST_VALUE] = [1e-200, 1e100];

/**
 * @param {string} text
 * @param {number} line
 * @returns {Statement | undefined}
 */
export function readStatement(text, line) {
  const [code, ...comment] = text.split("#");
  const parser = new Parser(code.trimEnd(), line);
  if (parser.ahead.kind === "end") return undefined;
  explainHabits(parser);
  const statement = readAfter({ parser, name: parser.take(), label: comment.join("#").trim() });
  if (statement.kind !== "equation" && parser.ahead.kind !== "end") {
    if (parser.ahead.kind !== "name") parser.unexpected();
    parser.fail(parser.ahead, "the line should end here. To add a note, put a # before it.");
  }
  return statement;
}

/** @type {(start: {parser: Parser, name: Token, label: string}) => Statement} */
function readAfter(start) {
  const { parser, name } = start;
  const [word, next] = [name.text, parser.ahead];
  if (word === "signed" && next.kind === "end") return { ...start, kind: "signed" };
  if (word === "log" && parser.accept("scale")) return { ...start, kind: "log scale" };
  if (word === "axis" && next.kind === "name") {
    return { ...start, kind: "axis", name: parser.take(), range: readRange(parser) };
  }
  if (word === "also" && next.kind === "name") {
    const settings = [];
    do settings.push(readSetting(parser, parser.take()));
    while (parser.accept(","));
    return { ...start, kind: "also", settings };
  }
  if (word === "t" && next.text !== "'") {
    if (next.text !== "from") parser.fail(next, "give both ends of the run, as in t from 0 to 50.");
    return { ...start, kind: "time", range: readRange(parser) };
  }
  const leibniz = /^d./.test(word) && parser.accept("/");
  if (leibniz || parser.accept("'", "′", "’")) {
    if (leibniz) expect(parser, "dt", `time is called t. Write ${word}/dt = ...`);
    const variable = leibniz ? { ...name, text: word.slice(1), position: name.position + 1 } : name;
    requireFreeName(parser, variable);
    expect(parser, "=", `an = is needed here, as in d${variable.text}/dt = r*${variable.text}.`);
    return { ...start, kind: "equation", name: variable };
  }
  requireFreeName(parser, name);
  const when = parser.accept("(") && readNumber(parser);
  if (when !== undefined) parser.close();
  const variable = /^d(.+?)(?:_?dt)?$/.exec(word)?.[1];
  const remedy = variable
    ? `For an equation, write d${variable}/dt = ...`
    : `Write the formula for ${word} into the equations.`;
  parser.slotOf = (at) => parser.fail(at, `a number is needed in place of ${at.text}. ${remedy}`);
  const slider = `give a value and then its range, as in ${word} = 1 from 0 to 2.`;
  if (parser.ahead.text === "from") parser.fail(parser.ahead, slider);
  const setting = readSetting(parser, name);
  if (parser.ahead.text === "to") parser.fail(parser.ahead, slider);
  const travel = parser.ahead.text === "from" ? readTravel(parser, setting) : undefined;
  return { ...start, ...setting, kind: "value", when, travel };
}

/** @type {(parser: Parser, text: string, advice: string) => Token} */
const expect = (parser, text, advice) => parser.accept(text) ?? parser.fail(parser.ahead, advice);

/** @type {(parser: Parser, name: Token) => void} */
function requireFreeName(parser, name) {
  if (!isName(name.text)) {
    parser.fail(name, "a line starts with a name, as in dN/dt = r*N or r = 0.5.");
  }
  if (["t", ...FUNCTIONS, ...CONSTANTS].includes(name.text)) {
    parser.fail(name, `the name ${name.text} has a meaning of its own. Choose another.`);
  }
}

/** @param {Parser} parser */
function readNumber(parser) {
  const [at, value] = [parser.ahead, Number(parser.sum()) + 0];
  if (value && !(Math.abs(value) >= SMALLEST_VALUE && Math.abs(value) <= LARGEST_VALUE)) {
    parser.fail(
      at,
      `a value's size must be from ${SMALLEST_VALUE} to ${LARGEST_VALUE}. Rescale it.`,
    );
  }
  return value;
}

/** @type {(parser: Parser, name: Token) => Setting} */
function readSetting(parser, name) {
  expect(parser, "=", "an = is needed here, as in r = 0.5 or dN/dt = r*N.");
  return { name, at: parser.ahead, value: readNumber(parser) };
}

/** @type {(parser: Parser) => Range} */
function readRange(parser) {
  const advice = "write a range as in: from 0 to 10.";
  expect(parser, "from", advice);
  const [at, low] = [parser.ahead, readNumber(parser)];
  expect(parser, "to", advice);
  const high = readNumber(parser);
  if (low >= high) parser.fail(at, `this runs from ${low} to ${high}. Put the lower end first.`);
  if (high - low < 1e-9 * Math.abs(high)) parser.fail(at, "these ends are too close. Part them.");
  return [low, high];
}

/** @type {(parser: Parser, setting: Setting) => Travel} */
function readTravel(parser, { name, value, at }) {
  const [low, high] = readRange(parser);
  if (value < low || value > high) {
    const fix = "Widen the range, or change the value.";
    parser.fail(at, `${name.text} = ${value} is outside its slider's range. ${fix}`);
  }
  const word = parser.accept("log", "step");
  if (!word) return { low, high, step: usualStep(low, high), log: false };
  if (word.text === "log") {
    if (low <= 0)
      parser.fail(word, "a logarithmic slider must start above zero. Raise its low end.");
    return { low, high, step: Math.log10(high / low) / 200, log: true };
  }
  const step = readNumber(parser);
  if (step <= 0 || step > high - low)
    parser.fail(word, "give a step above 0 and within the range.");
  return { low, high, step, log: false };
}
