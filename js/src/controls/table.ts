import { el } from "../core/dom";
import type { LinkState } from "../core/link";
import { commit, type Model, watch } from "../core/model";

/** The first of the selected rows. Pointing at one shows it in every view. */
export function selectionTable(shared: Model<LinkState>): HTMLElement {
  const box = el("div", "ipp-rows");
  const show = () => {
    const { header, rows, positions, note } = shared.get("table");
    box.hidden = !rows.length;
    const body = rows.map((cells, k) => {
      const line = el("tr", "", ...cells.map((text) => el("td", "", text)));
      line.onpointerenter = () => commit(shared, { hover: positions[k] });
      line.onpointerleave = () => commit(shared, { hover: -1 });
      return line;
    });
    const head = el("thead", "", el("tr", "", ...header.map((name) => el("th", "", name))));
    const scroller = el("div", "ipp-scroll", el("table", "", head, el("tbody", "", ...body)));
    box.replaceChildren(scroller, el("div", "ipp-hint", note));
  };
  watch(shared, ["table"], show);
  show();
  return box;
}
