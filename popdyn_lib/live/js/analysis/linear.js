// Linear algebra for small dense matrices. Eigenvalues come from balancing, Householder's reduction
// to Hessenberg form and Francis's double-shift QR step: Golub and Van Loan, Matrix Computations,
// chapter 7.

// QR usually frees an eigenvalue in a few steps. If not, an odd shift now and then breaks the cycle.
const [MOST_QR_STEPS, ODD_SHIFT_EVERY] = [300, 10];
const MOST_BALANCING_SWEEPS = 50;

/** @param {number} size */
export const zeros = (size) => /** @type {number[]} */ (new Array(size).fill(0));

/**
 * Gaussian elimination with partial pivoting. A singular matrix gives values that are not finite.
 * @param {number[][]} matrix
 * @returns {(right: number[]) => number[]} Solves for one right-hand side.
 */
export function factorise(matrix) {
  const size = matrix.length;
  const [rows, order] = [matrix.map((row) => row.slice()), matrix.map((_, i) => i)];
  for (let k = 0; k < size; k++) {
    let pivot = k;
    for (let i = k + 1; i < size; i++) {
      if (Math.abs(rows[i][k]) > Math.abs(rows[pivot][k])) pivot = i;
    }
    if (pivot !== k) {
      [rows[k], rows[pivot], order[k], order[pivot]] = [
        rows[pivot],
        rows[k],
        order[pivot],
        order[k],
      ];
    }
    for (let i = k + 1; i < size; i++) {
      const factor = (rows[i][k] /= rows[k][k]);
      for (let j = k + 1; j < size; j++) rows[i][j] -= factor * rows[k][j];
    }
  }
  return (right) => {
    const x = order.map((i) => right[i]);
    for (let i = 0; i < size; i++) for (let j = 0; j < i; j++) x[i] -= rows[i][j] * x[j];
    for (let i = size - 1; i >= 0; i--) {
      for (let j = i + 1; j < size; j++) x[i] -= rows[i][j] * x[j];
      x[i] /= rows[i][i];
    }
    return x;
  };
}

/**
 * Each eigenvalue as its real and imaginary parts. They are NaN if an entry is not finite.
 * @param {number[][]} matrix
 */
export function eigenvaluesOf(matrix) {
  const a = balanced(matrix);
  const unit = 2 ** Math.ceil(Math.log2(Math.max(...a.flat().map(Math.abs)))) || 1;
  for (const row of a) row.forEach((entry, j) => (row[j] = entry / unit));
  for (let k = 1; k < a.length - 1; k++) clearBelow(a, k, a.length);
  const found = matrix.flat().every(Number.isFinite) ? hessenbergEigenvalues(a) : [];
  return matrix.map((_, i) => (found[i] ?? [NaN, NaN]).map((part) => part * unit));
}

/** @param {number[][]} matrix Rescaled by powers of 2, so that the variables' units do not matter. */
function balanced(matrix) {
  const a = matrix.map((row) => row.slice());
  for (let sweep = 0, moved = true; moved && sweep < MOST_BALANCING_SWEEPS; sweep++) {
    moved = false;
    for (let i = 0; i < a.length; i++) {
      const across = a.reduce((sum, _, j) => sum + (j === i ? 0 : Math.abs(a[i][j])), 0);
      const down = a.reduce((sum, row, j) => sum + (j === i ? 0 : Math.abs(row[i])), 0);
      const factor = 2 ** Math.trunc((Math.log2(across) - Math.log2(down)) / 2);
      if (factor === 1 || !(across || down)) continue;
      moved = true;
      for (let j = 0; j < a.length; j++) {
        // With an empty row or column, the diagonal entry is an eigenvalue whatever the other holds.
        if (j !== i)
          [a[i][j], a[j][i]] = across && down ? [a[i][j] / factor, a[j][i] * factor] : [0, 0];
      }
    }
  }
  return a;
}

/**
 * Apply to both sides of `a` the reflection that turns `v`, set at row `top`, onto that row.
 * @type {(a: number[][], top: number, v: number[]) => void}
 */
function reflect(a, top, v) {
  const length = Math.hypot(...v);
  if (v.every((entry, k) => !k || !entry)) return;
  const u = v.map((entry) => entry / length);
  u[0] += u[0] < 0 ? -1 : 1;
  for (let j = 0; j < a.length; j++) {
    let along = 0;
    for (let k = 0; k < u.length; k++) along += u[k] * a[top + k][j];
    for (let k = 0; k < u.length; k++) a[top + k][j] -= (along * u[k]) / Math.abs(u[0]);
  }
  for (const row of a) {
    let along = 0;
    for (let k = 0; k < u.length; k++) along += u[k] * row[top + k];
    for (let k = 0; k < u.length; k++) row[top + k] -= (along * u[k]) / Math.abs(u[0]);
  }
}

/** @type {(a: number[][], k: number, end: number) => void} Clear column k - 1 below row k. */
function clearBelow(a, k, end) {
  const rows = a.slice(k, end);
  reflect(
    a,
    k,
    rows.map((row) => row[k - 1]),
  );
  for (const row of rows.slice(1)) row[k - 1] = 0;
}

/** @type {(a: number[][]) => number[][]} Empty if the iteration does not settle. */
function hessenbergEigenvalues(a) {
  const size = a.length;
  for (let step = 1; size > 2 && step <= MOST_QR_STEPS; step++) {
    for (let k = size - 1; k > 0; k--) {
      const beside = Math.abs(a[k - 1][k - 1]) + Math.abs(a[k][k]);
      // Once the steps have stalled, round-off in the whole matrix is small enough.
      if (Math.abs(a[k][k - 1]) > Number.EPSILON * (beside + Number(step > ODD_SHIFT_EVERY)))
        continue;
      const upper = hessenbergEigenvalues(a.slice(0, k).map((row) => row.slice(0, k)));
      return upper.concat(hessenbergEigenvalues(a.slice(k).map((row) => row.slice(k))));
    }
    // The two shifts are the eigenvalues of the last two rows and columns.
    const [[p, q], [r, s]] = a.slice(-2).map((row) => row.slice(-2));
    const odd = step % ODD_SHIFT_EVERY ? 0 : Math.abs(r) + Math.abs(a[size - 2][size - 3]);
    const [x, y] = [a[0][0] - p - odd, a[0][0] - s - odd / 2];
    reflect(a, 0, [
      x * y - q * r + a[0][1] * a[1][0],
      a[1][0] * (x + y + a[1][1] - a[0][0]),
      a[1][0] * a[2][1],
    ]);
    for (let k = 1; k < size - 1; k++) clearBelow(a, k, k + 3);
  }
  return size === 2 ? eigenvaluesOfPair(a) : size === 1 ? [[a[0][0], 0]] : [];
}

/** @param {number[][]} matrix */
function eigenvaluesOfPair([[p, q], [r, s]]) {
  const [mean, discriminant] = [(p + s) / 2, ((p - s) / 2) ** 2 + q * r];
  const root = Math.sqrt(Math.abs(discriminant));
  if (discriminant < 0) return [1, -1].map((sign) => [mean, sign * root]);
  // This form keeps the digits of a small eigenvalue beside a large one.
  const shift = (q * r) / ((p - s) / 2 + (p < s ? -root : root)) || 0;
  return [p + shift, s - shift].map((real) => [real, 0]);
}
