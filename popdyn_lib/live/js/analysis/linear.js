// Linear algebra for a handful of variables.

/**
 * Solve by Gaussian elimination. A singular matrix gives values that are not finite.
 * @param {number[][]} matrix
 * @param {number[]} right
 */
export function solveLinear(matrix, right) {
  const size = right.length;
  const rows = matrix.map((row, i) => {
    const copy = row.slice();
    copy.push(right[i]);
    return copy;
  });
  for (let k = 0; k < size; k++) {
    let pivot = k;
    for (let i = k + 1; i < size; i++) {
      if (Math.abs(rows[i][k]) > Math.abs(rows[pivot][k])) pivot = i;
    }
    const top = rows[pivot];
    rows[pivot] = rows[k];
    rows[k] = top;
    for (let i = 0; i < size; i++) {
      if (i === k) continue;
      const factor = rows[i][k] / top[k];
      for (let j = k; j <= size; j++) rows[i][j] -= factor * top[j];
    }
  }
  return rows.map((row, i) => row[size] / row[i]);
}

/**
 * The eigenvalues of a small matrix, each as its real and imaginary parts.
 * @param {number[][]} matrix
 */
export function eigenvaluesOf(matrix) {
  const size = matrix.length;
  const unit = Math.max(...matrix.flat().map(Math.abs)) || 1;
  const scaled = matrix.map((row) => row.map((entry) => entry / unit));
  // The characteristic polynomial, by Faddeev and LeVerrier's recurrence.
  const coefficients = [1];
  let power = scaled;
  for (let k = 1; k <= size; k++) {
    const [last, shift] = [power, -power.reduce((sum, row, i) => sum + row[i], 0) / k];
    coefficients.push(shift);
    power = scaled.map((row) =>
      row.map((entry, j) => row.reduce((sum, x, m) => sum + x * last[m][j], entry * shift)),
    );
  }
  // Its roots, all at once, by Durand and Kerner's iteration.
  /** @type {(a: number[], b: number[]) => number[]} */
  const times = ([a, b], [c, d]) => [a * c - b * d, a * d + b * c];
  const roots = matrix.map((_, k) => [Math.cos(0.4 + 2.4 * k), Math.sin(0.4 + 2.4 * k)]);
  for (let turn = 0, moved = 1; turn < 200 && moved > 1e-15; turn++) {
    moved = 0;
    for (const root of roots) {
      let [value, gaps] = [
        [0, 0],
        [1, 0],
      ];
      for (const coefficient of coefficients) {
        value = times(value, root);
        value[0] += coefficient;
      }
      for (const other of roots) {
        if (other !== root) gaps = times(gaps, [root[0] - other[0], root[1] - other[1]]);
      }
      const norm = gaps[0] ** 2 + gaps[1] ** 2 || Infinity;
      const step = times(value, [gaps[0] / norm, -gaps[1] / norm]);
      [root[0], root[1], moved] = [
        root[0] - step[0],
        root[1] - step[1],
        moved + Math.hypot(...step),
      ];
    }
  }
  return roots.map((root) => root.map((part) => part * unit));
}
