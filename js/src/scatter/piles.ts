import type { Area } from "../plot/frame";

export const SHADES = 12;

const CELL = 3;
const DEEPEST_PILE = 8;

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

/** For each mark, how deep the marks around it lie on each other: 0 for not at all, under SHADES. */
export function pileDepths(
  xs: Float32Array,
  ys: Float32Array,
  { left, right, top, bottom }: Area,
  radius: number,
): Uint8Array {
  const [width, height] = [right - left, bottom - top].map((side) => Math.ceil(side / CELL) + 5);
  const counts = new Float32Array(width * height);
  const cellOf = new Int32Array(xs.length);
  for (let i = 0; i < xs.length; i++) {
    const x = xs[i];
    const y = ys[i];
    if (!(x >= left && x <= right && y >= top && y <= bottom)) continue;
    counts[(cellOf[i] = ((((y - top) / CELL) | 0) + 2) * width + (((x - left) / CELL) | 0) + 2)]++;
  }
  const piles = blurred(blurred(counts, width), height);
  const cover = (Math.PI * (radius + 0.4) ** 2) / CELL ** 2;
  const deepest = piles.reduce((most, pile) => Math.max(most, pile * cover), DEEPEST_PILE);
  const [unit, shades] = [(SHADES - 0.5) / Math.log(deepest), new Uint8Array(piles.length)];
  for (let at = 0; at < piles.length; at++)
    if (piles[at] * cover > 1) shades[at] = unit * Math.log(piles[at] * cover);
  const depths = new Uint8Array(xs.length);
  for (let i = 0; i < xs.length; i++) depths[i] = shades[cellOf[i]];
  return depths;
}
