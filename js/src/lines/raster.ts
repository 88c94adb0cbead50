import type { Rgb } from "../core/theme";
import type { Bundle } from "./bundle";

export interface Placement {
  /** The position along the steps at a column of pixels. */
  positionAt(column: number): number;
  /** A height's pixel row is slope · height + intercept. */
  slope: number;
  intercept: number;
}

export interface LineStyle {
  codes: Uint8Array;
  palette: Rgb[];
  width: number;
  opacity: number;
  /** Whether to show how many lines pass each pixel, where they would cover each other. */
  isDensity?: boolean;
}

/**
 * Draws lines one column of pixels at a time, each as the span of heights that it passes through
 * there. For a million segments this is several times faster than the canvas's own strokes.
 */
export function rasterize(
  image: { data: Uint8ClampedArray; width: number; height: number },
  bundle: Bundle,
  lines: Int32Array,
  { positionAt, slope, intercept }: Placement,
  { codes, palette, width, opacity, isDensity }: LineStyle,
): void {
  const { heights, n, steps } = bundle;
  const { data, height: rows } = image;
  const column = new Float32Array(4 * rows);
  const colours = Float32Array.from(palette.flat());
  const heightAt = (i: number, step: number, share: number) => {
    const here = heights[step * n + i];
    return share ? here + share * (heights[(step + 1) * n + i] - here) : here;
  };
  for (let x = 0; x < image.width; x++) {
    const from = Math.max(0, positionAt(x));
    const to = Math.min(steps - 1, positionAt(x + 1));
    if (from > to) continue;
    const [first, last] = [Math.floor(from), Math.floor(to)];
    column.fill(0);
    for (let k = 0; k < lines.length; k++) {
      const i = lines[k];
      const [start, end] = [heightAt(i, first, from - first), heightAt(i, last, to - last)];
      let low = start < end ? start : end;
      let high = start < end ? end : start;
      for (let j = first + 1; j <= last; j++) {
        const height = heights[j * n + i];
        if (height < low) low = height;
        if (height > high) high = height;
      }
      const top = slope * high + intercept - width / 2;
      const bottom = slope * low + intercept + width / 2;
      // A steep line leaves less ink in each pixel, so that spikes do not hide the level bundles.
      const ink =
        (isDensity ? 1 / lines.length : opacity) *
        Math.max(0.3, Math.min(1, (3 * width) / (bottom - top)));
      const red = colours[3 * codes[i]];
      const green = colours[3 * codes[i] + 1];
      const blue = colours[3 * codes[i] + 2];
      const stop = Math.min(rows, Math.ceil(bottom)) | 0;
      for (let y = Math.min(rows, Math.max(0, Math.floor(top))) | 0; y < stop; y++) {
        const cover = ink * ((bottom < y + 1 ? bottom : y + 1) - (top > y ? top : y));
        column[4 * y] += cover * (red - column[4 * y]);
        column[4 * y + 1] += cover * (green - column[4 * y + 1]);
        column[4 * y + 2] += cover * (blue - column[4 * y + 2]);
        column[4 * y + 3] += cover * (1 - column[4 * y + 3]);
      }
    }
    let peak = 0;
    for (let y = 0; y < rows; y++) peak = Math.max(peak, column[4 * y + 3]);
    for (let y = 0; y < rows; y++) {
      const alpha = column[4 * y + 3];
      if (!alpha) continue;
      const at = 4 * (y * image.width + x);
      data[at] = column[4 * y] / alpha;
      data[at + 1] = column[4 * y + 1] / alpha;
      data[at + 2] = column[4 * y + 2] / alpha;
      // A lone line stays faintly visible.
      const lone = 0.14 * Math.min(1, alpha * lines.length);
      data[at + 3] = 255 * (isDensity ? lone + 0.86 * (alpha / peak) ** 0.9 : alpha);
    }
  }
}
