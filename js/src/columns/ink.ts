import { el } from "../core/dom";
import type { Rgb } from "../core/theme";

/** Where the lines run, in device pixels. An axis whose values have not come yet has no `y`. */
export interface Course {
  xs: number[];
  ys: (((row: number) => number) | null)[];
  thickness: number;
}

const WHOLE = 32;
const BATCH = 12;

/**
 * Lines as sums of ink in each pixel. Whole numbers add and subtract exactly, so when a brush
 * moves, only the lines that enter or leave are drawn, and that work can be spread over frames.
 */
export class Ink {
  readonly canvas = el("canvas");
  count = 0;
  private sums = new Int32Array(0); // for each pixel: ink, and ink times red, green, blue
  private image: ImageData | null = null;
  private isDrawn = new Uint8Array(0);
  private drawn: Int32Array = new Int32Array(0);
  private queue: number[] = []; // a row, or its complement to take it away
  private wanted = 0;
  private course: Course = { xs: [], ys: [], thickness: 1 };
  private colourOf: (row: number) => Rgb = () => [0, 0, 0];

  reset(width: number, height: number, n: number, course: Course, colourOf: Ink["colourOf"]): void {
    if (this.image?.width !== width || this.image.height !== height) {
      [this.canvas.width, this.canvas.height] = [width, height];
      this.image = new ImageData(width, height);
      this.sums = new Int32Array(4 * width * height);
    } else this.sums.fill(0);
    [this.course, this.colourOf, this.isDrawn] = [course, colourOf, new Uint8Array(n)];
    [this.drawn, this.queue, this.count, this.wanted] = [new Int32Array(0), [], 0, 0];
    this.canvas.getContext("2d")!.clearRect(0, 0, width, height);
  }

  get isBusy(): boolean {
    return this.queue.length > 0;
  }

  /** Sets the rows to be drawn. `work` then draws them. */
  want(rows: Int32Array): void {
    const { isDrawn } = this;
    const present = [...this.drawn, ...this.queue.map((row) => (row < 0 ? ~row : row))].filter(
      (row) => isDrawn[row] === 1 && (isDrawn[row] = 2),
    );
    const entering: number[] = [];
    for (const row of rows) {
      if (isDrawn[row]) isDrawn[row] = 1;
      else entering.push(row);
    }
    const leaving = present.filter((row) => isDrawn[row] === 2);
    for (const row of leaving) isDrawn[row] = 1;
    if (leaving.length > present.length - leaving.length) {
      // Starting afresh is less work.
      this.sums.fill(0);
      for (const row of present) isDrawn[row] = 0;
      [this.count, this.queue] = [0, [...rows].reverse()];
      if (!rows.length) this.compose();
    } else this.queue = [...entering.reverse(), ...leaving.map((row) => ~row)];
    [this.drawn, this.wanted] = [rows, rows.length];
  }

  /** Draws until the deadline, but at least a few lines. */
  work(deadline: number): void {
    if (!this.queue.length) return;
    do {
      const batch = this.queue.splice(-BATCH);
      for (let k = 1; k < this.course.xs.length; k++) this.drawSegments(k, batch);
      for (const entry of batch) {
        this.isDrawn[entry < 0 ? ~entry : entry] = Number(entry >= 0);
        this.count += entry < 0 ? -1 : 1;
      }
    } while (this.queue.length && performance.now() < deadline);
    this.compose();
  }

  private drawSegments(k: number, batch: number[]): void {
    const { xs, ys, thickness } = this.course;
    const [from, to, rows, sums] = [ys[k - 1], ys[k], this.canvas.height, this.sums];
    const [left, right] = [xs[k - 1], Math.min(xs[k], this.canvas.width)];
    const stride = 4 * this.canvas.width;
    if (!from || !to) return;
    for (const entry of batch) {
      const row = entry < 0 ? ~entry : entry;
      const [red, green, blue] = this.colourOf(row);
      const start = from(row);
      const slope = (to(row) - start) / (xs[k] - left);
      const span = thickness * Math.sqrt(1 + slope * slope);
      const whole = entry < 0 ? -WHOLE : WHOLE;
      for (let x = left; x < right; x++) {
        const middle = start + slope * (x - left + 0.5);
        const top = middle - span / 2;
        const bottom = top + span;
        const stop = bottom < rows ? bottom : rows;
        let y = top > 0 ? top | 0 : 0;
        for (let at = 4 * x + stride * y; y < stop; y++, at += stride) {
          const ink = (whole * ((bottom < y + 1 ? bottom : y + 1) - (top > y ? top : y))) | 0;
          sums[at] += ink;
          sums[at + 1] += ink * red;
          sums[at + 2] += ink * green;
          sums[at + 3] += ink * blue;
        }
      }
    }
  }

  private compose(): void {
    const { sums, image } = this;
    if (!image) return;
    const pixels = new Uint32Array(image.data.buffer);
    const opacities = opacitiesFor(Math.max(1, this.count), this.wanted);
    const deepest = opacities.length - 1;
    pixels.fill(0);
    for (let at = 0; at < sums.length; at += 4) {
      const ink = sums[at];
      if (ink <= 0) continue;
      const share = 1 / ink;
      pixels[at >> 2] =
        (sums[at + 1] * share) |
        ((sums[at + 2] * share) << 8) |
        ((sums[at + 3] * share) << 16) |
        (opacities[ink < deepest ? ink : deepest] << 24);
    }
    this.canvas.getContext("2d")!.putImageData(image, 0, 0);
  }
}

/** By a pixel's ink. A lone line stays in sight among thousands, and a half-drawn set is as dark. */
function opacitiesFor(count: number, wanted: number): Uint8Array {
  const each =
    (Math.min(1.6, 13 / Math.max(count, wanted) ** 0.8) * Math.max(count, wanted)) / count;
  const lone = Math.min(0.3, 0.07 + 30 / count);
  const table = new Uint8Array(Math.min(30_000, Math.ceil((4 * WHOLE) / each)) + 1);
  for (let ink = 0; ink < table.length; ink++) {
    const lines = ink / WHOLE;
    table[ink] = 255 * (1 - (1 - lone * Math.min(1, lines)) * Math.exp(-each * lines));
  }
  return table;
}
