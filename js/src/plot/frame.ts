import { shorten } from "../core/dom";
import { css, type Theme } from "../core/theme";
import type { Axis } from "./axis";

export type Pen = CanvasRenderingContext2D;
export type Point = [number, number];

export interface Area {
  left: number;
  top: number;
  right: number;
  bottom: number;
}

export const inside = (area: Area, x: number, y: number) =>
  x >= area.left && x <= area.right && y >= area.top && y <= area.bottom;

export function clipTo(pen: Pen, area: Area, draw: () => void): void {
  pen.save();
  pen.beginPath();
  pen.rect(area.left, area.top, area.right - area.left, area.bottom - area.top);
  pen.clip();
  draw();
  pen.restore();
}

export function trace(pen: Pen, points: Point[]): void {
  pen.beginPath();
  for (const [x, y] of points) pen.lineTo(x, y);
}

export function strokePath(pen: Pen, points: Point[], colour: string, width = 1): void {
  pen.strokeStyle = colour;
  pen.lineWidth = width;
  trace(pen, points);
  pen.stroke();
}

export function ring(pen: Pen, [x, y]: Point, radius: number, colour: string, width = 1): void {
  pen.strokeStyle = colour;
  pen.lineWidth = width;
  pen.beginPath();
  pen.arc(x, y, radius, 0, 2 * Math.PI);
  pen.stroke();
}

export function drawBorder(pen: Pen, area: Area, theme: Theme): void {
  pen.strokeStyle = theme.rule;
  pen.lineWidth = 1;
  const { left, top, right, bottom } = area;
  pen.strokeRect(left - 0.5, top - 0.5, right - left + 1, bottom - top + 1);
}

export function drawBottomAxis(
  pen: Pen,
  area: Area,
  axis: Axis,
  label: string,
  theme: Theme,
): void {
  const width = pen.canvas.clientWidth;
  pen.textAlign = "center";
  pen.textBaseline = "top";
  pen.fillStyle = theme.muted;
  let free = 0;
  const ticks = axis.ticks(axis.names ? 45 : 70);
  const halves = ticks.map(({ text }) => pen.measureText(shorten(text, 16)).width / 2);
  // Where the ticks are only some of the names, every second or third reads better than all that fit.
  const isSome = ticks.length > 1 && ticks.length < (axis.names?.length ?? 0);
  const room = isSome ? Math.abs(ticks[1].pixel - ticks[0].pixel) : Infinity;
  const stride = Math.max(1, Math.ceil((2 * Math.max(...halves) + 6) / room));
  for (const [k, { pixel, text }] of ticks.entries()) {
    const [shown, half] = [shorten(text, 16), halves[k]];
    const centre = Math.min(Math.max(pixel, half), width - half);
    strokePath(
      pen,
      [
        [pixel, area.bottom],
        [pixel, area.bottom + 4],
      ],
      theme.rule,
    );
    if (k % stride || centre - half < free) continue;
    pen.fillText(shown, centre, area.bottom + 6);
    free = centre + half + 6;
  }
  pen.fillStyle = theme.ink;
  const fits = (area.right - area.left) / 5.5;
  pen.fillText(shorten(label, fits), (area.left + area.right) / 2, area.bottom + 20);
}

export function drawLeftAxis(
  pen: Pen,
  area: Area,
  axis: Axis | null,
  label: string,
  theme: Theme,
): void {
  pen.textAlign = "right";
  pen.textBaseline = "middle";
  pen.fillStyle = theme.muted;
  for (const { pixel, text } of axis?.ticks(45) ?? []) {
    strokePath(
      pen,
      [
        [area.left - 4, pixel],
        [area.left, pixel],
      ],
      theme.rule,
    );
    pen.fillText(text, area.left - 6, Math.max(pixel, 6), area.left - 20);
  }
  pen.save();
  pen.translate(7, (area.top + area.bottom) / 2);
  pen.rotate(-Math.PI / 2);
  pen.textAlign = "center";
  pen.fillStyle = theme.ink;
  pen.fillText(shorten(label, (area.bottom - area.top) / 5.2), 0, 0);
  pen.restore();
}

/** Text in the pen's fill, with a rim of the background that keeps it legible over marks. */
export function writeOver(pen: Pen, text: string, x: number, y: number, theme: Theme): void {
  pen.strokeStyle = css(theme.background);
  pen.lineWidth = 3;
  pen.strokeText(text, x, y);
  pen.fillText(text, x, y);
}
