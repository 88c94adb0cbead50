/** What the kernel cannot see or reach by itself: the notebook's outputs. See `views/messenger.py`. */
import type { Model } from "./core/model";

type Bundle = Record<string, unknown>;
type Request = { output: string; bundle: Bundle } | { groups: Record<string, string[]> };

/** The part of JupyterLab's document that is used. Other front ends have none. */
interface Outputs {
  length: number;
  get(index: number): { data: Bundle };
  set(index: number, output: object): void;
}
interface Manager {
  context?: { model?: { cells?: Iterable<{ outputs?: Outputs }> } };
}
export type MessengerModel = Model<{ _kind: string }> & { widget_manager?: Manager };

const WIDGET_VIEW = "application/vnd.jupyter.widget-view+json";

function* outputsOf(model: MessengerModel): Generator<[Bundle, Outputs, number]> {
  for (const { outputs } of model.widget_manager?.context?.model?.cells ?? []) {
    for (let k = 0; outputs && k < outputs.length; k++) yield [outputs.get(k).data, outputs, k];
  }
}

/** After a reload JupyterLab no longer knows which output a display id meant. */
function replaceOutput(model: MessengerModel, name: string, bundle: Bundle): void {
  for (const [data, outputs, k] of outputsOf(model)) {
    const html = String(data["text/html"]);
    if (html.includes(`class="${name}"`) && html !== bundle["text/html"])
      outputs.set(k, { output_type: "display_data", data: bundle, metadata: {} });
  }
}

function unshown(model: MessengerModel, groups: Record<string, string[]>): string[] {
  const viewed = new Set(
    Array.from(outputsOf(model), ([data]) => (data[WIDGET_VIEW] as Bundle | undefined)?.model_id),
  );
  const isShown = (id: string) =>
    viewed.has(id) || document.getElementsByClassName(`ipp-${id}`).length > 0;
  return Object.keys(groups).filter((key) => !groups[key].some(isShown));
}

export function startMessenger(model: MessengerModel): void {
  model.on("msg:custom", (request: Request) => {
    if ("groups" in request) model.send({ unshown: unshown(model, request.groups) });
    else replaceOutput(model, request.output, request.bundle);
  });
}
