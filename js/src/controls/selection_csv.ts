import type { Link } from "../core/link";

/** An apostrophe keeps a spreadsheet from running text as a formula. */
export const csvCell = (text: string) =>
  `"${/^(\s*[=+\-@]|[\t\r])/.test(text) && Number.isNaN(Number(text)) ? "'" : ""}${text.replaceAll('"', '""')}"`;

export function selectionCsv(link: Link): Blob {
  const columns = link.model.get("descriptions");
  const { flags } = link.selected();
  const lines = [["position", ...columns.map(([name]) => name)]];
  link.rows.forEach((position, i) => {
    if (flags[i]) lines.push([String(position), ...columns.map(([, cells]) => cells[position])]);
  });
  return new Blob(["\ufeff", ...lines.map((cells) => `${cells.map(csvCell).join()}\r\n`)]);
}
