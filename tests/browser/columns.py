"""`Columns` on a page, addressed by its axes' names."""

import json


class Axes:
    def __init__(self, owner, nth=0):
        self.owner, self.root = owner, owner.find(".ipp-columns").nth(nth)
        self.canvas = self.root.locator(".ipp-overlay")
        self.settle()

    def settle(self):
        """Until it is drawn, and a tab that is still filling in above it no longer moves it."""

        def is_still():
            self.canvas.scroll_into_view_if_needed()
            before = self.canvas.bounding_box(), self.root.get_attribute("data-axes")
            self.owner.page.wait_for_timeout(300)
            after = self.canvas.bounding_box(), self.root.get_attribute("data-axes")
            return before == after and self.root.get_attribute("data-whole") == "true"

        self.owner.until(is_still)

    def _placed(self):
        return {name: rest for name, *rest in json.loads(self.root.get_attribute("data-axes"))}

    @property
    def names(self):
        return list(self._placed())

    def pixel(self, name, height):
        """`height` is 0 at the axis's foot and 1 at its head."""
        (x, foot, head), box = self._placed()[name], self.canvas.bounding_box()
        return box["x"] + x, box["y"] + foot + height * (head - foot)

    def drag(self, name, start, end, release=True):
        self.settle()
        self.owner.drag([self.pixel(name, start), self.pixel(name, end)], release=release)

    def handle(self, name):
        return self.root.get_by_role("button", name=name, exact=True)
