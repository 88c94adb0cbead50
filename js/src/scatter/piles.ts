import { extent, sampleOf } from "../core/arrays";
import type { Area } from "../plot/frame";

export const SHADES = 12;

const CELL = 3;
const DEEPEST_PILE = 8;
const MARGIN = 2;
/** Of more marks than this, a tenth tells their density well enough. */
const MOST_COUNTED = 20_000;

/** A binomial blur along rows, written out transposed. */
function blurred(cells: Float32Array, width: number): Float32Array {
  const [turned, height] = [new Float32Array(cells.length), cells.length / width];
  for (let y = 0; y < height; y++) {
    for (let x = 2, at = y * width + 2; x < width - 2; x++, at++) {
      const sides = 4 * (cells[at - 1] + cells[at + 1]) + cells[at - 2] + cells[at + 2];
      turned[x * height + y] = (6 * cells[at] + sides) / 16;
    }
  }
  return turned;
}

/** How deep the marks lie on each other at each place: 0 for not at all, and under SHADES. */
export class Piles {
  private readonly width: number;
  private readonly depths: Uint8Array;

  constructor(
    xs: Float32Array,
    ys: Float32Array,
    private readonly area: Area,
    radius: number,
  ) {
    const { left, right, top, bottom } = area;
    const [width, height] = [right - left, bottom - top].map(
      (side) => Math.ceil(side / CELL) + 2 * MARGIN + 1,
    );
    this.width = width;
    const counts = new Float32Array(width * height);
    const most = Math.max(MOST_COUNTED, Math.ceil(xs.length / 10));
    const [someXs, someYs] = [xs, ys].map((values) => sampleOf(values, most));
    for (let i = 0; i < someXs.length; i++) {
      const [x, y] = [someXs[i], someYs[i]];
      if (x >= left && x <= right && y >= top && y <= bottom) counts[this.cellAt(x, y)]++;
    }
    const piles = blurred(blurred(counts, width), height);
    const cover = ((xs.length / someXs.length) * Math.PI * (radius + 0.4) ** 2) / CELL ** 2;
    const deepest = Math.max(extent(piles)[1] * cover, DEEPEST_PILE);
    const unit = (SHADES - 0.5) / Math.log(deepest);
    this.depths = new Uint8Array(piles.length);
    for (let at = 0; at < piles.length; at++)
      if (piles[at] * cover > 1) this.depths[at] = unit * Math.log(piles[at] * cover);
  }

  /** For a place within the area. */
  depthAt(x: number, y: number): number {
    return this.depths[this.cellAt(x, y)];
  }

  private cellAt(x: number, y: number): number {
    const row = (((y - this.area.top) / CELL) | 0) + MARGIN;
    return row * this.width + (((x - this.area.left) / CELL) | 0) + MARGIN;
  }
}
