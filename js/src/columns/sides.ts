/** The first `most` of the rows in `order` whose flag is the wanted one. */
export function firstOf(
  order: Int32Array,
  flags: Uint8Array,
  wanted: number,
  most: number,
): Int32Array {
  const found = new Int32Array(Math.min(most, order.length));
  let count = 0;
  for (let k = 0; k < order.length && count < most; k++) {
    if (flags[order[k]] === wanted) found[count++] = order[k];
  }
  return found.subarray(0, count);
}

/** Counts in equal bins from 0 to 1, where far rows join the end ones, and then of the missing. */
export function histogram(shares: Float32Array, rows: Int32Array, bins: number): Int32Array {
  const counts = new Int32Array(bins + 1);
  for (let k = 0; k < rows.length; k++) {
    const share = shares[rows[k]];
    counts[share !== share ? bins : share <= 0 ? 0 : share >= 1 ? bins - 1 : (share * bins) | 0]++;
  }
  return counts;
}

/** Some rows' values in rising order, with the missing ones last. */
export function sortedAt(values: Float32Array, rows: Int32Array): Float32Array {
  const chosen = new Float32Array(rows.length);
  for (let k = 0; k < rows.length; k++) chosen[k] = values[rows[k]];
  return chosen.sort();
}

/** Of sorted values, or NaN if all are missing. */
export function quantiles(sorted: Float32Array, shares: number[]): number[] {
  let known = sorted.length;
  while (known && Number.isNaN(sorted[known - 1])) known--;
  return shares.map((share) => (known ? sorted[Math.round(share * (known - 1))] : NaN));
}

/**
 * The widest gap between two sorted samples' cumulative shares. A saved page, which has no kernel
 * to ask for a contrast, ranks columns by it.
 */
export function separation(a: Float32Array, b: Float32Array): number {
  let [i, j, widest] = [0, 0, 0];
  while (a[i] === a[i] || b[j] === b[j]) {
    const value = Math.min(...[a[i], b[j]].filter((one) => one <= Infinity));
    if (value === Infinity) break;
    while (a[i] <= value) i++;
    while (b[j] <= value) j++;
    widest = Math.max(widest, Math.abs(i / a.length - j / b.length));
  }
  return widest;
}

/** What one of that many columns reaches by chance in one selection of a hundred, or less. */
export const chanceSeparation = (m: number, n: number, columns: number) =>
  Math.sqrt(((1 / m + 1 / n) * Math.log(200 * columns)) / 2);
