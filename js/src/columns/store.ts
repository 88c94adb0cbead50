import { floats, integers, type Packed } from "../core/arrays";
import type { Model } from "../core/model";
import type { ColumnsState, ComparisonState, PackedAxis, PackedCurves } from "./state";

export interface Column extends Omit<PackedAxis, "shares"> {
  shares: Float32Array;
  hasGaps: boolean;
}

export interface CurveSet {
  rows: Int32Array;
  values: Float32Array;
  origin: number;
}

type Reply = { axis: PackedAxis } | { curves: PackedCurves; key: string };

const MOST_KEPT_VALUES = 40_000_000;

/** The values that have come from the kernel, which is asked for the others as they are needed. */
export class Store {
  private readonly columns = new Map<string, Column>();
  private readonly asked = new Set<string>();
  private curveSet: CurveSet | null = null;
  private curvesKey: string | null = null;
  private readonly listeners: (() => void)[] = [];

  constructor(
    private readonly model: Model<ColumnsState>,
    private readonly comparison: Model<ComparisonState>,
  ) {
    const saved = comparison.get("saved");
    saved?.axes.forEach((axis) => this.keep(axis));
    if (saved?.curves) this.curveSet = curveSetOf(saved.curves);
    model.on("msg:custom", (reply: Reply, buffers: DataView[]) => {
      const filled = (packed: Packed) => ({ ...packed, data: buffers[Number(packed.data)] });
      if ("axis" in reply) this.keep({ ...reply.axis, shares: filled(reply.axis.shares) });
      else if (reply.key !== this.curvesKey) return;
      else {
        const { rows, values, origin } = reply.curves;
        this.curveSet = curveSetOf({ rows: filled(rows), values: filled(values), origin });
      }
      for (const listener of this.listeners) listener();
    });
  }

  onArrival(listener: () => void): void {
    this.listeners.push(listener);
  }

  column(name: string): Column | undefined {
    return this.columns.get(name);
  }

  /** Asks for those that it lacks. If memory is short, it forgets others. */
  need(names: string[], n: number): void {
    if (this.comparison.get("saved")) return;
    const lacking = names.filter((name) => !this.columns.has(name) && !this.asked.has(name));
    for (const name of lacking) this.asked.add(name);
    if (lacking.length) this.model.send({ action: "axes", names: lacking });
    for (const name of this.columns.keys()) {
      if (this.columns.size * n <= MOST_KEPT_VALUES) break;
      if (!names.includes(name)) this.columns.delete(name);
    }
  }

  /** The curves that it has. Another `key` asks for them anew. */
  curves(key: string): CurveSet | null {
    if (key !== this.curvesKey && !this.comparison.get("saved")) {
      this.curvesKey = key;
      this.model.send({ action: "curves", key });
    }
    return this.curveSet;
  }

  private keep(axis: PackedAxis): void {
    const shares = floats(axis.shares);
    this.asked.delete(axis.name);
    this.columns.set(axis.name, { ...axis, shares, hasGaps: shares.includes(NaN) });
  }
}

const curveSetOf = ({ rows, values, origin }: PackedCurves): CurveSet => ({
  rows: integers(rows),
  values: floats(values),
  origin,
});
