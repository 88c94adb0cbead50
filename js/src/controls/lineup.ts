import { bytes, type Packed } from "../core/arrays";
import { button, el, keepKeys, labelled } from "../core/dom";
import { commit, type Context, watch } from "../core/model";
import { thumbnail } from "./thumbnail";

export interface LineupState {
  _views: { points: Packed; groups: Packed }[];
  _palette: string[];
  /** Python sends the answer only after a choice. */
  _answer: number | null;
  choice: number | null;
  verdict: string;
}

/** The real view hidden among null views. */
export function renderLineup({ model, el: host }: Context<LineupState>): void {
  const [grid, verdict] = [el("div", "ipp-lineup"), el("div")];
  const root = el("div", "ipp", verdict, grid);
  verdict.setAttribute("role", "status");
  keepKeys(root);
  host.append(root);
  const reveal = () => {
    verdict.textContent = model.get("verdict");
    Array.from(grid.children).forEach((child, k) => {
      child.ariaCurrent = String(k === model.get("_answer"));
      child.ariaPressed = String(k === model.get("choice"));
    });
  };
  const draw = () => {
    const pictures = model.get("_views").map(({ points, groups }, k) => {
      const [codes, palette] = [bytes(groups.data), model.get("_palette")];
      const picture = thumbnail(
        bytes(points.data),
        (i) => palette[codes[i] % palette.length],
        170,
        2.2,
      );
      const choose = () => model.get("choice") === null && commit(model, { choice: k });
      const choice = labelled(button(picture, choose), `View ${k + 1}`);
      choice.prepend(String(k + 1));
      return choice;
    });
    grid.replaceChildren(...pictures);
    reveal();
  };
  watch(model, ["_views"], draw);
  watch(model, ["_answer", "choice", "verdict"], reveal);
  draw();
}
