// Ways of writing that are right on paper, and for which the parser's own advice would mislead.
/** @import {Parser} from "../formula/parser.js" */
import { FUNCTIONS } from "../formula/parser.js";

const SECOND_DERIVATIVE = /^\s*(?:[^\s=]+?(?:['′’]{2}|″)|d\^?[2²][^=]*\/\s*dt\^?[2²])\s*=/;

/** @param {Parser} parser Only a line that is sure to be refused is refused here. */
export function explainHabits(parser) {
  const { all, text } = parser;
  if (SECOND_DERIVATIVE.test(text)) {
    parser.fail(all[0], "split a second derivative into two equations: dx/dt = v and dv/dt = ...");
  }
  let depth = 0;
  all.forEach((token, i) => {
    const [bracket, inside, after] = all.slice(i + 1, i + 4).map((each) => each.text);
    const named = token.kind === "name" && ![...FUNCTIONS, "and", "or"].includes(token.text);
    if ((named || token.text === "'") && bracket === "(" && inside === "t") {
      // Told that a * is missing, a reader would turn N(t) into N*t.
      if (after === ")") parser.fail(all[i + 1], "leave out the (t). A name alone is enough.");
      if (["+", "-"].includes(after)) {
        const product = `If this is a product, write ${token.text}*(...).`;
        parser.fail(all[i + 1], `there are no delays or steps in time here. ${product}`);
      }
    }
    depth += Number(token.text === "(") - Number(token.text === ")");
    const parts = !depth && [",", ";"].includes(token.text) && all[0].text !== "also";
    if (parts && all.slice(i).some((each) => each.text === "=")) {
      parser.fail(token, "give each equation or value a line of its own.");
    }
  });
}
