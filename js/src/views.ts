import { renderInterval } from "./controls/interval";
import { renderStatus } from "./controls/status";
import { renderStepper, type StepperState } from "./controls/stepper";
import { renderCursor, renderKeyFrames } from "./controls/timeline";
import { renderToolbar } from "./controls/toolbar";
import type { LinkState } from "./core/link";
import type { Context, Model } from "./core/model";
import { Lines } from "./lines/lines";
import type { PlotState } from "./plot/plot";
import { Scatter } from "./scatter/scatter";

type PlotClass<State> = new (
  context: Context<State>,
  shared: Model<LinkState>,
  stepper: Model<StepperState> | null,
) => unknown;

const plotOf =
  <State extends PlotState>(Kind: PlotClass<State>) =>
  async (context: Context<State>) => {
    const { model, host } = context;
    const reference = model.get("_stepper");
    const shared = await host.getModel<LinkState>(model.get("_link"));
    const stepper = reference ? await host.getModel<StepperState>(reference) : null;
    if (!context.signal.aborted) new Kind(context, shared, stepper);
  };

const RENDERERS: Record<string, (context: never) => void | Promise<void>> = {
  cursor: renderCursor,
  keyFrames: renderKeyFrames,
  interval: renderInterval,
  lines: plotOf(Lines),
  scatter: plotOf(Scatter),
  status: renderStatus,
  stepper: renderStepper,
  toolbar: renderToolbar,
};

export default {
  async render(context: Context<{ _kind: string }>): Promise<void> {
    await RENDERERS[context.model.get("_kind")](context as never);
  },
};
