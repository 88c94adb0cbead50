"""A small display and a small tab, made as a user would from the public names alone."""

from dataclasses import dataclass

import ipywidgets
import numpy as np
import traitlets

import ipypursuit as ip


@dataclass(frozen=True, kw_only=True)
class BarsScene(ip.extend.Scene):
    heights: list

    def draw(self, axes, *, is_draft=False):
        super().draw(axes)
        axes.bar(range(len(self.heights)), self.heights, color=self.marks.colors)


class Bars(ip.extend.Display):
    """A bar for each row. A click selects its row."""

    bars = traitlets.List().tag(sync=True)
    _esm = """
    export default { async render({ model, el, host }) {
      const link = await host.getModel(model.get("_link"));
      const draw = () => el.replaceChildren(...model.get("bars").map(([row, height]) => {
        const bar = Object.assign(document.createElement("button"), { className: "own-bar" });
        bar.style.height = `${4 + 60 * height}px`;
        bar.ariaPressed = String(Boolean(link.get("mask").getUint8(row >> 3) & (1 << (row & 7))));
        bar.onclick = () => {
          const mask = new DataView(new ArrayBuffer(link.get("mask").byteLength));
          mask.setUint8(row >> 3, 1 << (row & 7));
          link.set("mask", mask);
          link.save_changes();
        };
        return bar;
      }));
      model.on("change:bars", draw);
      link.on("change:mask", draw);
      draw();
    } };"""
    _css = """.own-bar { width: 10px; padding: 0; border: 0; background: #bbb; vertical-align: bottom }
    .own-bar[aria-pressed="true"] { background: #1f7fc0 }"""

    def show(self, positions, heights):
        with self.hold_sync():
            self.use_rows(positions)
            self.bars = [*zip(positions.tolist(), (heights / heights.max()).tolist(), strict=True)]

    def scene(self):
        return BarsScene(heights=[height for _, height in self.bars], **self.scene_basics())


class LengthSettings(ip.extend.Settings):
    power = traitlets.Int(2)


class LengthPanel(LengthSettings, ip.extend.Panel):
    hint = "Each bar is a row's distance from the mean."

    def build(self):
        self.plot, slider = Bars(self.data, title="Lengths"), ipywidgets.IntSlider(min=1, max=4)
        ip.extend.bind(self, "power", slider)
        return [slider], [self.plot]

    def compute(self, table, settings):
        return table.positions, np.linalg.norm(
            table.X - table.X.mean(axis=0), settings.power, axis=1
        )

    def show(self, result):
        self.plot.show(*result)
