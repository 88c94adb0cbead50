import { button, el, measurement, shorten } from "../core/dom";
import type { Span, Spectrum } from "./state";

/** A region of a spectrum that was dragged over, and the buttons that change the columns in use. */
export function regionOffer(send: (request: object) => void, onChange: () => void) {
  let spectrum: Spectrum;
  let points: Span | null = null;
  let canWiden = false;
  const ask = (how: string) => () => {
    send({ action: "bands", how, x: how === "all" ? null : offer.span });
    offer.choose(null);
  };
  const [only, but] = [button("", ask("only")), button("Leave it out", ask("but"))];
  const all = button("Use all bands", ask("all"));
  const show = () => {
    only.hidden = but.hidden = !points;
    all.hidden = !canWiden || Boolean(points);
    const { x, names, has_axis } = spectrum;
    const ends = points?.map((j) => (has_axis ? measurement(x[j]) : shorten(names[j], 12)));
    only.textContent = `Use only ${ends?.join(" to ")}`;
  };
  const offer = {
    root: el("span", "ipp-group", only, but, all),
    get span(): Span | null {
      return points && (points.map((j) => spectrum.x[j]) as Span);
    },
    choose(ends: Span | null): void {
      points = ends;
      show();
      onChange();
    },
    follow(next: Spectrum, isOffline: boolean, hasUnused: boolean): void {
      if (next.x.length !== spectrum?.x.length) points = null;
      [spectrum, canWiden] = [next, hasUnused && !isOffline];
      show();
    },
  };
  return offer;
}
