import { extent, sampleOf } from "../core/arrays";

export type Range = [number, number];

const MOST_SORTED = 4000;

/**
 * The range of all values but a few far ones: those over `room` times the others' range beyond it.
 * For a moving picture it changes smoothly, at the price of some empty room.
 */
export function bulkRange(
  values: Float32Array,
  { whole = extent(values), isMoving = false, room = 0.5 } = {},
): Range {
  const sorted = sampleOf(values, MOST_SORTED).sort();
  const n = sorted.length;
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
