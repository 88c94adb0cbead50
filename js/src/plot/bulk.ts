import { extent } from "../core/arrays";

export type Range = [number, number];

const MOST_SORTED = 4000;

/**
 * The range of all values but a few far ones: those over `room` times the others' range beyond it.
 * For a moving picture it changes smoothly, at the price of some empty room.
 */
export function bulkRange(values: Float32Array, isMoving = false, room = 0.5): Range {
  const whole = extent(values);
  const n = Math.min(values.length, MOST_SORTED);
  // A sequence with no period, since the values may be laid out in runs.
  const at = (k: number) => (n < values.length ? ((k * 0.6180339887) % 1) * values.length : k) | 0;
  const sorted = Float32Array.from({ length: n }, (_, k) => values[at(k)]).sort();
  const few = Math.floor(Math.max(0.01 * n, Math.min(5, 0.03 * n)));
  const [low, high] = [sorted[few], sorted[n - 1 - few]];
  if (!(high > low)) return whole;
  const [from, to] = [low - room * (high - low), high + room * (high - low)];
  if (isMoving) return [Math.max(whole[0], from), Math.min(whole[1], to)];
  const near: Range = [low, high];
  for (let i = 0; i < values.length; i++) {
    const value = values[i];
    if (value < near[0] && value >= from) near[0] = value;
    if (value > near[1] && value <= to) near[1] = value;
  }
  return near[1] - near[0] < 0.75 * (whole[1] - whole[0]) ? near : whole;
}
