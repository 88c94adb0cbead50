"""What running a cell again frees, and what it must not."""

SETUP = """import threading, weakref, ipypursuit as ip, ipywidgets as widgets
wine, made = ip.datasets.load_wine(), []
shared = ip.Dataset(wine)
def noted(widget):
    made.append((weakref.ref(widget), weakref.ref(widget.data)))
    return widget
def alive(which=0):
    return [refs[which]() is not None for refs in made]
def is_idle():
    return not any("ipypursuit" in thread.name for thread in threading.enumerate())
def census():
    for refs in made:
        if hasattr(app := refs[0](), "guided"):
            _ = app.guided.suggested_q
    return len(widgets.widgets.widget._instances)"""


def run(notebook, cell):
    choose(notebook, cell)
    notebook.command("notebook:run-cell")


def choose(notebook, cell):
    content = "window.jupyterapp.shell.currentWidget.content"
    notebook.page.evaluate(f"{content}.activeCellIndex = {cell}")


def assert_quiet(notebook):
    assert notebook.page.locator("[data-mime-type$='jupyter.stderr']").count() == 0


def test_each_run_frees_the_explorer_before_it_even_after_a_reload(lab):
    notebook = lab([SETUP, "app = noted(ip.explore(wine))\napp"])
    notebook.plot("lines")
    census = notebook.get("census()")
    for tab in ("Scales", "Tour", "Directions", "Outliers", "Context", "Overview"):
        notebook.tab(tab)
        notebook.plot("scatter")
    for count in (1, 2, 3):
        if count == 3:
            notebook.reload(".ipp-lines")
        run(notebook, 1)
        notebook.until(lambda count=count: notebook.get("alive(1)") == [False] * count + [True])
        assert notebook.get("alive()") == [False] * count + [True]
        notebook.expect("census()", census)
    notebook.python("app.data.selection = [1, 2]")
    notebook.plot("lines").expect_selected(2)
    assert notebook.get("_ is app")
    assert_quiet(notebook)


def test_lone_panels_and_views_of_a_dataset_that_is_kept_are_freed(lab):
    cells = [
        "noted(ip.ScalesPanel(shared))",
        "noted(ip.Lines(shared))",
        "unseen = noted(ip.Scatter(shared))",
    ]
    notebook = lab([SETUP, *cells])
    for cell in (1, 2, 3):
        run(notebook, cell)
    notebook.until(lambda: notebook.get("alive()") == [False] * 3 + [True] * 3)
    notebook.python("shared.prepare = 'rank'; shared.selection = [4]")
    notebook.plot("lines").expect_selected(1)
    choose(notebook, 2)
    notebook.command("notebook:delete-cell")
    run(notebook, 2)
    notebook.until(lambda: notebook.get("alive()") == [False] * 3 + [True, False, False, True])
    assert_quiet(notebook)


def test_one_that_is_referred_to_or_shown_goes_on_working(lab):
    """A view that nothing holds is replaced with it, and so tells when the collector has been."""
    cell = "noted(ip.Scatter(wine))\napp = noted(ip.explore(wine))\napp"
    notebook = lab([SETUP, cell, "globals().get('again')"])

    def replace(expected):
        notebook.until(lambda: notebook.get("is_idle()"))  # a thread would hold it too
        run(notebook, 1)
        notebook.until(lambda: notebook.get("alive()[::2]") == [False] * len(expected) + [True])
        notebook.until(lambda: notebook.get("alive()[1::2]") == [*expected, True])

    notebook.python("part = app.guided.lines")
    replace([True])
    assert notebook.get("Out[2] is made[1][0]()")
    notebook.python("again = part; del part")
    run(notebook, 2)
    notebook.python("del again")
    replace([True, False])

    # The old explorer is now held only by the output that shows its lines.
    old = notebook.plot("lines", 1)
    notebook.python("made[1][0]().guided.q = 5")
    notebook.until(lambda: "q = 5" in old.root.inner_text())
    old.drag([(5, 0.5), (6, -0.05)])
    notebook.until(lambda: notebook.get("len(made[1][1]().selection)") > 0)
    run(notebook, 2)
    notebook.until(lambda: notebook.get("alive()[1::2]") == [False, False, True])

    # The kernel hears nothing of a pasted cell, whose output shows the same explorer.
    choose(notebook, 1)
    notebook.command("notebook:copy-cell")
    notebook.command("notebook:paste-cell-below")
    replace([False, False, True])
    notebook.python("made[5][1]().selection = [1, 2, 3]")
    notebook.plot("lines", 1).expect_selected(3)
    assert_quiet(notebook)


def test_the_saved_picture_is_renewed_after_a_reload(lab):
    notebook = lab([SETUP, "app = ip.explore(wine)\napp"])
    outputs = "window.jupyterapp.shell.currentWidget.model.toJSON().cells[1].outputs"

    def picture():
        return notebook.page.evaluate(outputs)[-1]["data"].get("image/png")

    notebook.until(picture)
    notebook.reload(".ipp-lines")
    before = picture()
    notebook.python("app.data.selection = [1, 2]")
    notebook.until(
        lambda: "2 selected" in "".join(notebook.page.evaluate(outputs)[-1]["data"]["text/html"])
    )
    assert picture() not in (before, None)
    assert len(notebook.page.evaluate(outputs)) == 2
    assert notebook.find("[class$=stand-in]").count() == 0
    notebook.plot("lines").expect_selected(2)
