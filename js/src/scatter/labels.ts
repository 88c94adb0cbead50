import { css, type Theme } from "../core/theme";
import type { Axis } from "../plot/axis";
import type { Pen } from "../plot/frame";

const RADIUS = 9;

/** Each text in a disc at its place. */
export function drawLabels(
  pen: Pen,
  labels: [number, number, string][],
  x: Axis,
  y: Axis,
  theme: Theme,
): void {
  [pen.textAlign, pen.textBaseline, pen.lineWidth] = ["center", "middle", 1];
  for (const [atX, atY, text] of labels) {
    const [left, top] = [x.pixel(atX - x.origin), y.pixel(atY - y.origin)];
    pen.beginPath();
    pen.arc(left, top, RADIUS, 0, 2 * Math.PI);
    [pen.fillStyle, pen.strokeStyle, pen.globalAlpha] = [css(theme.background), theme.ink, 0.85];
    pen.fill();
    pen.stroke();
    [pen.fillStyle, pen.globalAlpha] = [theme.ink, 1];
    pen.fillText(text, left, top + 0.5);
  }
}
