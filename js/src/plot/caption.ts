import { button, el } from "../core/dom";
import { type Model, watch } from "../core/model";

export interface CaptionState {
  caption: string;
  _caption_tone: string;
  _caption_action: string;
}

/** The words under a plot, such as a verdict, and the button that goes with them. */
export function captionOf(model: Model<CaptionState>): HTMLElement {
  const words = el("span");
  const action = button("", () => model.send({ action: "caption" }));
  const root = el("div", "ipp-caption", words, " ", action);
  action.className = "ipp-link";
  const show = () => {
    words.textContent = model.get("caption");
    action.textContent = model.get("_caption_action");
    root.dataset.tone = model.get("_caption_tone");
    [root.hidden, action.hidden] = [!words.textContent, !action.textContent];
  };
  watch(model, ["caption", "_caption_tone", "_caption_action"], show);
  show();
  return root;
}
