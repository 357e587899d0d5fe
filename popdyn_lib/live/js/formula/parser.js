// Turns a typed formula into a tree. The text is never run as code.
// This is the twin of core/formula/parser.py, which gives the grammar.
/** @import {Tree} from "../types.js" */
/** @import {Token} from "./tokens.js" */
import { compile } from "./expression.js";
import { Tokens, isName } from "./tokens.js";

const ONE_ARGUMENT = ["ln", "log", "exp", "sqrt", "sin", "cos", "tan", "tanh", "Abs", "abs"];
const SEVERAL_ARGUMENTS = ["Min", "min", "Max", "max"];
export const FUNCTIONS = [...ONE_ARGUMENT, ...SEVERAL_ARGUMENTS, "Piecewise"];
export const CONSTANTS = ["pi", "π"];
const SPELLINGS = new Map(Object.entries({ ln: "log", abs: "Abs", min: "Min", max: "Max" }));
const DEEPEST = 50;
const TOO_LARGE = "this number is beyond what a computer can hold. Rescale it.";
const HINTS = new Map([
  ["", "a bracket is never closed. Add the missing )."],
  [")", "this ) has no ( to match it. Remove it, or add the (."],
  ["=", "a line takes one = sign. Start a new line for each equation or value."],
  [",", "a comma belongs only inside Min or Max. Write decimals with a point, as in 0.5."],
]);

/** @param {Tree[]} parts */
const areNumbers = (parts) => parts.every((part) => typeof part === "number");

/** @type {(operation: string, parts: Tree[]) => Tree} Worked out at once if it is a finite number. */
export function combine(operation, parts) {
  if (parts.length === 1 && ["Add", "Mul", "Min", "Max"].includes(operation)) return parts[0];
  /** @type {Tree} */
  const tree = [operation, ...parts];
  const value = areNumbers(parts) ? compile(tree)(new Float64Array()) : NaN;
  return Number.isFinite(value) ? value : tree;
}

/** @type {(tree: Tree) => Tree} */
export const negated = (tree) => combine("Mul", [-1, tree]);

/** @type {(tree: Tree) => number} The constant factor of a product. */
function coefficient(tree) {
  if (typeof tree === "number") return tree;
  const [operation, ...parts] = tree;
  if (operation === "Mul") return parts.reduce((total, part) => total * coefficient(part), 1);
  return operation === "Pow" && typeof parts[1] === "number"
    ? coefficient(parts[0]) ** parts[1]
    : 1;
}

export class Parser extends Tokens {
  depth = 0;
  choosing = false;
  /** @type {(name: Token) => number} Says where a name's value is held. */
  slotOf = (name) =>
    this.fail(name, `a number is needed in place of ${name.text}. Names belong in the equations.`);

  /** Read a formula that runs to the end of the line. */
  formula() {
    const tree = this.sum();
    if (this.ahead.kind !== "end") this.unexpected();
    return tree;
  }

  /** @returns {never} Explains the token that follows a complete term but does not continue it. */
  unexpected() {
    const [token, before] = [this.ahead, this.all[this.index - 1].text];
    if (["name", "number"].includes(token.kind) || token.text === "(") {
      this.fail(token, `a * is missing. To multiply, write ${before}*${token.text}.`);
    }
    this.fail(token, HINTS.get(token.text) ?? `'${token.text}' has no meaning here. Remove it.`);
  }

  close() {
    if (!this.accept(")")) this.unexpected();
  }

  /** @param {() => Tree} read */
  deeper(read) {
    if (this.depth === DEEPEST) this.fail(this.ahead, "it is nested too deeply. Simplify it.");
    this.depth++;
    const inside = read();
    this.depth--;
    return inside;
  }

  /** @type {(token: Token, operation: string, parts: Tree[]) => Tree} */
  real(token, operation, parts) {
    const value = combine(operation, parts);
    if (typeof value === "number" || !areNumbers(parts)) return value;
    const unreal = "this is infinite or complex. Check the sign and size of its parts.";
    return this.fail(token, ["Add", "Mul"].includes(operation) ? TOO_LARGE : unreal);
  }

  /** @returns {Tree} 1 where the condition holds, and 0 elsewhere. */
  condition() {
    const alternatives = [[this.comparison()]];
    for (let joint; (joint = this.accept("and", "&", "or", "|"));) {
      if (["or", "|"].includes(joint.text)) alternatives.push([]);
      alternatives[alternatives.length - 1].push(this.comparison());
    }
    return combine(
      "Max",
      alternatives.map((all) => combine("Min", all)),
    );
  }

  /** @returns {Tree} */
  comparison() {
    if (this.accept("True")) return 1;
    if (this.bracketsACondition()) {
      this.take();
      const inside = this.deeper(() => this.condition());
      this.close();
      return inside;
    }
    const links = [];
    for (let left = this.sum(), sign; (sign = this.accept("<", "<=", "≤", ">", ">=", "≥"));) {
      const right = this.sum();
      const [small, large] = /[<≤]/.test(sign.text) ? [left, right] : [right, left];
      const margin = combine("Add", [large, negated(small)]);
      links.push(
        combine(/^[<>]$/.test(sign.text) ? "IfPositive" : "IfNotNegative", [margin, 1, 0]),
      );
      left = right;
    }
    if (!links.length) this.fail(this.ahead, "a comparison is needed here. Use <, <=, > or >=.");
    return combine("Min", links);
  }

  /** Tell (a < b) from the start of (a + b)/2 < c by what follows the bracket. */
  bracketsACondition() {
    for (let i = this.index, open = 0; i < this.all.length - 1; i++) {
      const [{ text }, after] = [this.all[i], this.all[i + 1]];
      open += Number(text === "(") - Number(text === ")");
      if (!open) return text === ")" && ["", ")", "and", "&", "or", "|"].includes(after.text);
    }
    return false;
  }

  /** @returns {Tree} */
  sum() {
    const [first, terms] = [this.ahead, [this.product()]];
    for (let sign; (sign = this.accept("+", "-"));) {
      terms.push(sign.text === "+" ? this.product() : negated(this.product()));
    }
    return this.real(first, "Add", terms);
  }

  product() {
    const [first, factors] = [this.ahead, [this.signed()]];
    for (let sign; (sign = this.accept("*", "/"));) {
      const [factor, divides] = [this.signed(), sign.text === "/"];
      if (divides && coefficient(factor) === 0) {
        this.fail(sign, "this divides by zero. Check the divisor.");
      }
      factors.push(divides ? this.real(sign, "Pow", [factor, -1]) : factor);
    }
    return this.real(first, "Mul", factors);
  }

  /** @returns {Tree} */
  signed() {
    const sign = this.accept("+", "-");
    const inside = this.deeper(() => (sign ? this.signed() : this.power()));
    return sign?.text === "-" ? negated(inside) : inside;
  }

  power() {
    const [base, sign] = [this.atom(), this.ahead];
    if (sign.kind !== "superscript" && !this.accept("^", "**")) return base;
    const exponent = sign.kind === "superscript" ? this.number(this.take()) : this.signed();
    const size = Math.abs(coefficient(base));
    if (typeof exponent === "number" && size && Math.abs(Math.log10(size) * exponent) > 308) {
      this.fail(sign, "this power is beyond what a computer can hold. Rescale it.");
    }
    return this.real(sign, "Pow", [base, exponent]);
  }

  /** @returns {Tree} */
  atom() {
    const token = this.take();
    if (token.kind === "number") return this.number(token);
    if (token.kind === "name") return this.named(token);
    if (token.kind === "end") {
      this.fail(token, "it ends where a number or a name is needed. Complete it.");
    }
    if (token.text !== "(") {
      this.fail(token, `a number, a name or a ( is needed in place of '${token.text}'.`);
    }
    const inside = this.sum();
    this.close();
    return inside;
  }

  /** @param {Token} token */
  number(token) {
    return Number.isFinite(Number(token.text)) ? Number(token.text) : this.fail(token, TOO_LARGE);
  }

  /** @type {(token: Token) => Tree} */
  named(token) {
    const name = token.text;
    if (!isName(name)) this.fail(token, `${name} cannot be a name. Use letters, digits and _.`);
    if (FUNCTIONS.includes(name)) return this.call(token);
    if (this.ahead.text === "(") {
      const advice = `If a * is missing, write ${name}*(...). The functions are ${FUNCTIONS.join(", ")}.`;
      this.fail(token, `${name} is not a function. ${advice}`);
    }
    return CONSTANTS.includes(name) ? Math.PI : ["slot", this.slotOf(token)];
  }

  /** @type {(token: Token) => Tree} */
  call(token) {
    const name = token.text;
    if (!this.accept("(")) this.fail(token, `${name} is a function. Write ${name}(...).`);
    if (name === "Piecewise") return this.pieces(token);
    const parts = [this.sum()];
    while (this.accept(",")) parts.push(this.sum());
    this.close();
    if (ONE_ARGUMENT.includes(name) && parts.length > 1) {
      this.fail(token, `${name} takes one argument. Remove the others.`);
    }
    if (SEVERAL_ARGUMENTS.includes(name) && parts.length < 2) {
      this.fail(token, `${name} needs two or more arguments, with commas between.`);
    }
    if (name === "exp" && typeof parts[0] === "number" && Math.abs(parts[0]) > 709) {
      this.fail(token, TOO_LARGE);
    }
    if (name === "sqrt") return this.real(token, "Pow", [parts[0], 0.5]);
    return this.real(token, SPELLINGS.get(name) ?? name, parts);
  }

  /** @type {(token: Token) => Tree} */
  pieces(token) {
    if (this.choosing) {
      this.fail(token, "a condition cannot hold a Piecewise. Join its cases with and or or.");
    }
    const advice =
      "write each piece as (value, condition), as in Piecewise((1, t < 2), (0, True)).";
    const pieces = [];
    do {
      if (!this.accept("(")) this.fail(this.ahead, advice);
      const value = this.sum();
      if (!this.accept(",")) this.fail(this.ahead, advice);
      this.choosing = true;
      pieces.push({ value, holds: this.condition() });
      this.choosing = false;
      this.close();
    } while (this.accept(","));
    this.close();
    const last = pieces.pop();
    if (last?.holds !== 1) {
      this.fail(token, "this has no value if every condition fails. End it with (0, True).");
    }
    return pieces.reduceRight(
      (rest, { value, holds }) => combine("IfPositive", [holds, value, rest]),
      last.value,
    );
  }
}
