import { bisectLeft, ticks, tickStep } from "d3-array";
import { format, precisionFixed } from "d3-format";

export interface Tick {
  pixel: number;
  text: string;
}

/** Linear near 0 and logarithmic well past the knee. A knee of 0 means linear throughout. */
export const compress = (value: number, knee: number) => (knee ? Math.asinh(value / knee) : value);

/** Maps values, after `compress`, to pixels. */
export class Axis {
  knee = 0;
  /** What was subtracted from the values to keep their digits in single precision. */
  origin = 0;
  wholeNumbers = false;
  /** A text for each whole number, in place of the number. */
  names: string[] | null = null;
  slope = 1;
  intercept = 0;
  /** The part of the full range that is in view. It outlives changes of that range. */
  private window: [number, number] = [0, 1];
  private pixels: [number, number] = [0, 1];

  fit([low, high]: [number, number], pixels: [number, number]): void {
    const [from, to] = this.window.map((share) => low + share * (high - low));
    this.pixels = pixels;
    this.slope = (pixels[1] - pixels[0]) / (to - from);
    this.intercept = pixels[0] - this.slope * from;
  }

  pixel(compressed: number): number {
    return this.slope * compressed + this.intercept;
  }

  compressedAt(pixel: number): number {
    return (pixel - this.intercept) / this.slope;
  }

  get zoomed(): boolean {
    return this.window[0] !== 0 || this.window[1] !== 1;
  }

  private shareAt(pixel: number): number {
    const [from, to] = this.window;
    return from + ((pixel - this.pixels[0]) / (this.pixels[1] - this.pixels[0])) * (to - from);
  }

  zoom(factor: number, pixel: number): void {
    const fixed = this.shareAt(pixel);
    const [from, to] = this.window.map((share) => fixed + (share - fixed) / factor);
    if (to - from > 1e-5 && to - from < 20) this.window = [from, to];
  }

  pan(pixels: number): void {
    const shift = this.shareAt(0) - this.shareAt(pixels);
    this.window = [this.window[0] + shift, this.window[1] + shift];
  }

  reset(): void {
    this.window = [0, 1];
  }

  /** Round values in view, about `gap` pixels apart. */
  ticks(gap: number): Tick[] {
    const [low, high] = this.pixels.map((pixel) => {
      const value = this.compressedAt(pixel);
      return (this.knee ? this.knee * Math.sinh(value) : value) + this.origin;
    });
    const wanted = Math.max(2, Math.abs(this.pixels[1] - this.pixels[0]) / gap);
    const place = (value: number) => this.pixel(compress(value - this.origin, this.knee));
    if (this.knee && high - low > 4 * Math.max(this.knee, low, -high)) {
      const kept: Tick[] = [];
      for (const value of roundValues(this.knee, Math.max(high, -low))) {
        const pixel = place(value);
        const clear = kept.every((tick) => Math.abs(tick.pixel - pixel) > 0.6 * gap);
        if (value >= low && value <= high && clear) kept.push({ pixel, text: brief(value) });
      }
      return kept;
    }
    const numbers = this.names?.map(Number) ?? [];
    if (numbers.length > FEW_NAMES && numbers.every((value, j) => !j || value > numbers[j - 1]))
      return between(numbers, low, high, wanted / 1.5).map(([at, value]) => ({
        pixel: place(at),
        text: brief(value),
      }));
    const step = tickStep(low, high, wanted);
    const largest = Math.max(high, -low);
    const digits = Math.max(1, Math.floor(Math.log10(largest)) - Math.floor(Math.log10(step)) + 1);
    const extreme = largest >= 1e6 || largest < 1e-3;
    const text = format(extreme ? `.${digits - 1}~e` : `.${precisionFixed(step)}f`);
    return ticks(low, high, wanted)
      .filter((value) => !this.wholeNumbers || Number.isInteger(value))
      .filter((value) => !this.names || value in this.names)
      .map((value) => ({
        pixel: place(value),
        text: this.names?.[value] ?? (value === 0 ? "0" : text(value)),
      }));
  }
}

const FEW_NAMES = 7;

/** Where names are rising numbers, such as wavelengths: round ones, and their places among them. */
function between(numbers: number[], from: number, to: number, wanted: number): number[][] {
  const [first, last] = [
    Math.max(0, Math.ceil(from)),
    Math.min(numbers.length - 1, Math.floor(to)),
  ];
  const areWhole = numbers.every(Number.isInteger);
  return (first <= last ? ticks(numbers[first], numbers[last], wanted) : [])
    .filter((value) => !areWhole || Number.isInteger(value))
    .map((value) => {
      const j = Math.max(1, bisectLeft(numbers, value));
      return [j - (numbers[j] - value) / (numbers[j] - numbers[j - 1]), value];
    });
}

const brief = (value: number) =>
  format(value && (Math.abs(value) >= 1e6 || Math.abs(value) < 1e-3) ? "~e" : "~f")(value);

/** 0, then powers of ten, then their triples: the order in which ticks get a place. */
function roundValues(knee: number, largest: number): number[] {
  const values = [0];
  for (const lead of [1, 3]) {
    for (let power = Math.ceil(Math.log10(largest)); 10 ** power > knee / 10; power--) {
      values.push(Number(`${lead}e${power}`), -Number(`${lead}e${power}`));
    }
  }
  return values;
}

/** A range with some room at both ends; a single value gets a range around it. */
export function padded([low, high]: [number, number], share = 0.05): [number, number] {
  if (!(low <= high)) return [-1, 1];
  const room = high > low ? share * (high - low) : Math.abs(low) / 2 || 1;
  return [low - room, high + room];
}
