"""`python -m scripts.case_pictures [page ...]` remakes the pictures of the tutorial and the cases.

It runs each page's own cells in JupyterLab, and does by mouse what the page tells its reader to do.
"""

import shutil
import sys

from benchmarks.session import jupyterlab
from scripts.pictures import save, spanning
from tests.pages import CASE_FILES, CASES, DOCS, examples

BOARD = ".ipp-stage", ".ipp-cards"


class Reader:
    def __init__(self, notebook, cells):
        self.notebook, self.cells, self.page = notebook, cells, notebook.page

    def run(self, words):
        """Runs the first cell that has these words."""
        index = next(k for k, cell in enumerate(self.cells) if words in cell)
        self.page.evaluate(
            f"window.jupyterapp.shell.currentWidget.content.activeCellIndex = {index}"
        )
        self.notebook.command("notebook:run-cell")
        self.settle()

    def settle(self):
        self.page.wait_for_timeout(1500)
        self.notebook.python("getattr(app, app.tab).jobs.settle()")
        self.page.wait_for_timeout(1500)

    def click_card(self, place):
        place %= self.notebook.find(".ipp-card").count()
        self.notebook.find(".ipp-card .ipp-overlay").nth(place).click()
        self.notebook.expect("app.overview.shown", place)
        self.settle()

    def tag(self, name):
        self.notebook.page.get_by_label("Tag name").locator("visible=true").fill(name)
        self.notebook.press("Tag")
        self.notebook.find(".ipp-chip").filter(has_text=name).wait_for()

    def picture(self, name, *parts, keep_pointer=False):
        if not keep_pointer:
            self.page.mouse.move(0, 0)
        self.settle()
        save(spanning(self.notebook, parts), name)


def tutorial(reader, notebook):
    reader.run("ip.discover(acids)")
    reader.picture("tutorial-cards", *BOARD)
    reader.click_card(-1)
    reader.click_card(0)
    notebook.plot("stage").lasso(-1.25, -0.4, 0, 2)
    notebook.expect("abs(len(app.data.selection) - 100) < 6", True)
    notebook.press("Group 2 · 100")
    reader.run("group_rows")
    reader.picture("tutorial-columns", ".ipp-own-columns")
    reader.run("ip.discover(noise)")
    reader.page.get_by_text("Nothing was found that holds").wait_for()
    reader.page.get_by_label("Tag name").first.scroll_into_view_if_needed()
    reader.tag("Sardinian")
    reader.run("export_tags")
    assert (notebook.path.parent / "olive.html").exists()


def spectra(reader, notebook):
    reader.run("ip.discover")
    notebook.press("Choose columns…")
    for label, value in (("From", "950"), ("To", "1550")):
        reader.page.get_by_label(label, exact=True).fill(value)
        reader.page.keyboard.press("Tab")
    reader.picture("case-spectra-bands", ".ipp-chooser")
    notebook.press("Apply")
    notebook.expect("len(app.data.columns)", 446)
    notebook.choose("Prepare", "derivative (spectra)")
    reader.picture("case-spectra-path", *BOARD)
    notebook.plot("stage").lasso(-1.3, -0.6, -1.95, -1.5)
    notebook.expect("len(app.data.selection)", 12)


def production_faults(reader, notebook):
    reader.run("ip.discover")
    notebook.press("Count -999 as missing")
    reader.picture("case-motors-cards", *BOARD)
    notebook.plot("stage").lasso(-5.3, -1.7, -1.8, 3)
    notebook.expect("len(app.data.selection)", 71)
    reader.run("ip.Scatter")
    reader.picture("case-motors-pair", ".ipp-scatter .ipp-overlay:not(.ipp-explorer *)")
    reader.tag("drags")
    notebook.press("Clear")
    notebook.tab("Outliers")
    notebook.press("Hide tagged and search again")
    reader.picture("case-motors-outliers", ".ipp-panel .ipp-row", ".ipp-map")
    notebook.find(".ipp-suspects tbody tr").first.click()
    reader.page.keyboard.press("a")
    notebook.expect("len(app.data.tagged('outlier'))", 1)


def embeddings(reader, notebook):
    reader.run("ip.discover")
    reader.click_card(1)
    island = "app.overview.view.transform(app.data.X)[app.overview.group_rows(2)].tolist()"
    notebook.plot("stage").hover(*min(notebook.get(island)))  # its leftmost text
    reader.picture("case-embeddings-islands", *BOARD, keep_pointer=True)
    notebook.press("Group 2 · 91")
    for words in ("views = ", "CountVectorizer", "ip.Survey", "TSNE", ".pin("):
        reader.run(words)
    notebook.press("Clear")
    notebook.choose("Colour by", "(tags)")
    reader.settle()
    reader.click_card(-1)
    reader.picture("case-embeddings-tsne", *BOARD, ".ipp-bar")


PAGES = {
    DOCS / "tutorial.md": tutorial,
    CASES / "spectra.md": spectra,
    CASES / "production-faults.md": production_faults,
    CASES / "embeddings.md": embeddings,
}


def main(names):
    with jupyterlab() as open_notebook:
        for page, follow in PAGES.items():
            if names and page.stem not in names:
                continue
            cells = [code.strip() for code, _ in examples(page)]
            with open_notebook(cells, width=1140, height=2400) as notebook:
                for path in CASE_FILES:
                    shutil.copy(path, notebook.path.parent)
                follow(Reader(notebook, cells), notebook)


if __name__ == "__main__":
    main(sys.argv[1:])
