import { download, el } from "../core/dom";
import { css } from "../core/theme";
import { drawLegend } from "./legend";
import type { Plot, PlotState } from "./plot";

/** Downloads the plot, with its title and legend, at the screen's density. */
export function savePicture(plot: Plot<PlotState>): void {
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
    pen.fillText(plot.model.get("title"), 8, 12);
    for (const layer of [canvas, overlay]) pen.drawImage(layer, 0, 24, width, height);
    return drawLegend(pen, plot.link, 24 + height, width, theme);
  };
  draw(draw(0));
  picture.toBlob((blob) => blob && download(blob, `${plot.model.get("_kind")}.png`));
}
