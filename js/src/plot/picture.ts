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

/** Downloads the plot, with its title and legend, at the screen's density. */
export function savePicture(plot: Painted, title: string, name: string): void {
  const { canvas, overlay, theme, ratio } = plot;
  const [width, height] = [canvas.width / ratio, canvas.height / ratio];
  const picture = el("canvas");
  const draw = (legendHeight: number) => {
    picture.width = canvas.width;
    picture.height = (24 + height + legendHeight) * ratio;
    const pen = picture.getContext("2d")!;
    pen.fillStyle = css(theme.background);
    pen.fillRect(0, 0, picture.width, picture.height);
    pen.scale(ratio, ratio);
    pen.font = theme.font;
    pen.textBaseline = "middle";
    pen.fillStyle = theme.ink;
    pen.fillText(title, 8, 12);
    for (const layer of [canvas, overlay]) pen.drawImage(layer, 0, 24, width, height);
    return drawLegend(pen, plot.link, 24 + height, width, theme);
  };
  draw(draw(0));
  picture.toBlob((blob) => blob && download(blob, `${name}.png`));
}
