// A typed model as a program that draws the same figure with popdyn_lib.
/** @import {Recipe} from "./recipe.js" */
import { specify } from "./specify.js";
import { usualStep } from "./write-recipe.js";

// A JSON string is a Python string too, so names and labels stay text whatever they hold.
const quoted = JSON.stringify;

/** @type {(brackets: string, items: string[]) => string} On one line, if that is short. */
function listed([open, close], items) {
  const line = items.join(", ");
  if (line.length <= 64) return open + line + close;
  return `${open}\n${items.map((item) => `        ${item},\n`).join("")}    ${close}`;
}

/** @type {(entries: [string, string | number][]) => string} */
const dictionary = (entries) =>
  listed(
    "{}",
    entries.map(([key, value]) => `${quoted(key)}: ${value}`),
  );

/** @type {(name: string, items: (string | false)[]) => string} */
const invocation = (name, items) =>
  `${name}(\n${items.map((item) => (item ? `    ${item},\n` : "")).join("")})\n`;

/** @param {Recipe} recipe */
export function pythonCode(recipe) {
  const { equations, quantities, span, timeLabel, starts, limits, signed, log } = recipe;
  const { sliders, views } = specify(recipe);
  const [names, size] = [quantities.map(({ name }) => name), equations.length];
  /** @type {(some: Recipe["quantities"]) => string} */
  const values = (some) => dictionary(some.map(({ name, value }) => [name, value]));
  const labelled = [...quantities, { name: "t", label: timeLabel }].filter(({ label }) => label);
  const model = invocation("Model", [
    dictionary(equations.map(({ text }, i) => [names[i], quoted(text)])),
    `parameters=${values(quantities.slice(size))}`,
    `initial=${values(quantities.slice(0, size))}`,
    signed && "signed=True",
    labelled.length > 0 &&
      `labels=${dictionary(labelled.map(({ name, label }) => [name, quoted(label)]))}`,
  ]);
  const ranges = dictionary(
    sliders.map(({ index, low, high, step, log }) => {
      const third = log ? ', "log"' : step === usualStep(low, high) ? "" : `, ${step}`;
      return [names[index], `(${low}, ${high}${third})`];
    }),
  );
  const panels = views.map(({ kind, variables }) =>
    kind === "phase"
      ? `("phase", ${variables.map((i) => quoted(names[i])).join(", ")})`
      : quoted(kind),
  );
  const others = starts.map(
    (start) => `{${start.map((x, i) => `${quoted(names[i])}: ${x}`).join(", ")}}`,
  );
  const figure = invocation("explore", [
    "model",
    span[0] ? `(${span.join(", ")})` : String(span[1]),
    `sliders=${ranges}`,
    `views=${listed("[]", panels)}`,
    others.length > 0 && `starts=${listed("[]", others)}`,
    limits.length > 0 &&
      `limits=${dictionary(limits.map(([name, ends]) => [name, `(${ends.join(", ")})`]))}`,
    log && "log=True",
  ]);
  return `from popdyn_lib import Model, explore\n\nmodel = ${model}${figure}`;
}
