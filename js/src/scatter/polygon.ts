import { extent } from "../core/arrays";
import type { Point } from "../plot/frame";

/** Flags the points inside a polygon. Each looks only at the edges in its own row of pixels. */
export function enclosed(xs: Float32Array, ys: Float32Array, polygon: Point[]): Uint8Array {
  const hits = new Uint8Array(xs.length);
  const [left, right] = extent(polygon.map(([x]) => x));
  const [top, bottom] = extent(polygon.map(([, y]) => y));
  const rowOf = (y: number) => Math.floor(y - top);
  const edges: number[][] = Array.from({ length: rowOf(bottom) + 1 }, () => []);
  polygon.forEach(([x0, y0], k) => {
    const [x1, y1] = polygon[(k + 1) % polygon.length];
    for (let row = rowOf(Math.min(y0, y1)); row <= rowOf(Math.max(y0, y1)); row++) {
      edges[row].push(x0, y0, x1, y1);
    }
  });
  for (let i = 0; i < xs.length; i++) {
    const x = xs[i];
    const y = ys[i];
    if (!(x >= left && x <= right && y >= top && y <= bottom)) continue;
    const near = edges[rowOf(y)];
    // Winding, not even-odd: a lasso that overshoots its start must not punch a hole.
    let winding = 0;
    for (let k = 0; k < near.length; k += 4) {
      const y0 = near[k + 1];
      const y1 = near[k + 3];
      if (y0 > y === y1 > y) continue;
      if (x < near[k] + ((y - y0) * (near[k + 2] - near[k])) / (y1 - y0))
        winding += y1 > y0 ? 1 : -1;
    }
    hits[i] = winding ? 1 : 0;
  }
  return hits;
}
