// One population's rate of growth against its size, with the phase line along the axis.
/** @import {Frame, Range, Specification, View} from "../types.js" */
import { stateAt } from "../engines/integrate.js";
import { Scale, extent, fitAxis, limited, sizeAxis } from "../ui/scale.js";
import { eachOverlay, speciesStyle } from "./styles.js";
import { formatNumber, plainSymbol, plainTitle, readout, titled } from "../ui/text.js";

/** @type {(frame: Frame, t?: number) => (size: number) => number} */
const rateOf =
  ({ equations, scene }, t = scene.span[0]) =>
  (size) =>
    equations.rates[0](equations.at(t, [size]));

/**
 * The sizes at which `rate` crosses or touches zero, in order.
 * @param {(size: number) => number} rate
 * @param {number[]} sizes
 */
function zerosOf(rate, sizes) {
  const rates = sizes.map(rate);
  const [least, most] = extent(rates);
  const nothing = 1e-11 * (most - least);
  if (rates.every((value) => !(Math.abs(value) > 0))) return [];
  /** @type {number[]} */
  const zeros = [];
  sizes.forEach((size, i) => {
    const [before, here, after] = [rates[i - 1], rates[i], rates[i + 1]];
    if (Math.abs(here) < 1e-200 && !(Math.abs(before) < 1e-200)) zeros.push(size);
    if (Math.abs(here) < 1e-200 || Math.abs(after) < 1e-200) return;
    const dips =
      here * before > 0 && Math.abs(here) < Math.abs(before) && Math.abs(here) <= Math.abs(after);
    if (!(here * after < 0) && !dips) return;
    let [low, high] = [here * after < 0 ? size : sizes[i - 1], sizes[i + 1]];
    for (let k = 0; k < 80; k++) {
      const third = (high - low) / 3;
      if (Math.abs(rate(low + third)) < Math.abs(rate(high - third))) high -= third;
      else low += third;
    }
    if (Math.abs(rate(low)) <= nothing) zeros.push(low);
  });
  return zeros;
}

/**
 * @param {Specification} specification
 * @returns {View}
 */
export function growthView({ quantities: [variable], signed }) {
  const title = titled("growth rate", `d${plainSymbol(variable)}/dt`);
  return {
    name: `Growth rate against ${plainTitle(variable)}, with the phase line`,

    axes(frame) {
      const across = sizeAxis(frame, [0]);
      const [rate, sizes] = [rateOf(frame), new Scale(fitAxis(across), 0, 1).samples(200)];
      // Past the last equilibrium the rate plunges, and would flatten the part that matters.
      const last = Math.max(...zerosOf(rate, sizes).filter((size) => size > 0));
      const inner = sizes.filter((size) => last < 0 || size <= last);
      const [low, high] = extent(inner.map(rate));
      /** @type {Range} */
      const range = [Math.min(low, -0.4 * high), Math.max(1.1 * high, -0.25 * low)];
      return [across, limited(frame, "rate", { range, title })];
    },

    draw(frame, pen) {
      const [rate, sizes, t] = [rateOf(frame), pen.x.samples(200), frame.scene.span[0]];
      pen.horizontal("pd-zero", 0);
      pen.line(`pd-run ${speciesStyle(0)}`, sizes, sizes.map(rate));
      eachOverlay(frame, ({ kind, constant }, style, value) => {
        if (kind === "rate")
          pen.line(
            style,
            sizes,
            sizes.map((size) => value(t, [size])),
          );
        if (kind === "size" && constant) pen.vertical(style, value(t));
      });
      const [low, high] = pen.x.range;
      const zeros = zerosOf(rate, sizes);
      const stops = [low, ...zeros, high];
      const middles = stops.slice(1).map((stop, i) => (stop + stops[i]) / 2);
      const arrows = middles.map((middle, i) =>
        stops[i + 1] - stops[i] > 0.07 * (high - low)
          ? pen.arrow([middle, 0, rate(middle), 0], 9)
          : "",
      );
      pen.path("pd-point", arrows.join(""), 1);
      zeros.forEach((zero, i) => {
        const fromBelow = (zero === 0 && !signed) || rate(middles[i]) > 0;
        const stable = fromBelow && rate(middles[i + 1]) < 0;
        pen.points(stable ? "pd-equilibrium" : "pd-equilibrium pd-hollow", [zero], [0], 5);
      });
      const start = frame.scene.values[0];
      pen.points(`pd-start ${speciesStyle(0)}`, [start], [rate(start)], 3.5, "square");
    },

    read: (frame, size) => ({
      text: `${readout([variable], [size])},  rate = ${formatNumber(rateOf(frame)(size))}`,
    }),

    mark(frame, pen, t) {
      const state = stateAt(frame.runs[0], t);
      if (state) pen.points(speciesStyle(0), state, [rateOf(frame, t)(state[0])], 4.5);
    },
  };
}
