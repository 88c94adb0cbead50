import { el } from "../core/dom";

/** As `.ipp-choice` in the style sheet. */
const LINE_HEIGHT = 26;
const MOST_LINES = 8;
const SPARE_LINES = 4;

export interface Line {
  root: HTMLElement;
  show(): void;
}

/** A scrolling list that holds only the lines in sight, so that its length costs nothing. */
export function longList(lineFor: (item: number) => Line) {
  const sheet = el("div", "ipp-sheet");
  const root = el("div", "ipp-list", sheet);
  const lines = new Map<number, Line>();
  let items: number[] = [];
  root.style.maxHeight = `${MOST_LINES * LINE_HEIGHT}px`;

  function fill(): void {
    const first = Math.max(0, Math.floor(root.scrollTop / LINE_HEIGHT) - SPARE_LINES);
    const wanted = items.slice(first, first + MOST_LINES + 2 * SPARE_LINES);
    for (const [item, line] of lines) {
      if (!wanted.includes(item) && lines.delete(item)) line.root.remove();
    }
    // Lines that stay are not moved, since that would take the keyboard's focus from them.
    let next: HTMLElement | null = null;
    for (let k = wanted.length - 1; k >= 0; k--) {
      const line = lines.get(wanted[k]) ?? lineFor(wanted[k]);
      if (!lines.has(wanted[k])) sheet.insertBefore(line.root, next);
      lines.set(wanted[k], line);
      line.root.style.top = `${(first + k) * LINE_HEIGHT}px`;
      line.show();
      next = line.root;
    }
  }
  root.onscroll = fill;
  return {
    root,
    refresh: fill,
    list(listed: number[]): void {
      items = listed;
      sheet.style.height = `${items.length * LINE_HEIGHT}px`;
      root.scrollTop = 0;
      fill();
    },
  };
}
