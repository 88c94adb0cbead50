import { clamp } from "../core/arrays";
import type { Rgb } from "../core/theme";
import { type Piles, SHADES } from "./piles";

const SUBPIXELS = 4;
const MOST_ROUND_MARKS = 30000;

export const markRadius = (n: number) => clamp(11 / n ** 0.22, 0.5, 4.5);

const pack = ([red, green, blue]: Rgb) => (255 << 24) | (blue << 16) | (green << 8) | red;

/** How much of each pixel a disc covers, out of 256, at each offset within a pixel. */
function disc(radius: number, opacity: number): { size: number; covers: Uint16Array[] } {
  const size = 2 * Math.ceil(radius + 0.5) + 1;
  const covers = Array.from({ length: SUBPIXELS ** 2 }, (_, offset) => {
    const x = (size >> 1) + ((offset % SUBPIXELS) + 0.5) / SUBPIXELS;
    const y = (size >> 1) + (Math.floor(offset / SUBPIXELS) + 0.5) / SUBPIXELS;
    return Uint16Array.from({ length: size * size }, (_, at) => {
      const distance = Math.hypot((at % size) + 0.5 - x, Math.floor(at / size) + 0.5 - y);
      return 256 * opacity * clamp(radius + 0.5 - distance, 0, 1);
    });
  });
  return { size, covers };
}

export interface Layer {
  /** In CSS pixels. A row whose x is NaN is not drawn. */
  xs: Float32Array;
  ys: Float32Array;
  order: Int32Array;
  codes: Uint8Array;
  /** With `piles`, it has SHADES colours for each code. */
  palette: Rgb[];
  piles?: Piles;
  radius: number;
  /** Draw only the rows whose flag is `flag`. */
  only?: { flags: Uint8Array; flag: number };
}

/** Writes marks straight into pixels, ten times as fast as the canvas draws them. */
export class MarkBuffer {
  readonly pixels: Int32Array;
  private readonly discs = new Map<number, ReturnType<typeof disc>>();

  constructor(
    readonly image: { data: Uint8ClampedArray; width: number; height: number },
    private readonly ratio: number,
  ) {
    this.pixels = new Int32Array(image.data.buffer);
  }

  clear(background: Rgb): void {
    this.pixels.fill(pack(background));
  }

  /** `left` and `top` are the buffer's place on the canvas. */
  draw(layer: Layer, left: number, top: number): void {
    if (layer.order.length > MOST_ROUND_MARKS && layer.radius < 1.5) this.squares(layer, left, top);
    else this.rounds(layer, left, top);
  }

  /** There can be more marks than pixels, so each pixel is coloured once, by its top mark. */
  private squares(layer: Layer, left: number, top: number): void {
    const { pixels, ratio } = this;
    const { width, height } = this.image;
    const { piles } = layer;
    const colours = Int32Array.from(layer.palette, pack);
    const tops = this.topCodes(layer, left, top);
    for (let v = 0, at = 0; v < height; v++) {
      for (let u = 0; u < width; u++, at++) {
        const code = tops[at];
        if (code < 0) continue;
        pixels[at] =
          colours[piles ? code * SHADES + piles.depthAt(left + u / ratio, top + v / ratio) : code];
      }
    }
  }

  private topCodes(
    { xs, ys, order, codes, radius, only }: Layer,
    left: number,
    top: number,
  ): Int16Array {
    const { ratio } = this;
    const { width, height } = this.image;
    const tops = new Int16Array(width * height).fill(-1);
    const size = Math.max(1, Math.round(1.8 * radius * ratio));
    const back = (size - 1) / 2;
    for (let k = 0; k < order.length; k++) {
      const i = order[k];
      if (only && only.flags[i] !== only.flag) continue;
      const x = (xs[i] - left) * ratio - back;
      const y = (ys[i] - top) * ratio - back;
      if (!(x >= 0 && y >= 0 && x <= width - size && y <= height - size)) continue;
      const corner = (y | 0) * width + (x | 0);
      if (size === 1) tops[corner] = codes[i];
      else
        for (let v = 0; v < size; v++)
          for (let u = 0; u < size; u++) tops[corner + v * width + u] = codes[i];
    }
    return tops;
  }

  private rounds(
    { xs, ys, order, codes, palette, piles, radius, only }: Layer,
    left: number,
    top: number,
  ): void {
    const { pixels, ratio } = this;
    const { width, height } = this.image;
    const colours = Int32Array.from(palette, pack);
    if (!this.discs.has(radius)) this.discs.set(radius, disc(radius * ratio, 0.82));
    const { size, covers } = this.discs.get(radius)!;
    for (let k = 0; k < order.length; k++) {
      const i = order[k];
      if (only && only.flags[i] !== only.flag) continue;
      const x = (xs[i] - left) * ratio;
      const y = (ys[i] - top) * ratio;
      if (!(x >= 0 && y >= 0 && x < width && y < height)) continue;
      const cover = covers[(((y % 1) * SUBPIXELS) | 0) * SUBPIXELS + (((x % 1) * SUBPIXELS) | 0)];
      const x0 = (x | 0) - (size >> 1);
      const y0 = (y | 0) - (size >> 1);
      const colour = colours[piles ? codes[i] * SHADES + piles.depthAt(xs[i], ys[i]) : codes[i]];
      // Red and blue are blended in one multiplication, and green in another.
      const redBlue = colour & 0xff00ff;
      const green = colour & 0xff00;
      for (let v = Math.max(0, -y0); v < Math.min(size, height - y0); v++) {
        for (let u = Math.max(0, -x0); u < Math.min(size, width - x0); u++) {
          const ink = cover[v * size + u];
          if (!ink) continue;
          const at = (y0 + v) * width + x0 + u;
          const under = pixels[at];
          const outer = Math.imul(redBlue, ink) + Math.imul(under & 0xff00ff, 256 - ink);
          const inner = green * ink + (under & 0xff00) * (256 - ink);
          pixels[at] = (255 << 24) | ((outer >>> 8) & 0xff00ff) | ((inner >>> 8) & 0xff00);
        }
      }
    }
  }
}
