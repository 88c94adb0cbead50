import numpy as np

import ipypursuit as ip
from tests.browser.lab import Page

OLIVE = """import numpy as np, ipypursuit as ip
olive = ip.datasets.load_olive()
app = ip.discover(olive.drop(columns=["region", "area"]))
app"""


def test_only_a_pointer_that_was_moved_there_holds_the_large_view_and_only_until_it_leaves(lab):
    notebook = lab([OLIVE], height=1200)
    notebook.find(".ipp-card").filter(has_text="plain PCA").wait_for()
    stage, mouse = notebook.plot("stage"), notebook.page.mouse
    stage.canvas.dispatch_event("pointerenter")  # as when the page scrolls under it
    notebook.python("app.overview.random_state = 1")
    assert notebook.get("app.overview.view.kind") == "groups"

    stage.hover(0, 0)
    notebook.expect("app.overview.scatter.is_pointed_at", True)
    notebook.python("app.overview.random_state = 2")
    assert notebook.get("app.overview.view.kind") == "spread"
    mouse.move(0, 0)
    notebook.expect_text(".ipp-stage", "holds on rows that the search did not see")


def test_tag_a_found_group_look_inside_it_and_read_its_rows(lab, browser, tmp_path):
    notebook = lab([OLIVE], height=1200)
    notebook.find(".ipp-card").filter(has_text="plain PCA").wait_for()
    stage = notebook.plot("stage")
    notebook.expect_text(".ipp-stage", "holds on rows that the search did not see")
    notebook.press("Tag group 1")
    notebook.until(lambda: notebook.find(".ipp-chip").count())
    rows = notebook.get("app.data.tagged('group 1').tolist()")
    purity = ip.datasets.load_olive()["region"][rows].value_counts(normalize=True).max()
    assert len(rows) > 150
    assert purity > 0.98
    notebook.screenshot("overview-olive")

    notebook.press(f"Group 1 · {len(rows)}")
    notebook.plot("card", 2).expect_selected(len(rows))
    notebook.press("Look inside")
    notebook.until(lambda: stage.number("rows") == len(rows))
    assert notebook.get("app.overview.positions.tolist()") == rows
    notebook.screenshot("overview-inside")
    notebook.press("All 572 rows")
    notebook.until(lambda: notebook.find(".ipp-card").count() == 6 and stage.number("rows") == 572)

    notebook.rest()
    paints, card = stage.number("paints"), notebook.plot("card", 5)
    with notebook.clock_held():
        card.click(0, 0)
        notebook.expect("app.overview.view.kind", "spread")
        notebook.until(lambda: stage.number("paints") > paints + 30)  # it turns, and does not jump
    notebook.rest()
    card.lasso(0, 3, -1, 1)
    x, y = np.array(notebook.get("app.overview.view.transform(app.data.X).T.tolist()"))
    notebook.until(
        lambda: abs(stage.number("selected") - ((x > 0) & (x < 3) & (abs(y) < 1)).sum()) < 12
    )

    notebook.press("Open in Scales")
    notebook.page.get_by_label("Near pairs").check()
    notebook.expect_text(".ipp-scatter", "Near pairs against all pairs")
    notebook.screenshot("scales-near-pairs")
    notebook.press("Pin…")
    notebook.page.keyboard.type("<b>regions</b>\n")
    notebook.tab("Overview")
    notebook.find(".ipp-card").filter(has_text="<b>regions</b>").wait_for()

    notebook.python(f"app.overview.to_html({str(tmp_path / 'page.html')!r})")
    with browser.new_context(offline=True, viewport={"width": 1200, "height": 1100}) as context:
        page = Page(context.new_page())
        page.page.goto((tmp_path / "page.html").as_uri())
        before = page.plot("stage").image()
        page.find(".ipp-card").last.get_by_label("Show it large").click()
        page.until(lambda: page.text(".ipp-stage .ipp-title") == "<b>regions</b>")
        page.until(lambda: not np.array_equal(page.plot("stage").image(), before))
        page.screenshot("overview-page", "body")
        assert page.errors == []


def test_noise_shows_that_nothing_was_found_and_the_start_page_discovers(lab):
    noise = "import numpy as np, ipypursuit as ip\nip.discover(np.random.default_rng(0).normal(size=(200, 30)))"
    notebook = lab([noise, "app = ip.discover()\napp"], height=1700, dark=True)
    notebook.expect_text(".ipp-problem", "Nothing was found")
    titles = notebook.find(".ipp-card .ipp-title")
    notebook.until(lambda: titles.all_inner_texts() == ["Spread · plain PCA"])
    notebook.screenshot("overview-noise")
    notebook.press("coffee")
    notebook.press("Colour by origin")
    notebook.find(".ipp-card").filter(has_text="Classes · holds").wait_for()
    notebook.expect("[app.data.prepare, app.overview.view.kind]", ["auto", "groups"])
    origins = sorted(ip.datasets.load_coffee()["origin"].unique())
    notebook.until(lambda: notebook.find(".ipp-level").all_inner_texts() == origins)
