// Draws a panel's frame, ticks and titles.
/** @import {Axis, Wording} from "../types.js" */
import { addSvg } from "./dom.js";
import { Scale } from "./scale.js";

/**
 * @param {SVGElement} group
 * @param {[Axis, Axis]} axes
 * @param {number} width
 * @param {number} height
 */
export function drawAxes(group, [across, up], width, height) {
  const y = new Scale(up, height - 42, 24);
  const levels = y.ticks(27);
  const left = 30 + 6.6 * Math.max(3, ...levels.map(({ label }) => label.length));
  const x = new Scale(across, left, width - 14);
  group.replaceChildren();
  for (const { value, label } of levels) {
    addSvg(group, "path", { class: "pd-grid", d: `M${x.from} ${y.pixel(value)}H${x.to}` });
    addSvg(group, "text", { class: "pd-tick pd-end", x: left - 7, y: y.pixel(value) + 4 }, label);
  }
  const widest = Math.max(...x.ticks(44).map(({ label }) => label.length));
  for (const { value, label } of x.ticks(Math.max(44, 12 + 7 * widest))) {
    addSvg(group, "path", { class: "pd-frame", d: `M${x.pixel(value)} ${y.from}v4` });
    addSvg(group, "text", { class: "pd-tick", x: x.pixel(value), y: y.from + 18 }, label);
  }
  addSvg(group, "path", { class: "pd-frame", d: `M${x.from} ${y.to}V${y.from}H${x.to}` });
  addTitle(group, across.title, `translate(${(x.from + x.to) / 2} ${height - 6})`, width - left);
  addTitle(group, up.title, `translate(13 ${(y.from + y.to) / 2}) rotate(-90)`, height - 24);
  return [x, y];
}

/**
 * @param {SVGElement} group
 * @param {Wording} wording
 * @param {string} transform
 * @param {number} room In pixels.
 */
function addTitle(group, { words, symbol: [letter, subscript], unit }, transform, room) {
  const title = addSvg(group, "text", { class: "pd-title", transform }, words && `${words} `);
  addSvg(title, "tspan", { class: "pd-symbol" }, letter);
  if (subscript) addSvg(title, "tspan", { class: "pd-subscript", dy: 3 }, subscript);
  if (unit) addSvg(title, "tspan", { dy: subscript ? -3 : 0 }, ` (${unit})`);
  const length = 6.6 * (title.textContent ?? "").length;
  if (length > room) title.style.fontSize = `${Math.max(9, (13 * room) / length)}px`;
}
