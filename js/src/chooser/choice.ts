import type { Combine } from "../core/link";

/** The places of the names that hold every word of the query, in any case. */
export function matching(names: string[], query: string): number[] {
  const words = query.toLowerCase().split(/\s+/).filter(Boolean);
  return names.flatMap((name, place) => {
    const lower = name.toLowerCase();
    return words.every((word) => lower.includes(word)) ? [place] : [];
  });
}

/** The ticks after a range of the axis is combined with them. Columns off the axis keep theirs. */
export function withRange(
  ticks: Uint8Array,
  axis: (number | null)[],
  ends: [number, number],
  how: Combine,
): Uint8Array {
  const [low, high] = [Math.min(...ends), Math.max(...ends)];
  return ticks.map((tick, place) => {
    const at = axis[place];
    if (at === null) return tick;
    if (at >= low && at <= high) return Number(how !== "subtract");
    return how === "replace" ? 0 : tick;
  });
}
