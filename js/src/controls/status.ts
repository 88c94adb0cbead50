import { button, el } from "../core/dom";
import { type Context, watch } from "../core/model";

export interface StatusState {
  hint: string;
  message: string;
  is_problem: boolean;
  /** What is being computed; empty when nothing is. */
  activity: string;
  progress: number;
  advice: string;
  remedy: string;
}

/** One line under the controls: how to read the view, what went wrong, and work in progress. */
export function renderStatus({ model, el: host }: Context<StatusState>): void {
  const [hint, message, activity] = [el("span", "ipp-muted"), el("span"), el("span")];
  const bar = el("progress");
  const stop = button("Stop", () => model.send({ action: "stop" }));
  const busy = el("span", "ipp-busy", activity, bar, stop);
  message.setAttribute("role", "status");
  host.append(el("div", "ipp ipp-status", el("span", "ipp-words", hint, " ", message), busy));
  const [advice, remedy] = [el("span"), button("", () => model.send({ action: "remedy" }))];
  const offer = el("div", "ipp ipp-notice ipp-advice", advice, remedy);
  host.append(offer);
  const show = () => {
    [advice.textContent, remedy.textContent] = [model.get("advice"), model.get("remedy")];
    [offer.hidden, remedy.hidden] = [!model.get("advice"), !model.get("remedy")];
    hint.textContent = model.get("is_problem") ? "" : model.get("hint");
    message.textContent = model.get("message");
    message.className = model.get("is_problem") ? "ipp-problem" : "";
    activity.textContent = model.get("activity");
    busy.hidden = !model.get("activity");
    bar.value = model.get("progress");
  };
  watch(model, ["hint", "message", "is_problem", "activity", "progress", "advice", "remedy"], show);
  show();
}
