"""The Overview's trail, and what can be done with the large view."""

from collections.abc import Callable
from functools import partial

import numpy as np

from ipypursuit.data.measurements import Measurements
from ipypursuit.data.wording import counted
from ipypursuit.panels.common import layout
from ipypursuit.panels.common.binding import bind
from ipypursuit.panels.overview.agreement import Agreement
from ipypursuit.panels.overview.compute import on_trail
from ipypursuit.panels.overview.pictures import Picture
from ipypursuit.panels.overview.settings import INSIDE, OverviewSettings
from ipypursuit.views import text
from ipypursuit.views.controls import Groups
from ipypursuit.views.disclosure import QUOTING


class Trail:
    def __init__(self, settings: OverviewSettings) -> None:
        self._settings, self._steps = settings, layout.controls().add_class("ipp-trail")
        self._prepares = layout.switch(
            "Prepare the columns for this tab", "As prepare='auto' would"
        )
        bind(settings, "prepares", self._prepares)
        self.widget = layout.controls(self._steps, self._prepares)

    def follow(self, table: Measurements) -> None:
        trail, old = self._settings.trail, self._steps.children
        names = [f"All {counted(len(table.X), 'row')}"] * bool(trail)
        for k, (verb, _) in enumerate(trail):
            before, after = (
                int(on_trail(table.positions, trail[:end]).sum()) for end in (k, k + 1)
            )
            names.append(f"Inside {after:,}" if verb == INSIDE else f"Without {before - after:,}")
        buttons = [
            layout.action(
                name, partial(setattr, self._settings, "trail", trail[:k]), "Go back to here"
            )
            for k, name in enumerate(names)
        ]
        for button in buttons[-1:]:
            button.disabled = True
        self._steps.children = buttons
        layout.close_all(old)
        layout.show(self._steps, bool(trail))
        layout.show(self._prepares, not table.is_prepared)


class Actions:
    """`run` is given an action's name, and a group's number if it is about one."""

    def __init__(self, run: Callable[..., None]) -> None:
        self.groups, self._agreement = Groups(), text.Text().add_class(QUOTING)
        self.groups.on_msg(lambda _, request, __: run(request["action"], request["group"]))
        self._buttons = {
            name: layout.action(label, partial(run, name), tooltip)
            for name, label, tooltip in (
                ("inside", "Look inside", "Survey the selected rows alone"),
                ("without", "Without these", "Survey all but the selected rows"),
                ("color", "Colour by these groups", ""),
                ("flagged", "Select them", "Select the far rows"),
                ("deeper", "", "Go on from this view"),
                ("unpin", "Unpin", ""),
                ("agreed", "", ""),
            )
        }
        *buttons, agreed = self._buttons.values()
        self._offer = layout.controls(self._agreement, agreed)
        self.widget = layout.column(self.groups, self._offer, layout.controls(*buttons))
        layout.show(self.widget, False)

    def follow(self, picture: Picture, agreement: Agreement | None, deeper: str) -> None:
        view = picture.view
        groups = view.groups if view and view.kind == "groups" else None
        self.groups.sizes = [] if groups is None else np.bincount(groups[groups >= 0]).tolist()
        self._buttons["deeper"].description = f"Open in {deeper.capitalize()}"
        shown = {
            "color": groups is not None,
            "flagged": bool(view and view.kind == "outliers"),
            "deeper": bool(deeper),
            "unpin": view is None,
        }
        for name, is_shown in shown.items():
            layout.show(self._buttons[name], is_shown)
        layout.show(self._offer, agreement is not None)
        if agreement is not None:
            self._agreement.show(text.sentence(agreement.sentence))
            self._buttons["agreed"].description = f"Colour by {str(agreement.column)[:20]}"
        layout.show(self.widget, True)

    def follow_selection(self, has_selection: bool) -> None:
        for name in ("inside", "without"):
            self._buttons[name].disabled = not has_selection
