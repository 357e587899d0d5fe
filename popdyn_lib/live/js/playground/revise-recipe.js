// Keeps the playground's text in step with its figure, and leaves every other line as typed.
/** @import {Recipe} from "./recipe.js" */
import { readStatement } from "./statements.js";
import { writeValue } from "./write-recipe.js";

/**
 * @param {Recipe} recipe
 * @param {number[]} values The figure's present starts and parameters.
 * @param {boolean} log
 */
export function reviseRecipe(recipe, values, log) {
  const [lines, added] = [recipe.text.split("\n"), /** @type {string[]} */ ([])];
  recipe.quantities.forEach(({ name, value, travel, line }, i) => {
    if (values[i] === value) return;
    const subject = i < recipe.equations.length ? `${name}(${recipe.span[0]})` : name;
    // The range goes in too, or it would be chosen afresh around the new value.
    const setting = `${subject} = ${writeValue(values[i], travel)}`;
    if (line === undefined) added.push(setting);
    else lines[line] = setting + (/ *#.*/s.exec(lines[line])?.[0] ?? "");
  });
  if (log && !recipe.log) added.push("log scale");
  const unlogged = recipe.log && !log;
  const text = lines
    .filter((line) => !(unlogged && readStatement(line, 0)?.kind === "log scale"))
    .join("\n");
  return added.length ? `${text.replace(/\n$/, "")}\n${added.join("\n")}\n` : text;
}
