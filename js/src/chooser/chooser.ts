import { format } from "d3-format";
import { bytes, floats, type Packed } from "../core/arrays";
import { button, count, el, keepKeys, labelled, measurement } from "../core/dom";
import { type Context, watch } from "../core/model";
import { matching } from "./choice";
import { type Line, longList } from "./list";
import { rangeOf } from "./range";

export interface ChooserState {
  columns: {
    names: string[];
    /** Columns × bins, from 0 to 255. */
    histograms: Packed;
    missing: Packed;
    /** The least, the greatest and the mean value of each. */
    ranges: Packed;
    axis: (number | null)[] | null;
    steps: string[];
  };
  /** The Dataset as it stands. `own` has the steps of columns that do not go with the rest. */
  state: { used: Packed; notes: string[]; own: Record<number, string> };
}

function histogram(heights: Uint8Array): HTMLElement {
  const bar = (height: number) => {
    const element = el("i");
    element.style.height = height ? `max(1px, ${height / 2.55}%)` : "0";
    return element;
  };
  return el("span", "ipp-bins", ...Array.from(heights, bar));
}

function gaps(share: number): string {
  if (!share) return "no gaps";
  return `${share < 0.005 ? "<1%" : share < 1 && share > 0.995 ? ">99%" : format(".0%")(share)} missing`;
}

/** The table's numeric columns, to tick and to give steps of their own. */
export function renderChooser({ model, el: host, signal }: Context<ChooserState>): void {
  const { names, axis, steps, ...packed } = model.get("columns");
  const [heights, bins] = [bytes(packed.histograms.data), packed.histograms.shape[1]];
  const [missing, ranges, p] = [floats(packed.missing), floats(packed.ranges), names.length];
  const used = () => bytes(model.get("state").used.data);
  let [known, ticks, edits] = [used(), used().slice() as Uint8Array, {} as Record<number, string>];
  let [shown, lastClicked] = [matching(names, ""), -1];

  function tickAll(places: number[], isOn: boolean): void {
    for (const place of places) ticks[place] = Number(isOn);
    show();
  }

  function lineFor(place: number): Line {
    const tick = el("input");
    tick.type = "checkbox";
    tick.onclick = (event) => {
      const ends = [event.shiftKey ? lastClicked : place, place].map((end) => shown.indexOf(end));
      const run = ends[0] < 0 ? [place] : shown.slice(Math.min(...ends), Math.max(...ends) + 1);
      lastClicked = place;
      tickAll(run, tick.checked);
    };
    const step = labelled(el("select", "ipp-select"), `Step for ${names[place]}`);
    step.onchange = () => (edits[place] = step.value);
    const [name, note] = [el("label", "", tick, names[place]), el("span", "ipp-muted")];
    name.title = names[place];
    const root = el(
      "div",
      "ipp-choice",
      name,
      histogram(heights.subarray(place * bins, (place + 1) * bins)),
      el(
        "span",
        "ipp-muted",
        missing[place] < 1 && `${measurement(ranges[place])} to ${measurement(ranges[p + place])}`,
      ),
      el("span", missing[place] ? "" : "ipp-muted", gaps(missing[place])),
      note,
      step,
    );
    return {
      root,
      show() {
        const { notes, own } = model.get("state");
        const value = edits[place] ?? own[place] ?? "";
        if (!Array.from(step.options).some((option) => option.value === value)) {
          const offered = new Set(["", ...steps, value]);
          step.replaceChildren(...[...offered].map((one) => new Option(one || "as the rest", one)));
        }
        [step.value, tick.checked] = [value, Boolean(ticks[place])];
        note.textContent = note.title = notes[place];
      },
    };
  }

  const list = longList(lineFor);
  const search = labelled(el("input", "ipp-text"), "Search columns");
  Object.assign(search, { type: "search", placeholder: "Search columns" });
  search.oninput = () => {
    list.list((shown = matching(names, search.value)));
    show();
  };
  const set = (next: Uint8Array) => {
    ticks = next;
    show();
  };
  const range = axis && rangeOf(axis, ranges.subarray(2 * p), { get: () => ticks, set }, signal);
  const tally = el("span", "ipp-words ipp-muted");
  const apply = button("Apply", () => model.send({ steps: edits }, undefined, [ticks.slice()]));
  apply.classList.add("ipp-primary");
  const all = [true, false].map((on) =>
    button(on ? "Tick these" : "Untick these", () => tickAll(shown, on)),
  );
  const bar = el("div", "ipp-bar", search, ...all, tally, apply);
  const root = el("div", "ipp ipp-chooser", range?.root, bar, list.root);

  function show(): void {
    const ticked = ticks.reduce((sum, tick) => sum + tick, 0);
    const found = shown.length < p ? `${count(shown.length)} found; ` : "";
    tally.textContent = `${found}${count(ticked)} of ${count(p)} ticked`;
    list.refresh();
    range?.show();
  }
  watch(model, ["state"], () => {
    // A change of step alone leaves the ticks that wait for Apply.
    if (used().some((tick, place) => tick !== known[place])) ticks = used().slice();
    const { own } = model.get("state");
    const waiting = Object.entries(edits).filter(([place, step]) => step !== (own[+place] ?? ""));
    [known, edits] = [used(), Object.fromEntries(waiting)];
    show();
  });
  keepKeys(root);
  host.append(root);
  list.list(shown);
  show();
}
