import numpy as np

from tests.checks import degrees_between


def test_randus_planes_and_a_line_up(lab):
    cell = 'import ipypursuit as ip\napp = ip.explore(ip.datasets.make_randu(), tab="context")\napp'
    notebook = lab([cell], height=1500)
    notebook.choose("Context", "a uniform sample")
    notebook.unfold()
    notebook.look_for("spectral")
    notebook.press("Search")
    notebook.expect("[app.context.model.index, app.context.model.random_state]", ["spectral", 1])
    assert (
        degrees_between(notebook.get("app.context.model.components_[0].tolist()"), [9, -6, 1]) < 2
    )
    scatter = notebook.plot("scatter")

    def stripes():
        image = scatter.image()
        inked = (image[..., 2] > image[..., 0] + 60).any(axis=0)
        return np.count_nonzero(np.diff(inked.astype(int)) > 0)

    notebook.until(lambda: 12 <= stripes() <= 15)
    notebook.press("Line-up")
    notebook.find(".ipp-lineup button").first.wait_for()
    notebook.press(f"View {notebook.get('app.context.reality.lineup.answer') + 1}")
    notebook.page.get_by_text("Right. A guess").wait_for()
    notebook.screenshot("context-randu")
    notebook.press("Is it real?")
    # A stopped test gives an answer from the searches that are done, and needs two of them.
    bar = notebook.find(".ipp-busy").filter(has_text="Searching null data").locator("progress")
    notebook.until(lambda: bar.evaluate("bar => bar.value") >= 0.03)
    notebook.press("Stop")
    notebook.page.get_by_text("searches of uniform samples").wait_for()


def test_a_group_of_oils_shows_across_the_gallery(lab):
    cell = 'import ipypursuit as ip\napp = ip.explore(ip.datasets.load_olive(), color="area", tab="context")\napp'
    notebook = lab([cell], height=1400)
    first, second = notebook.plot("scatter"), notebook.plot("scatter", 1)
    notebook.screenshot("context-olive")
    Y = np.array(notebook.get("app.context.model.transform(app.data.X).tolist()"))
    ranked = np.sort(Y[:, 0])
    cut = 40 + np.diff(ranked[40:200]).argmax()
    first.lasso(
        ranked[0] - 0.1, ranked[cut : cut + 2].mean(), Y[:, 1].min() - 0.1, Y[:, 1].max() + 0.1
    )
    notebook.expect("app.data.selection.tolist()", np.flatnonzero(Y[:, 0] <= ranked[cut]).tolist())
    second.expect_selected(cut + 1)
    notebook.press("Set these rows aside and search again")
    notebook.unfold()
    notebook.choose("Dimensions", "3")
    notebook.expect("app.context.model.components_.shape", (3, 8))
    notebook.until(lambda: first.number("rows") == 571 - cut)
    notebook.press("Open in Tour")
    notebook.expect("app.tab", "tour")
