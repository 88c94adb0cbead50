import type { Pen, Point } from "../plot/frame";
import { chanceSeparation, quantiles, separation, sortedAt } from "./sides";
import type { Span } from "./state";
import type { CurveSet } from "./store";

/** At each point: the tenth, the median and the ninth tenth of some curves. */
export type Ribbon = [Float32Array, Float32Array, Float32Array];

const STRONG = 0.8;

export function valuesAt({ rows, values }: CurveSet, point: number): Float32Array {
  return values.subarray(point * rows.length, (point + 1) * rows.length);
}

export function ribbonOf(curves: CurveSet, members: Int32Array, points: number): Ribbon {
  const ribbon = [0, 1, 2].map(() => new Float32Array(points)) as Ribbon;
  for (let j = 0; j < points; j++) {
    const found = quantiles(sortedAt(valuesAt(curves, j), members), [0.1, 0.5, 0.9]);
    for (let k = 0; k < 3; k++) ribbon[k][j] = found[k];
  }
  return ribbon;
}

/** For a saved page: where two sets of curves lie farthest apart, if that is beyond chance. */
export function regionsOf(curves: CurveSet, sides: Int32Array[], x: number[]): Span[] {
  const gaps = x.map((_, j) => {
    const [a, b] = sides.map((members) => sortedAt(valuesAt(curves, j), members));
    return separation(a, b);
  });
  const chance = chanceSeparation(sides[0].length, sides[1].length, x.length);
  const least = Math.max(chance, STRONG * Math.max(...gaps));
  const regions: Span[] = [];
  let last = -Infinity;
  gaps.forEach((gap, j) => {
    if (!(gap >= least)) return;
    if (j - last > 1 + x.length / 150) regions.push([x[j], x[j]]);
    regions.at(-1)![1] = x[(last = j)];
  });
  return regions;
}

/** Adds a curve to the pen's path. It breaks at a missing value. */
export function traceCurve(pen: Pen, points: number, at: (j: number) => Point): void {
  let isDown = false;
  for (let j = 0; j < points; j++) {
    const [x, y] = at(j);
    if (y === y) pen[isDown ? "lineTo" : "moveTo"](x, y);
    isDown = y === y;
  }
}
