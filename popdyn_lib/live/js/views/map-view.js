// Regions in the plane of two sliders, on which the present values are a point.
/** @import {Axis, Specification, View, ViewOptions} from "../types.js" */
import { zeroContour } from "../analysis/contour.js";
import { compile } from "../formula/expression.js";
import { plainTitle, readout } from "../ui/text.js";

const CELLS = 44;

/**
 * The cell that lies deepest in a region: the place for its name.
 * @param {boolean[]} inside Row by row.
 */
function deepest(inside) {
  const depth = inside.map((isInside) => (isInside ? Infinity : 0));
  // A name is wide, so room across counts for less than room above and below.
  for (const way of [1, -1]) {
    for (let n = 0; n < depth.length; n++) {
      const k = way > 0 ? n : depth.length - 1 - n;
      const beside = n % CELLS ? depth[k - way] : 0;
      depth[k] = Math.min(depth[k], beside + 1, (depth[k - way * CELLS] ?? 0) + 2.5);
    }
  }
  const best = Math.max(...depth);
  const ties = [...depth.keys()].filter((k) => depth[k] >= best - 0.5);
  return best > 2 ? ties[Math.floor(ties.length / 2)] : -1;
}

/**
 * A region's edge, and the pixel for its name.
 * @param {(x: number, y: number) => boolean} holds
 * @param {import("../ui/pen.js").Pen} pen
 */
function outline(holds, pen) {
  const [xs, ys] = [pen.x.samples(CELLS), pen.y.samples(CELLS)];
  // A border of cells that count as outside closes every edge, beyond the frame.
  const [wideXs, wideYs] = [pen.x, pen.y].map((scale, i) => {
    const way = 3 * Math.sign(scale.to - scale.from);
    return [scale.value(scale.from - way), ...(i ? ys : xs), scale.value(scale.to + way)];
  });
  const edge = zeroContour(wideXs, wideYs, (x, y) =>
    x >= xs[0] && x <= xs[CELLS - 1] && y >= ys[0] && y <= ys[CELLS - 1] && holds(x, y) ? 1 : -1,
  );
  const inside = [];
  for (const y of ys) for (const x of xs) inside.push(holds(x, y));
  const k = deepest(inside);
  return {
    edge,
    centre: k < 0 ? null : [pen.x.pixel(xs[k % CELLS]), pen.y.pixel(ys[Math.floor(k / CELLS)])],
  };
}

/**
 * @param {Specification} specification
 * @param {ViewOptions} options
 * @returns {View}
 */
export function mapView({ quantities, sliders, rates }, { variables, regions = [] }) {
  const shown = variables.map((i) => quantities[i]);
  const formulas = regions.map(({ formula }) => compile(formula));
  /** @param {number} index @returns {Axis} */
  const axis = (index) => {
    const [{ low, high, log, words, symbol }] = sliders.filter((each) => each.index === index);
    return { range: [low, high], log, fixed: true, title: { ...quantities[index], words, symbol } };
  };
  /** @type {(slots: Float64Array, x: number, y: number) => Float64Array} */
  const placed = (slots, x, y) => {
    slots[1 + rates.length + variables[0]] = x;
    slots[1 + rates.length + variables[1]] = y;
    return slots;
  };
  /** @type {{key: string, outlines: ReturnType<typeof outline>[]}} */
  let drawn = { key: "", outlines: [] };
  return {
    name: `Map of outcomes: ${plainTitle(shown[1])} against ${plainTitle(shown[0])}`,
    moves: variables,

    axes: () => [axis(variables[0]), axis(variables[1])],

    draw({ equations }, pen) {
      // The two mapped sliders move only the point, so most moves find the outlines ready.
      const slots = placed(equations.slots.slice(), 0, 0).fill(0, 0, 1 + rates.length);
      const key = [...slots, pen.x.to, pen.y.from].join();
      if (key !== drawn.key)
        drawn = {
          key,
          outlines: formulas.map((formula) =>
            outline((x, y) => formula(placed(slots, x, y)) > 0, pen),
          ),
        };
      drawn.outlines.forEach(({ edge, centre }, i) => {
        pen.line(`pd-region pd-tint-${i % 6}`, ...edge);
        if (centre) pen.label("pd-region-name", regions[i].label, centre[0], centre[1] + 4);
      });
    },

    read({ equations }, x, y) {
      const slots = placed(equations.slots.slice(), x, y);
      const region = regions.find((_, i) => formulas[i](slots) > 0);
      return { text: readout(shown, [x, y]) + (region ? `:  ${region.label}` : "") };
    },
  };
}
