import type { Link } from "../core/link";
import type { Model } from "../core/model";
import { css, type Theme } from "../core/theme";
import { type Pen, type Point, ring, strokePath } from "../plot/frame";
import type { Placed } from "./axis_marks";
import type { ColumnsState, Featured } from "./state";
import { heightOf, shareOf } from "./track";

export const FEATURED = "#d55e00";

/** The featured row, for as long as no other is selected. */
export function standingFeature(
  model: Model<ColumnsState>,
  { mask }: Pick<Link, "mask">,
): Featured | null {
  const featured = model.get("_featured");
  if (!featured) return null;
  const [place, bit] = [featured.position >> 3, 1 << (featured.position & 7)];
  for (let i = 0; i < mask.length; i++) if (mask[i] & ~(i === place ? bit : 0)) return null;
  return featured;
}

/** Its line over the axes. From each blamed value, a stroke leads to a ring at the expected one. */
export function drawFeatured(
  pen: Pen,
  axes: Placed[],
  path: Point[],
  featured: Featured,
  theme: Theme,
): void {
  strokePath(pen, path, css(theme.background), 4.5);
  strokePath(pen, path, FEATURED, 2);
  featured.names.forEach((name, k) => {
    const axis = axes.find((one) => one.name === name);
    const own = path.find(([x]) => x === axis?.x);
    if (!axis?.column?.scale || !own) return;
    const share = shareOf(axis.column.scale, featured.expected[k]);
    const expected: Point = [axis.x, axis.y(heightOf(share, axis.isFlipped))];
    strokePath(pen, [own, expected], FEATURED, 2);
    ring(pen, own, 2, FEATURED, 4);
    ring(pen, expected, 3, css(theme.background), 6);
    ring(pen, expected, 4, FEATURED, 2);
  });
}
