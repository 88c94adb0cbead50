import { drawingOrder } from "../core/arrays";
import { Link, rowsOf } from "../core/link";
import { type Model, watch } from "../core/model";
import type { Shared } from "./base";
import { firstOf, separation, sortedAt } from "./sides";
import type { ColumnsState } from "./state";

const [MOST_ROWS, QUIET_MILLISECONDS] = [1000, 250];

/** A saved page has no kernel to contrast a new selection, so it ranks the columns by itself. */
export function rankOffline(model: Model<ColumnsState>, shared: Shared, root: HTMLElement): void {
  const { comparison, store } = shared;
  const link = new Link(shared.link, rowsOf(model.get("_rows"), shared.link));
  const rank = () => {
    const [{ flags }, order] = [link.selected(), drawingOrder(link.rows.length)];
    const sides = [1, 0].map((flag) => firstOf(order, flags, flag, MOST_ROWS));
    const names = sides.every((rows) => rows.length) ? comparison.get("listing").names : [];
    const gaps = names.map((name) => {
      const [a, b] = sides.map((rows) => sortedAt(store.column(name)!.shares, rows));
      return { name, gap: separation(a, b) };
    });
    const ranked = gaps.sort((a, b) => b.gap - a.gap).map(({ name }) => name);
    comparison.set("ranking", { key: comparison.get("ranking").key + 1, names: ranked });
  };
  let timer = 0;
  watch(shared.link, ["mask"], () => {
    if (!root.offsetParent) return;
    comparison.set("report", null);
    clearTimeout(timer);
    timer = window.setTimeout(rank, QUIET_MILLISECONDS);
  });
}
