import csv

import ipypursuit as ip
from tests.browser.lab import Page


def test_a_page_of_a_subset_without_labels_still_selects_and_downloads(browser, wine, tmp_path):
    data = ip.Dataset(wine.set_axis([f"cask {k}" for k in range(178)]), color="cultivar")
    data.tag("odd", [60, 170], note="corked")
    app = ip.Explorer(data.subset(range(50, 100)), tab="outliers")
    app.to_html(tmp_path / "page.html", labels=False, notes=False, other_columns=["cultivar"])
    app.close()
    with browser.new_context(offline=True, viewport={"width": 1200, "height": 800}) as context:
        page = Page(context.new_page())
        page.page.goto((tmp_path / "page.html").as_uri())
        scatter = page.plot("scatter")
        assert page.find(".ipp-level").all_inner_texts() == ["class_0", "class_1"]
        page.find(".ipp-level").last.click()
        scatter.expect_selected(41)
        page.screenshot("subset-page", "body")
        with page.page.expect_download() as download:
            page.press("Download selection")
        with download.value.path().open(encoding="utf-8-sig") as file:
            header, *rows = csv.reader(file)
        assert header == ["position", "row", "cultivar", "tags"]
        assert rows == [[str(k), str(k), "class_1", "odd" * (k == 60)] for k in range(59, 100)]
        assert "cask" not in page.page.text_content("body")
        assert page.errors == []
