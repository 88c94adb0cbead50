import type { Bundle } from "./bundle";

/** A group's quartiles at each step. */
export interface Band {
  code: number;
  low: number[];
  middle: number[];
  high: number[];
}

const [FEWEST_LINES, MOST_LINES] = [10, 200];

/** For each colour with enough of `lines`, which come in random order. */
export function bandsOf(
  { heights, n, steps }: Bundle,
  lines: Int32Array,
  codes: Uint8Array,
): Band[] {
  const groups = new Map<number, number[]>();
  for (const i of lines) {
    const members = groups.get(codes[i]) ?? groups.set(codes[i], []).get(codes[i])!;
    if (members.length < MOST_LINES) members.push(i);
  }
  return [...groups]
    .filter(([, members]) => members.length >= FEWEST_LINES)
    .map(([code, members]) => {
      const band: Band = { code, low: [], middle: [], high: [] };
      const values = new Float32Array(members.length);
      for (let j = 0; j < steps; j++) {
        for (let k = 0; k < members.length; k++) values[k] = heights[j * n + members[k]];
        values.sort();
        [band.low, band.middle, band.high].forEach((line, k) =>
          line.push(values[Math.round(((k + 1) / 4) * (values.length - 1))]),
        );
      }
      return band;
    });
}
