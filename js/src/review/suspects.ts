import { textBox } from "../controls/tags";
import { button, count, el, keepKeys, shorten } from "../core/dom";
import { commit, type Context, watch } from "../core/model";

interface Suspect {
  position: number;
  label: string;
  /** Of the identical rows that it stands for. */
  count: number;
  score: string;
  kind: string | null;
  /** A "0" or "1" for each run. */
  flags: string;
  is_outlier: boolean;
  tags: string;
}

export interface SuspectsState {
  suspects: Suspect[];
  header: string[];
  current: number;
  learns: boolean;
  handled: number;
  hits: { recent: boolean[]; accepted: number; judged: number } | null;
  offer: string;
}

const PATIENCE_MILLISECONDS = 10_000;

function flagStrip(flags: string): HTMLCanvasElement {
  const canvas = el("canvas", "ipp-flags");
  [canvas.width, canvas.height] = [flags.length, 1];
  const pen = canvas.getContext("2d")!;
  pen.fillStyle = "#d55e00";
  Array.from(flags).forEach((flag, run) => flag === "1" && pen.fillRect(run, 0, 1, 1));
  return canvas;
}

function lineOf(suspect: Suspect): HTMLTableRowElement {
  const { label, score, kind, flags, is_outlier, tags } = suspect;
  const name = shorten(label, 18) + (suspect.count > 1 ? ` ×${count(suspect.count)}` : "");
  const flagged = flags ? [String(flags.split("1").length - 1), flagStrip(flags)] : [];
  const cells = [name, score, ...(kind === null ? [] : [kind]), ...flagged, shorten(tags, 20)];
  return el("tr", is_outlier ? "ipp-outlier" : "", ...cells.map((cell) => el("td", "", cell)));
}

function hitsOf({ recent, accepted, judged }: NonNullable<SuspectsState["hits"]>): Node[] {
  if (!recent.length) return [el("span", "", "Each verdict reorders the rows that are to come.")];
  const dots = recent.map((isHit) => el("i", isHit ? "ipp-hit" : ""));
  const words = `Recent hits: ${recent.filter(Boolean).length} of ${recent.length}`;
  const all = judged > recent.length ? `; ${count(accepted)} of ${count(judged)} in all.` : ".";
  return [el("span", "ipp-dots", ...dots), el("span", "", words + all)];
}

/** The ranked rows, worked as a queue from the keyboard. */
export function renderSuspects({ model, el: host }: Context<SuspectsState>): void {
  // A list that learns is reordered by the kernel, so each key waits for the answer to the last.
  const waiting: (() => void)[] = [];
  let timer = 0;
  const release = () => {
    clearTimeout(timer);
    timer = 0;
    while (!timer && waiting.length) waiting.shift()!();
  };
  const ask = (request: object) => {
    model.send(request);
    if (model.get("learns")) timer = window.setTimeout(giveUp, PATIENCE_MILLISECONDS);
  };
  const giveUp = () => {
    waiting.length = 0;
    release();
  };
  const inTurn = (action: () => void) => () => void (timer ? waiting.push(action) : action());

  const place = () =>
    model.get("suspects").findIndex((one) => one.position === model.get("current"));
  const go = (position: number) =>
    model.get("learns") ? ask({ action: "go", position }) : commit(model, { current: position });
  const move = (by: number) => {
    const next = model.get("suspects")[place() + by];
    if (next) go(next.position);
  };
  const judge = (action: string) => () => {
    const text = note.value;
    note.value = "";
    list.focus({ preventScroll: true });
    inTurn(() => {
      if (place() < 0) return;
      ask({ action, position: model.get("current"), note: text });
      if (action !== "note" && !model.get("learns")) move(1);
    })();
  };
  const judgeAlike = (action: string) => () => {
    list.focus({ preventScroll: true });
    // Only what is on the screen can be agreed to.
    if (!timer && model.get("offer")) ask({ action, alike: true });
  };
  const note = textBox("Note (N)", judge("note"));
  note.addEventListener("keydown", (event) => event.key === "Escape" && list.focus());
  const keys: Record<string, () => void> = {
    ArrowDown: inTurn(() => move(1)),
    ArrowUp: inTurn(() => move(-1)),
    a: judge("accept"),
    r: judge("reject"),
    g: judgeAlike("accept"),
    n: () => note.focus(),
    u: inTurn(() => ask({ action: "undo" })),
  };

  const [head, body] = [el("tr"), el("tbody")];
  const list = el("div", "ipp-scroll", el("table", "", el("thead", "", head), body));
  list.tabIndex = 0;
  list.ariaLabel =
    "Suspects. Arrows move, A accepts, R rejects, G accepts the rows that look the same, " +
    "N writes a note, U undoes.";
  list.onkeydown = (event) => {
    const action = keys[event.key] ?? keys[event.key.toLowerCase()];
    if (!action || event.ctrlKey || event.metaKey || event.altKey) return;
    event.preventDefault();
    if (!event.repeat || !timer) action();
  };
  const buttons = [
    button("Next (↓)", keys.ArrowDown),
    button("Accept (A)", keys.a),
    button("Reject (R)", keys.r),
  ];
  const [hits, offered] = [el("div", "ipp-bar ipp-hits ipp-muted"), el("span")];
  const offer = el(
    "div",
    "ipp-bar ipp-offer",
    offered,
    button(
      "Show",
      inTurn(() => ask({ action: "show_alike" })),
    ),
    button("Accept all (G)", keys.g),
    button("Reject all", judgeAlike("reject")),
  );
  const bar = el("div", "ipp-bar", ...buttons, note);
  const root = el("div", "ipp ipp-suspects", list, bar, hits, offer);
  keepKeys(root);
  host.append(root);

  // Only the list scrolls; scrollIntoView would move the notebook too.
  const markCurrent = () => {
    const current = place();
    Array.from(body.rows).forEach((line, k) => (line.ariaCurrent = String(k === current)));
    const line = body.rows[current];
    if (!line) return;
    const ahead = model.get("learns") ? 0.55 * list.clientHeight : 0;
    const [top, bottom] = [line.offsetTop - head.offsetHeight, line.offsetTop + line.offsetHeight];
    list.scrollTop = Math.min(top, Math.max(list.scrollTop, bottom + ahead - list.clientHeight));
  };
  const draw = () => {
    root.classList.toggle("ipp-learns", model.get("learns"));
    head.replaceChildren(...model.get("header").map((name) => el("th", "", name)));
    const lines = model.get("suspects").map((suspect) => {
      const [line, { position }] = [lineOf(suspect), suspect];
      line.onclick = inTurn(() =>
        position === model.get("current") ? ask({ action: "select", position }) : go(position),
      );
      return line;
    });
    body.replaceChildren(...lines);
    markCurrent();
  };
  const showProgress = () => {
    const found = model.get("hits");
    hits.hidden = !found;
    hits.replaceChildren(...(found ? hitsOf(found) : []));
    offered.textContent = model.get("offer");
    // It keeps its room, so that nothing below it jumps at each verdict.
    [offer.hidden, offer.style.visibility] = [!found, offered.textContent ? "" : "hidden"];
  };
  watch(model, ["suspects", "header", "learns"], draw);
  watch(model, ["current"], markCurrent);
  watch(model, ["hits", "offer"], showProgress);
  watch(model, ["handled"], () => queueMicrotask(release));
  draw();
  showProgress();
}
