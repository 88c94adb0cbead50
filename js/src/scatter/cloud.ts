import { drawingOrder } from "../core/arrays";
import type { Axis } from "../plot/axis";
import { project } from "./basis";

/** Points in r dimensions, and where they fall in the present view. */
export class Cloud {
  readonly xs: Float32Array;
  readonly ys: Float32Array;
  readonly order: Int32Array;
  private squaredLengths: Float32Array | null = null;

  constructor(
    readonly n: number,
    readonly points: Float32Array = new Float32Array(0),
  ) {
    this.xs = new Float32Array(n);
    this.ys = new Float32Array(n);
    this.order = drawingOrder(n);
  }

  project(basis: Float32Array): void {
    if (this.n) project(this.points, basis, this.points.length / this.n, this.xs, this.ys);
  }

  /** Which of the projected points lie farther than `width` from the plane. */
  outsideSlice(width: number): Uint8Array {
    const { n, points, xs, ys } = this;
    const r = points.length / n;
    const lengths = (this.squaredLengths ??= xs.map((_, i) => {
      let sum = 0;
      for (let at = i * r; at < (i + 1) * r; at++) sum += points[at] ** 2;
      return sum;
    }));
    const outside = new Uint8Array(n);
    for (let i = 0; i < n; i++)
      outside[i] = lengths[i] - xs[i] ** 2 - ys[i] ** 2 > width ** 2 ? 1 : 0;
    return outside;
  }

  /** Turns coordinates into pixels, in place. A hidden point gets NaN. */
  place(x: Axis, y: Axis, hidden: Uint8Array | null): void {
    const { xs, ys } = this;
    const [a, b, c, d] = [x.slope, x.intercept, y.slope, y.intercept];
    for (let i = 0; i < xs.length; i++) {
      xs[i] = a * xs[i] + b;
      ys[i] = c * ys[i] + d;
    }
    if (hidden) for (let i = 0; i < xs.length; i++) if (hidden[i]) xs[i] = ys[i] = NaN;
  }
}
