import { button, count, el } from "../core/dom";
import type { LinkState } from "../core/link";
import { commit, type Model } from "../core/model";

export interface Waiting {
  question: string;
  count: number;
  /** Whether each tag would go to the row with its old label. */
  by_label: boolean;
  positions: number[];
  lines: string[][];
}

const HEADER = ["tag", "note", "was on", "goes to", "why it waits"];

/** Tags that found no sure row: what changed, where they would go, and the user's two answers. */
export function waitingTags(shared: Model<LinkState>, send: (request: object) => void) {
  const [question, preview] = [el("span"), el("div")];
  const attach = button("", () => send({ action: "attach" }));
  const toggle = button("Preview", () => {
    preview.hidden = !preview.hidden;
    toggle.setAttribute("aria-expanded", String(!preview.hidden));
  });
  const leave = button("Leave them", () => send({ action: "leave" }));
  leave.title = "They stay in the file, for the table that they were set on";
  const select = button("Select these rows", () => send({ action: "select_waiting" }));
  const answers = el("span", "ipp-group", toggle, attach, leave);
  preview.hidden = true;
  const root = el(
    "div",
    "ipp-waiting",
    el("div", "ipp-notice ipp-advice", question, answers),
    preview,
  );

  const line = (cells: string[], position: number) => {
    const row = el("tr", "", ...cells.map((text) => el("td", "", text)));
    row.onpointerenter = () => commit(shared, { hover: position });
    row.onpointerleave = () => commit(shared, { hover: -1 });
    return row;
  };

  return {
    root,
    show(waiting: Waiting | null): void {
      root.hidden = !waiting;
      if (!waiting) return;
      question.textContent = waiting.question;
      attach.textContent = waiting.by_label ? "Attach by label" : "Attach as previewed";
      const head = el("thead", "", el("tr", "", ...HEADER.map((name) => el("th", "", name))));
      const lines = waiting.lines.map((cells, k) => line(cells, waiting.positions[k]));
      const more = waiting.count - lines.length;
      preview.replaceChildren(
        el("div", "ipp-scroll", el("table", "", head, el("tbody", "", ...lines))),
        el("div", "ipp-bar", select, more > 0 && `${count(more)} more are in data.waiting_tags.`),
      );
    },
  };
}
