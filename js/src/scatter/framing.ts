import { clamp } from "../core/arrays";
import type { Range } from "../plot/bulk";
import type { Area } from "../plot/frame";
import type { Cloud } from "./cloud";

/** Widens one range until its scale is within `stretch` times the other's. */
export function toOneScale(ranges: Range[], area: Area, stretch: number): Range[] {
  const sides = [area.right - area.left, area.bottom - area.top];
  const units = ranges.map(([low, high], k) => (high - low) / sides[k]);
  return ranges.map(([low, high], k) => {
    const half = (Math.max(units[k], Math.max(...units) / stretch) * sides[k]) / 2;
    return [(low + high) / 2 - half, (low + high) / 2 + half];
  });
}

export interface FarRow {
  row: number;
  /** The direction in which it lies, in radians on the screen. */
  angle: number;
}

const INSET = 4;

/** Moves the placed rows that lie beyond the area to its edge, where they can still be brushed. */
export function pinToEdge({ xs, ys }: Cloud, { left, right, top, bottom }: Area): FarRow[] {
  const far: FarRow[] = [];
  for (let row = 0; row < xs.length; row++) {
    const [x, y] = [xs[row], ys[row]];
    if (!(x < left || x > right || y < top || y > bottom)) continue;
    xs[row] = clamp(x, left + INSET, right - INSET);
    ys[row] = clamp(y, top + INSET, bottom - INSET);
    far.push({ row, angle: Math.atan2(y - ys[row], x - xs[row]) });
  }
  return far;
}
