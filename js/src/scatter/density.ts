import { clamp, scatterOf } from "../core/arrays";

const BINS = 400;

/** A kernel density estimate on an even grid. It smooths little, so that modes stay apart. */
export function density(values: Float32Array, [low, high]: [number, number]): Float32Array {
  const width = (high - low) / (BINS - 1);
  const counts = new Float32Array(BINS);
  for (let i = 0; i < values.length; i++) {
    if (values[i] < low || values[i] > high) continue;
    const at = clamp((values[i] - low) / width, 0, BINS - 1.001);
    counts[at | 0] += 1 - (at % 1);
    counts[(at | 0) + 1] += at % 1;
  }
  const quantile = (share: number) => {
    let left = share * counts.reduce((sum, count) => sum + count);
    const bin = counts.findIndex((count) => (left -= count) <= 0);
    return bin + left / counts[bin];
  };
  const bandwidth = Math.max(2, 0.2 * (quantile(0.9) - quantile(0.1)) * values.length ** -0.2);
  const reach = Math.ceil(4 * bandwidth);
  const scale = values.length * width * bandwidth * Math.sqrt(2 * Math.PI);
  const bell = Array.from({ length: reach + 1 }, (_, gap) =>
    Math.exp(-0.5 * (gap / bandwidth) ** 2),
  );
  return counts.map((_, bin) => {
    let sum = 0;
    for (let j = Math.max(0, bin - reach); j <= Math.min(BINS - 1, bin + reach); j++) {
      sum += counts[j] * bell[Math.abs(j - bin)];
    }
    return sum / scale;
  });
}

/** Gives each value a height under the curve, so that a density is brushed like any scatter. */
export function spreadUnder(
  curve: Float32Array,
  values: Float32Array,
  [low, high]: [number, number],
  heights: Float32Array,
): void {
  const slope = (BINS - 1) / (high - low);
  for (let i = 0; i < values.length; i++) {
    heights[i] = (curve[Math.round((values[i] - low) * slope)] ?? 0) * (0.03 + 0.92 * scatterOf(i));
  }
}
