import { el } from "../core/dom";

/** A small picture of points whose coordinates run from 0 to 255. */
export function thumbnail(
  points: Uint8Array,
  colourOf: (row: number) => string,
  side: number,
  dot: number,
): HTMLCanvasElement {
  const canvas = el("canvas");
  canvas.width = canvas.height = Math.round(side * devicePixelRatio);
  const pen = canvas.getContext("2d")!;
  pen.scale(devicePixelRatio, devicePixelRatio);
  for (let i = 0; 2 * i < points.length; i++) {
    pen.fillStyle = colourOf(i);
    const [x, y] = [points[2 * i] / 255, 1 - points[2 * i + 1] / 255];
    pen.fillRect(x * (side - dot), y * (side - dot), dot, dot);
  }
  return canvas;
}
