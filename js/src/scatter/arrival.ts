import { scatterOf } from "../core/arrays";

const [PAUSE_MILLISECONDS, MILLISECONDS] = [700, 2000];

/** Rows that appear one after another. */
export class Arrival {
  private number = 0;
  private began: number | null = null;

  get isUnderWay(): boolean {
    return this.began !== null;
  }

  /** Flags those of `n` rows that are yet to come. A higher `number` starts afresh. */
  absent(n: number, number: number): Uint8Array | null {
    const now = performance.now();
    if (number > this.number) [this.number, this.began] = [number, now];
    if (this.began === null) return null;
    const share = (now - this.began - PAUSE_MILLISECONDS) / MILLISECONDS;
    if (share < 1 && !matchMedia("(prefers-reduced-motion: reduce)").matches)
      return new Uint8Array(n).map((_, i) => Number(scatterOf(n + i) > share));
    return (this.began = null);
  }
}
