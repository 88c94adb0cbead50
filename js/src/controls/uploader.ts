import { el, labelled } from "../core/dom";
import type { Context } from "../core/model";

/** A larger message would silence the widget for good, so the file is measured before it is sent. */
export function renderUploader({ model, el: host }: Context<{ most_bytes: number }>): void {
  const limit = `${Math.floor(model.get("most_bytes") / 1e6)} MB`;
  const input = labelled(el("input"), "Upload a table");
  const message = el(
    "div",
    "ipp-muted",
    `CSV or other text, Excel, Parquet or .npy, up to ${limit}.`,
  );
  input.type = "file";
  input.onchange = async () => {
    const file = input.files?.[0];
    if (!file) return;
    if (file.size > model.get("most_bytes")) {
      message.className = "ipp-problem";
      message.textContent = `${file.name} is over ${limit}. Put it beside the notebook, and pass its name to ip.discover.`;
    } else model.send({ name: file.name }, undefined, [new Uint8Array(await file.arrayBuffer())]);
    input.value = "";
  };
  host.append(el("div", "ipp", input, message));
}
