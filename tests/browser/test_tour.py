import re

import numpy as np

CELL = """import ipypursuit as ip
app = ip.explore(ip.datasets.make_pipe(), tab="tour")
tour = app.tour
tour.index = "central_mass"
app"""


def play_to_the_end(notebook):
    notebook.choose("Speed", "4×")
    notebook.until(lambda: notebook.get("not tour.playing and tour.step == len(tour.tour) - 1"))
    notebook.rest()


def test_find_the_ring_scrub_back_change_the_index_and_lasso(lab):
    notebook = lab([CELL])
    scatter = notebook.plot("scatter")
    notebook.look_for("holes")
    notebook.expect("tour.model.index", "holes")
    play_to_the_end(notebook)
    Y = np.array(notebook.get("tour.projection.tolist()"))
    assert np.linalg.norm(Y, axis=1).min() > 1
    notebook.screenshot("tour")
    image, box = scatter.image(), scatter.canvas.bounding_box()
    x, y = (np.array(scatter.pixels([(0, 0), *Y])) - [box["x"], box["y"]]).astype(int).T
    is_blue = image[..., 2] > image[..., 0] + 60
    assert is_blue[y[1:], x[1:]].mean() > 0.95
    assert not is_blue[y[0] - 60 : y[0] + 60, x[0] - 60 : x[0] + 60].any()

    last = notebook.get("tour.step")
    notebook.find(".ipp-cursor").click()
    notebook.until(lambda: abs(notebook.get("tour.step") - last / 2) <= 1)
    notebook.find(".ipp-key-frames button").first.click()
    notebook.expect("tour.step", 0)
    notebook.find(".ipp-scrub").click()
    notebook.until(lambda: notebook.get("tour.step") > 0)

    notebook.look_for("dcor")
    notebook.expect("tour.model.index", "dcor")
    play_to_the_end(notebook)
    Y = np.array(notebook.get("tour.projection.tolist()"))
    ranked = np.sort(Y[:, 0])
    cut = 900 + np.diff(ranked[900:980]).argmax()
    reach = 1.03 * np.abs(Y).max(axis=0)
    scatter.lasso(ranked[cut : cut + 2].mean(), reach[0], -reach[1], reach[1])
    notebook.expect("app.data.selection.tolist()", np.flatnonzero(Y[:, 0] > ranked[cut]).tolist())
    notebook.press("Separate the selection")
    notebook.page.get_by_text(re.compile("sets? (it|the selection) apart")).first.wait_for()
    notebook.look_for("kurtosis_min")
    notebook.expect("tour.model.index", "kurtosis_min")
    play_to_the_end(notebook)
    notebook.screenshot("tour-density")


def test_playing_steering_slicing_and_saving(lab):
    notebook = lab([CELL + ".tour.kind = 'grand'\ntour.loop = True\napp"])
    scatter = notebook.plot("scatter")
    notebook.expect("type(tour.model).__name__", "Tour")
    notebook.expect("tour.playing", True)
    with notebook.kernel_busy():
        paints = scatter.number("paints")
        notebook.until(lambda: scatter.number("paints") > paints + 30)
    notebook.tab("Guided")
    notebook.plot("lines")
    notebook.rest()  # a hidden tour draws nothing
    assert notebook.get("tour.playing")

    notebook.tab("Tour")
    notebook.python(
        "tour.through([[[1, 0, 0, 0, 0, 0], [0, 1, 0, 0, 0, 0]]], scaling=None); tour.model"
    )
    notebook.rest()
    box, reach = scatter.canvas.bounding_box(), 0.42 * (440 - 39)
    x, y = box["x"] + (54 + box["width"] - 8) / 2, box["y"] + (4 + 440 - 35) / 2
    notebook.drag([(x + reach, y), (x + 0.5 * reach, y - 0.3 * reach)])
    notebook.expect("tour.basis[:, 0].round(1).tolist()", [0.5, 0.3])
    value = notebook.get("ip.index_value(tour.index, tour.projection)")
    notebook.expect_text(".ipp-panel", f" in this view: {value:.4g}")
    assert not notebook.find(".ipp-under-cursor").count()

    notebook.python("tour.slice_share = 0.1; tour.settled()")
    notebook.rest()
    left, top = np.abs(notebook.get("tour.projection.tolist()")).max(axis=0) * 1.03
    scatter.lasso(-left, left, -top, top)
    notebook.until(lambda: 95 <= notebook.get("len(app.data.selection)") <= 105)
    notebook.unfold()
    with notebook.page.expect_download() as download:
        notebook.press("Save GIF")
    assert download.value.path().read_bytes().startswith(b"GIF8")
