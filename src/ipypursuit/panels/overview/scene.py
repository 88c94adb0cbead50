"""What the Overview draws: one large view, and a card for each."""

import ipywidgets as widgets

from ipypursuit.data.dataset import Dataset
from ipypursuit.panels.common import layout
from ipypursuit.panels.overview.compute import OverviewResult
from ipypursuit.panels.overview.pictures import Picture
from ipypursuit.views import text
from ipypursuit.views.board import Card, Stage
from ipypursuit.views.display import FITTED

_FEW_ROWS, _ROWS_FOR_A_COLUMN = 100, 10


class Board:
    def __init__(self, data: Dataset, actions: widgets.DOMWidget) -> None:
        self.stage, self.cards, self.nothing = Stage(data, height=400), list[Card](), text.Text()
        self.stage.add_class(FITTED)
        self.pictures: list[Picture] = []
        self._grid = layout.grid([], least_width=170, most_columns=2, widens=False).add_class(
            "ipp-cards"
        )
        self.widgets = [
            self.nothing,
            layout.row((layout.column(self.stage, actions), 440), (self._grid, 350)),
        ]
        layout.show(self.nothing, False)

    def show_cards(self, pictures: list[Picture]) -> None:
        """Cards that are there already are left alone."""
        spare, self.cards = self.cards[len(pictures) :], self.cards[: len(pictures)]
        self.cards += [Card(self.stage, place) for place in range(len(self.cards), len(pictures))]
        for place, (card, picture) in enumerate(zip(self.cards, pictures, strict=True)):
            if self.pictures[place : place + 1] != [picture]:
                with card.hold_sync():
                    card.present(picture.cloud)
                    card.title, card.hint, card.verdict = (
                        picture.heading,
                        picture.sentence,
                        picture.verdict,
                    )
                    card.frame_bulk = picture.frames_bulk
                    card.x_label, card.y_label = picture.axis_names
        self.pictures, self._grid.children = pictures, self.cards
        layout.close_all(spare)

    def enlarge(self, picture: Picture, place: int) -> None:
        stage = self.stage
        with stage.hold_sync():
            stage.present(picture.cloud)
            stage.title, stage.hint, stage.shown = picture.sentence, picture.verdict, place
            stage.frame_bulk = picture.frames_bulk
            stage.x_label, stage.y_label = picture.axis_names

    def say_if_nothing_holds(self, result: OverviewResult) -> None:
        model = result.model
        if model is None or any(view.holds for view in result.views):
            layout.show(self.nothing, False)
            return
        advice = _advice(model.n_independent_rows_, *result.table.X.shape)
        self.nothing.show(text.problem(f"Nothing was found that holds on unseen rows. {advice}"))
        layout.show(self.nothing, True)


def _advice(n_independent: int, n: int, p: int) -> str:
    if n_independent < _FEW_ROWS:
        rows = f"{n:,} rows" if n_independent == n else f"{n_independent:,} distinct rows"
        first = f"With {rows} there is little to test on, so add rows if you can."
    elif n_independent < _ROWS_FOR_A_COLUMN * p:
        first = f"A faint pattern is lost among {p:,} columns, so choose fewer."
    else:
        first = "As far as the search can tell, the rows form one plain cloud."
    return f"{first} You can also try another way to prepare the columns, or colour the rows by classes that you know."
