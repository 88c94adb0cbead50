CELL = """import ipypursuit as ip
wine = ip.datasets.load_wine().rename(index="wine {}".format)
wine.loc["wine 3", "hue"] = 9.96921e36
app = ip.explore(wine, color="cultivar")
app"""
TINY = """import ipypursuit as ip
wine = ip.datasets.load_wine()
wine[wine.select_dtypes("number").columns] *= 1e-50
app = ip.explore(wine, color="cultivar", tab="scales")
app"""


def test_a_fill_value_is_named_and_one_press_gives_the_picture(lab):
    notebook = lab([CELL])
    notebook.plot("lines")
    notebook.until(lambda: "Row 'wine 3' holds" in notebook.find(".ipp-advice").inner_text())
    notebook.screenshot("fill-guided")
    notebook.tab("Scales")
    notebook.until(lambda: "every tab" in notebook.find(".ipp-advice").inner_text())
    notebook.screenshot("fill-scales")
    notebook.press("Count fill values as missing")
    notebook.expect("len(app.scales.result.table.X) if app.scales.result else 0", 177)
    notebook.plot("scatter")
    notebook.screenshot("fill-scales-mended")


def test_units_too_small_for_the_browser_are_drawn(lab):
    notebook = lab([TINY])
    notebook.plot("scatter")
    notebook.expect("app.scales.scatter.x_label", "component 1, in units of 1e-48")
    notebook.screenshot("tiny-units")
