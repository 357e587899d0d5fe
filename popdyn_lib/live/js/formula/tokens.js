// One line of typed text, as a row of numbers, names and signs.

/** @typedef {{kind: string, text: string, position: number}} Token */

// What arrives when an equation is pasted from a paper.
const [TYPESET, TYPED] = ["−–×·⋅÷", "--***/"];
const RAISED = "⁰¹²³⁴⁵⁶⁷⁸⁹";
const NAME = `(?![${RAISED}\\p{Nd}])(?:(?![${RAISED}])[\\p{L}\\p{N}_])+`;
const WHOLE_NAME = new RegExp(`^${NAME}$`, "u");
const TOKEN = new RegExp(
  `((?:\\d+\\.?\\d*|\\.\\d+)(?:[eE][+-]?\\d+)?)|(${NAME})|([${RAISED}]+)|(\\*\\*|[<>]=|\\S)`,
  "gu",
);
const KINDS = ["number", "name", "superscript", "sign"];

/** @param {string} text */
export const isName = (text) => WHOLE_NAME.test(text);

/** Something wrong with the text, and where it is. */
export class Mistake extends Error {
  /**
   * @param {string} advice The cause and the fix.
   * @param {number} line From zero.
   * @param {number} position Within the line, from zero.
   */
  constructor(advice, line, position) {
    super(advice);
    this.line = line;
    this.position = position;
  }
}

export class Tokens {
  index = 0;

  /**
   * @param {string} text
   * @param {number} line
   */
  constructor(text, line) {
    this.text = text;
    this.line = line;
    const typed = text.replace(new RegExp(`[${TYPESET}]`, "g"), (c) => TYPED[TYPESET.indexOf(c)]);
    /** @type {Token[]} */
    this.all = [...typed.matchAll(TOKEN)].map((match) => {
      const kind = KINDS[match.slice(1).findIndex(Boolean)];
      // As in Python, the micro sign becomes Greek mu, and N₁ becomes N1.
      const text = kind === "sign" ? match[0] : match[0].normalize("NFKC");
      return { kind, text, position: match.index };
    });
    this.all.push({ kind: "end", text: "", position: text.length });
  }

  get ahead() {
    return this.all[this.index];
  }

  take() {
    return this.ahead.kind === "end" ? this.ahead : this.all[this.index++];
  }

  /** @param {...string} texts Take the next token if it is one of these. */
  accept(...texts) {
    return texts.includes(this.ahead.text) ? this.take() : undefined;
  }

  /**
   * @param {Token} token
   * @param {string} advice
   * @returns {never}
   */
  fail(token, advice) {
    throw new Mistake(advice, this.line, token.position);
  }
}
