// Which CSS classes each thing is drawn with, and the legend that explains them.
/** @import {Frame, LegendEntry, Overlay, Specification, View} from "../types.js" */
import { addHtml, addSvg } from "../ui/dom.js";
import { MARKERS } from "../ui/pen.js";

/** @param {number} variable */
export const speciesStyle = (variable) => `pd-species-${variable % 4}`;

/** @param {number} variable */
export const speciesMarker = (variable) => (variable % 2 ? "square" : "circle");

/** @type {(specification: Specification, variable: number) => string} */
export const dataStyle = ({ rates }, variable) =>
  `pd-data ${rates.length > 1 ? speciesStyle(variable) : ""}`;

/**
 * With several species, amber is too near the predators' colour, and green is the separatrix's.
 * @type {(specification: Specification, index: number) => string}
 */
const overlayStyle = ({ rates }, index) =>
  `pd-overlay pd-overlay-${(index + (rates.length > 1 ? 2 : 0)) % 5}`;

/**
 * Visit each overlay, once for every start that it depends on.
 * @param {Frame} frame
 * @param {(overlay: Overlay, style: string, value: (t: number, state?: number[]) => number) => void} visit
 */
export function eachOverlay({ specification, equations, scene }, visit) {
  specification.overlays.forEach((overlay, i) => {
    const formula = equations.overlays[i];
    for (const start of [...(overlay.perStart ? scene.starts : []), scene.values]) {
      equations.assign(start);
      const style = `${overlayStyle(specification, i)} ${start === scene.values ? "" : "pd-other"}`;
      visit(overlay, style, (t, state = []) => formula(equations.at(t, state)));
    }
  });
}

/**
 * @param {HTMLElement} parent
 * @param {Specification} specification
 * @param {View[]} views
 */
export function addLegend(parent, specification, views) {
  const { overlays, data } = specification;
  /** @type {LegendEntry[]} */
  const entries = [
    ...views.flatMap((view) => view.legend ?? []),
    ...overlays.map(({ label }, i) => ({ label, style: overlayStyle(specification, i) })),
    ...(data?.columns ?? []).map(({ label, variable }) => ({
      label: `data: ${label}`,
      style: dataStyle(specification, variable),
      marker: speciesMarker(variable),
    })),
  ];
  // A separatrix is named only while there is one, so it goes last and leaves no gap.
  entries.sort((a, b) => Number(a.style === "pd-separatrix") - Number(b.style === "pd-separatrix"));
  const legend = addHtml(parent, "div", "pd-legend");
  for (const { label, style, marker } of new Map(
    entries.map((each) => [each.label, each]),
  ).values()) {
    const item = addHtml(legend, "span");
    const swatch = addSvg(item, "svg", {
      width: marker ? 12 : 26,
      height: 12,
      "aria-hidden": "true",
    });
    const d = marker ? `M6 6${MARKERS[marker](3.5)}` : "M1 6H25";
    addSvg(swatch, "path", { class: `${marker ? "pd-point" : "pd-line"} ${style}`, d });
    item.append(label);
  }
}
