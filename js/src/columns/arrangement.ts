/** The columns from left to right: those that differ most, those arranged by hand, and the rest. */
export function arrangement(names: string[], leads: string[], order: string[]): string[] {
  const known = new Set(names);
  return [...new Set([...leads, ...order, ...names])].filter((name) => known.has(name));
}

export function moved(names: string[], from: number, to: number): string[] {
  const others = names.filter((_, place) => place !== from);
  others.splice(to, 0, names[from]);
  return others;
}

const [LEAST_GAP, ROOM_FOR_WORDS, LEFT, RIGHT, WIDEST_GAP] = [52, 44, 44, 34, 260];

/** The pixel of each axis that fits, from the first. Text needs more room on its left. */
export function placesAlong(isWordy: boolean[], width: number): number[] {
  const wanted: number[] = [];
  for (const wordy of isWordy) {
    const x = (wanted.length ? wanted.at(-1)! + LEAST_GAP : LEFT) + ROOM_FOR_WORDS * Number(wordy);
    if (x > width - RIGHT && wanted.length > 1) break;
    wanted.push(x);
  }
  const spare = Math.min((width - RIGHT - (wanted.at(-1) ?? 0)) / wanted.length, WIDEST_GAP);
  return wanted.map((x, k) => Math.round(x + (k + 0.45) * spare));
}
