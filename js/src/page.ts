/** Hosts the views in a saved page, in place of Jupyter. `export/page.py` writes the page. */
import { button } from "./core/dom";
import type { Model } from "./core/model";
import views from "./views";

type State = Record<string, unknown>;

class LocalModel implements Model<State> {
  private readonly listeners = new Map<string, (() => void)[]>();

  constructor(private readonly state: State) {}

  get(key: string): unknown {
    return this.state[key];
  }

  set(key: string, value: unknown): void {
    if (this.state[key] === value) return;
    this.state[key] = value;
    for (const listener of this.listeners.get(`change:${key}`) ?? []) listener();
  }

  on(event: string, listener: () => void): void {
    this.listeners.set(event, [...(this.listeners.get(event) ?? []), listener]);
  }

  off(event: string, listener: () => void): void {
    this.listeners.set(event, this.listeners.get(event)?.filter((one) => one !== listener) ?? []);
  }

  save_changes(): void {}

  send(): void {}
}

function decoded(_: string, value: { $bytes?: string } | null): unknown {
  if (value?.$bytes === undefined) return value;
  const text = atob(value.$bytes);
  const bytes = new Uint8Array(text.length);
  for (let i = 0; i < text.length; i++) bytes[i] = text.charCodeAt(i);
  return new DataView(bytes.buffer);
}

const states: Record<string, State> = JSON.parse(
  document.getElementById("states")!.textContent,
  decoded,
);
const models = new Map(Object.entries(states).map(([id, state]) => [id, new LocalModel(state)]));
const host = { getModel: async (reference: string) => models.get(reference.split(":")[1]) };
const { signal } = new AbortController();

/** A display from outside the package brings its own script and style, in anywidget's form. */
async function render(el: HTMLElement, model: LocalModel): Promise<void> {
  const [script, style] = [model.get("_esm"), model.get("_css")] as (string | undefined)[];
  if (style)
    document.head.append(Object.assign(document.createElement("style"), { textContent: style }));
  if (!script) return views.render({ model, el, host, signal } as never);
  const module = await import(URL.createObjectURL(new Blob([script], { type: "text/javascript" })));
  const widget =
    typeof module.default === "function" ? await module.default() : (module.default ?? module);
  await widget.initialize?.({ model, signal });
  await widget.render?.({ model, el, host, signal });
}

for (const el of document.querySelectorAll<HTMLElement>("[data-model]")) {
  void render(el, models.get(el.dataset.model!)!);
}

const sections = Array.from(document.querySelectorAll("section"));
const tabs = sections.map((section) => button(section.dataset.tab ?? "", () => open(section)));
function open(chosen: HTMLElement | undefined): void {
  sections.forEach((section, k) => {
    section.hidden = section !== chosen;
    tabs[k].ariaPressed = String(section === chosen);
  });
}
if (tabs.length > 1) document.querySelector("nav")!.append(...tabs);
open(sections.find((section) => !section.hidden));
