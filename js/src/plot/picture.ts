import { download, el } from "../core/dom";
import type { Link } from "../core/link";
import { css, type Theme } from "../core/theme";
import { drawLegend } from "./legend";

interface Painted {
  canvas: HTMLCanvasElement;
  overlay: HTMLCanvasElement;
  theme: Theme;
  ratio: number;
  link: Link;
}

function wrapped(text: string, pen: CanvasRenderingContext2D, width: number): string[] {
  const lines: string[] = [];
  for (const word of text.split(" ").filter(Boolean)) {
    const longer = `${lines.at(-1)} ${word}`;
    if (lines.length && pen.measureText(longer).width <= width) lines[lines.length - 1] = longer;
    else lines.push(word);
  }
  return lines;
}

/** Downloads the plot, under its texts and over its legend, at the screen's density. */
export function savePicture(plot: Painted, texts: string[], name: string): void {
  const { canvas, overlay, theme, ratio } = plot;
  const [width, height] = [canvas.width / ratio, canvas.height / ratio];
  const picture = el("canvas");
  const lines = texts.flatMap((text) => wrapped(text, canvas.getContext("2d")!, width - 16));
  const top = 10 + 14 * Math.max(1, lines.length);
  const draw = (legendHeight: number) => {
    picture.width = canvas.width;
    picture.height = (top + height + legendHeight) * ratio;
    const pen = picture.getContext("2d")!;
    pen.fillStyle = css(theme.background);
    pen.fillRect(0, 0, picture.width, picture.height);
    pen.scale(ratio, ratio);
    pen.font = theme.font;
    pen.textBaseline = "middle";
    pen.fillStyle = theme.ink;
    lines.forEach((line, k) => pen.fillText(line, 8, 12 + 14 * k));
    for (const layer of [canvas, overlay]) pen.drawImage(layer, 0, top, width, height);
    return drawLegend(pen, plot.link, top + height, width, theme);
  };
  draw(draw(0));
  picture.toBlob((blob) => blob && download(blob, `${name}.png`));
}
