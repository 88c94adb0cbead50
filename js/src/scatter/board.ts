import type { StepperState } from "../controls/stepper";
import { button, el, iconButton, count, keepKeys } from "../core/dom";
import type { LinkState } from "../core/link";
import { commit, type Context, type Model, watch } from "../core/model";
import type { Area } from "../plot/frame";
import { Scatter, type ScatterState } from "./scatter";

export interface StageState extends ScatterState {
  /** The place of the card that it shows. */
  shown: number;
  is_pointed_at: boolean;
}

export interface CardState extends ScatterState {
  _stage: string;
  place: number;
  verdict: string;
}

const TURN_MILLISECONDS = 700;

/** The large view. Each row glides to its new place, so that the eye can follow it. */
export class Stage extends Scatter {
  /** Pixels by position in the table, NaN for a row that was not drawn. */
  private from: { xs: Float32Array; ys: Float32Array; began: number } | null = null;

  constructor(
    context: Context<StageState>,
    shared: Model<LinkState>,
    stepper: Model<StepperState> | null,
  ) {
    super(context, shared, stepper);
    const { model } = context;
    const pointed = (is_pointed_at: boolean) => () => {
      if (model.get("is_pointed_at") !== is_pointed_at) commit(model, { is_pointed_at });
    };
    // Not on entering: a pointer that lies still also enters when the page scrolls under it.
    this.overlay.addEventListener("pointermove", pointed(true));
    this.overlay.addEventListener("pointerdown", pointed(true));
    this.overlay.addEventListener("pointerleave", pointed(false));
    watch(model, ["_points"], () => this.remember());
  }

  private remember(): void {
    const [xs, ys] = [this.coordinates(0), this.coordinates(1)];
    if (!xs.length || matchMedia("(prefers-reduced-motion: reduce)").matches) return;
    const blank = () => new Float32Array(this.link.model.get("n_rows")).fill(NaN);
    const from = (this.from = { xs: blank(), ys: blank(), began: performance.now() });
    this.link.rows.forEach((row, i) => ([from.xs[row], from.ys[row]] = [xs[i], ys[i]]));
  }

  protected override layOut(width: number, height: number): void {
    super.layOut(width, height);
    const { from } = this;
    const share = from ? (performance.now() - from.began) / TURN_MILLISECONDS : 1;
    if (!from || share >= 1) return void (this.from = null);
    const left = 1 - share * share * (3 - 2 * share);
    const [xs, ys, { rows }] = [this.coordinates(0), this.coordinates(1), this.link];
    for (let i = 0; i < xs.length; i++) {
      xs[i] += left * (from.xs[rows[i]] - xs[i] || 0);
      ys[i] += left * (from.ys[rows[i]] - ys[i] || 0);
    }
  }

  protected override get isMoving(): boolean {
    return this.from !== null;
  }
}

export class Card extends Scatter {
  private readonly open: () => void;

  constructor(context: Context<CardState>, shared: Model<LinkState>, stage: Model<StageState>) {
    super(context, shared, null);
    const { model } = context;
    const root = context.el.querySelector<HTMLElement>(".ipp-plot")!;
    this.open = () => {
      if (!shared.get("offline")) return stage.send({ card: model.get("place") });
      const same = ["_rows", "_ringed", "_labels", "x_label", "y_label", "_points"] as const;
      commit(stage, Object.fromEntries(same.map((key) => [key, model.get(key)])));
      commit(stage, {
        title: model.get("hint"),
        hint: model.get("verdict"),
        shown: model.get("place"),
        frame_bulk: model.get("frame_bulk"),
      });
    };
    const enlarge = iconButton("enlarge", "Show it large", this.open);
    root.querySelector(".ipp-tools")!.replaceWith(enlarge);
    keepKeys(enlarge);
    for (const part of root.querySelectorAll<HTMLElement>(".ipp-title, .ipp-hint"))
      part.onclick = this.open;
    const mark = () => (root.ariaCurrent = String(stage.get("shown") === model.get("place")));
    watch(stage, ["shown"], mark);
    mark();
  }

  protected override get isBare(): boolean {
    return true;
  }

  protected override areaFor(width: number, height: number): Area {
    return { left: 2, top: 2, right: width - 2, bottom: height - 2 };
  }

  /** A wall of cards would leave no place to scroll by. */
  override holdsFinger(): boolean {
    return false;
  }

  override click(): void {
    this.open();
  }
}

/** A chip for each group, which selects or tags it. */
export function renderGroups({ model, el: host }: Context<{ sizes: number[] }>): void {
  const root = el("div", "ipp ipp-legend");
  const chip = (size: number, group: number) => {
    const select = button(`Group ${group + 1} · ${count(size)}`, () =>
      model.send({ action: "select", group }),
    );
    const tag = iconButton("tag", `Tag group ${group + 1}`, () =>
      model.send({ action: "tag", group }),
    );
    select.title = "Select its rows";
    return el("span", "ipp-group-chip", select, tag);
  };
  const show = () => root.replaceChildren(...model.get("sizes").map(chip));
  watch(model, ["sizes"], show);
  keepKeys(root);
  host.append(root);
  show();
}
