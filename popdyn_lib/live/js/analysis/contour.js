// Where a function of two variables is zero, by marching squares.

/**
 * @param {number[]} xs
 * @param {number[]} ys
 * @param {(x: number, y: number) => number} height
 * @returns {[number[], number[]]} Whole curves, with a NaN between one and the next.
 */
export function zeroContour(xs, ys, height) {
  const columns = xs.length;
  const heights = new Float64Array(columns * ys.length);
  for (let k = 0; k < heights.length; k++)
    heights[k] = height(xs[k % columns], ys[Math.floor(k / columns)]);

  // Edge 2k runs right from node k, and edge 2k + 1 runs up from it.
  /** @param {number} edge */
  const ends = (edge) => [edge >> 1, (edge >> 1) + (edge & 1 ? columns : 1)];
  /** @type {Map<number, number[]>} */
  const neighbours = new Map();
  /** @type {(a: number, b: number) => void} */
  const link = (a, b) => {
    neighbours.set(a, [...(neighbours.get(a) ?? []), b]);
    neighbours.set(b, [...(neighbours.get(b) ?? []), a]);
  };
  for (let k = 0; k < heights.length - columns; k++) {
    if (k % columns === columns - 1) continue;
    const a = heights[k];
    const b = heights[k + 1];
    const c = heights[k + columns + 1];
    const d = heights[k + columns];
    if ((a > 0 === b > 0 && b > 0 === c > 0 && c > 0 === d > 0) || Number.isNaN(a + b + c + d))
      continue;
    const crossed = [2 * k, 2 * k + 3, 2 * (k + columns), 2 * k + 1].filter((edge) => {
      const [from, to] = ends(edge);
      return heights[from] > 0 !== heights[to] > 0;
    });
    if (crossed.length === 4 && a + b + c + d > 0 !== a > 0) crossed.push(...crossed.splice(0, 1));
    for (let i = 0; i < crossed.length; i += 2) link(crossed[i], crossed[i + 1]);
  }

  /** @param {number} edge */
  const crossing = (edge) => {
    const [from, to] = ends(edge);
    const [x0, y0] = [xs[from % columns], ys[Math.floor(from / columns)]];
    const [x1, y1] = [xs[to % columns], ys[Math.floor(to / columns)]];
    let [low, high, atLow, atHigh] = [0, 1, heights[from], heights[to]];
    for (let i = 0; i < 4; i++) {
      const middle = (low + high) / 2;
      const value = height(x0 + middle * (x1 - x0), y0 + middle * (y1 - y0));
      if (value > 0 === atLow > 0) [low, atLow] = [middle, value];
      else [high, atHigh] = [middle, value];
    }
    // The sign changes at a pole too, but there the gap grows as it is approached.
    if (Math.abs(atHigh - atLow) > 2 * Math.abs(heights[to] - heights[from])) return [NaN, NaN];
    const s = low + (high - low) * (atLow / (atLow - atHigh) || 0);
    return [x0 + s * (x1 - x0), y0 + s * (y1 - y0)];
  };

  /** @type {number[][]} */
  const points = [];
  const seen = new Set();
  const loose = [...neighbours.keys()].filter((edge) => neighbours.get(edge)?.length === 1);
  for (const first of [...loose, ...neighbours.keys()]) {
    if (seen.has(first)) continue;
    /** @type {number | undefined} */
    let edge = first;
    while (edge !== undefined) {
      seen.add(edge);
      points.push(crossing(edge));
      edge = neighbours.get(edge)?.find((other) => !seen.has(other));
    }
    if (!loose.includes(first)) points.push(crossing(first));
    points.push([NaN, NaN]);
  }
  return [points.map(([x]) => x), points.map(([, y]) => y)];
}
