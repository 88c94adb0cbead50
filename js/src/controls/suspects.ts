import { button, el, keepKeys, shorten } from "../core/dom";
import { commit, type Context, watch } from "../core/model";
import { textBox } from "./tags";

interface Suspect {
  position: number;
  label: string;
  score: string;
  /** A "0" or "1" for each run. */
  flags: string;
  is_outlier: boolean;
  tags: string;
}

export interface SuspectsState {
  suspects: Suspect[];
  header: string[];
  current: number;
}

function flagStrip(flags: string): HTMLCanvasElement {
  const canvas = el("canvas", "ipp-flags");
  [canvas.width, canvas.height] = [flags.length, 1];
  const pen = canvas.getContext("2d")!;
  pen.fillStyle = "#d55e00";
  Array.from(flags).forEach((flag, run) => flag === "1" && pen.fillRect(run, 0, 1, 1));
  return canvas;
}

/** The ranked rows with their flags in each run, worked as a queue from the keyboard. */
export function renderSuspects({ model, el: host }: Context<SuspectsState>): void {
  const place = () =>
    model.get("suspects").findIndex((one) => one.position === model.get("current"));
  const move = (by: number) => {
    const next = model.get("suspects")[place() + by];
    if (next) commit(model, { current: next.position });
  };
  const send = (action: string) => {
    if (place() < 0) return;
    model.send({ action, position: model.get("current"), note: note.value });
    note.value = "";
    if (action !== "note") move(1);
    list.focus({ preventScroll: true });
  };
  const note = textBox("Note (N)", () => send("note"));
  note.addEventListener("keydown", (event) => event.key === "Escape" && list.focus());
  const keys: Record<string, () => void> = {
    ArrowDown: () => move(1),
    ArrowUp: () => move(-1),
    a: () => send("accept"),
    r: () => send("reject"),
    n: () => note.focus(),
    u: () => model.send({ action: "undo" }),
  };

  const [head, body] = [el("tr"), el("tbody")];
  const list = el("div", "ipp-scroll", el("table", "", el("thead", "", head), body));
  list.tabIndex = 0;
  list.ariaLabel = "Suspects. Arrows move, A accepts, R rejects, N writes a note, U undoes.";
  list.onkeydown = (event) => {
    const action = keys[event.key] ?? keys[event.key.toLowerCase()];
    if (!action || event.ctrlKey || event.metaKey || event.altKey) return;
    event.preventDefault();
    action();
  };
  const buttons = [
    button("Next (↓)", keys.ArrowDown),
    button("Accept (A)", keys.a),
    button("Reject (R)", keys.r),
  ];
  const root = el("div", "ipp ipp-suspects", list, el("div", "ipp-bar", ...buttons, note));
  keepKeys(root);
  host.append(root);

  const markCurrent = () => {
    const current = place();
    Array.from(body.rows).forEach((line, k) => (line.ariaCurrent = String(k === current)));
    const line = body.rows[current];
    // Only the list scrolls; scrollIntoView would move the notebook too.
    if (!line) return;
    const [top, bottom] = [line.offsetTop - head.offsetHeight, line.offsetTop + line.offsetHeight];
    list.scrollTop = Math.min(top, Math.max(list.scrollTop, bottom - list.clientHeight));
  };
  const draw = () => {
    head.replaceChildren(...model.get("header").map((name) => el("th", "", name)));
    const lines = model
      .get("suspects")
      .map(({ position, label, score, flags, is_outlier, tags }) => {
        const flagged = flags ? [String(flags.split("1").length - 1), flagStrip(flags)] : [];
        const cells = [shorten(label, 18), score, ...flagged, shorten(tags, 20)];
        const line = el(
          "tr",
          is_outlier ? "ipp-outlier" : "",
          ...cells.map((cell) => el("td", "", cell)),
        );
        line.onclick = () => {
          if (position === model.get("current")) model.send({ action: "select", position });
          else commit(model, { current: position });
        };
        return line;
      });
    body.replaceChildren(...lines);
    markCurrent();
  };
  watch(model, ["suspects", "header"], draw);
  watch(model, ["current"], markCurrent);
  draw();
}
