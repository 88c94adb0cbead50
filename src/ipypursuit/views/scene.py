"""What a display shows at one moment, as plain data that can draw itself without a browser."""

import textwrap
from collections.abc import Iterable
from dataclasses import dataclass
from typing import TYPE_CHECKING, ClassVar

import numpy as np
from numpy.typing import NDArray

from ipypursuit.data.coloring import Coloring, row_colors
from ipypursuit.data.dataset import Dataset
from ipypursuit.data.wording import shorten
from ipypursuit.runtime.arrays import Booleans, Integers, spread_evenly
from ipypursuit.views.legend import coloring_among

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.axis import Axis

MOST_VECTOR_MARKS = 20_000


def one_line(words: str, most: int = 80) -> str:
    """Many lines, or a very long one, would leave a figure no room for its axes."""
    return shorten(" ".join(words.split()), most)


def name_ticks(axis: "Axis", places: Iterable[float], names: Iterable[str]) -> None:
    """Given the names too, `set_ticks` swaps the process's warning filters, which no thread may."""
    from matplotlib.ticker import FixedFormatter

    axis.set_ticks(list(places))
    axis.set_major_formatter(FixedFormatter(list(names)))


@dataclass(frozen=True)
class Marks:
    """How the rows of a display look.

    Attributes
    ----------
    colors : array of str, of shape (rows,)
        Each row's colour, which is dimmed if others are selected.
    is_selected : array of bool, of shape (rows,)
    coloring : Coloring
        The palette and legend.

    Examples
    --------
    >>> import ipypursuit as ip
    >>> data = ip.Dataset(ip.datasets.load_wine(), color="cultivar")
    >>> len(set(ip.extend.Marks.of(data, data.positions).colors))
    3
    """

    colors: NDArray[np.str_]
    is_selected: Booleans
    coloring: Coloring

    @classmethod
    def of(cls, data: Dataset, positions: Integers) -> "Marks":
        """For the rows at those positions of the table, as they now are."""
        is_selected, subset = np.isin(positions, data.selection), data.subset_rows
        coloring = (
            data.coloring if subset is None else coloring_among(data, np.union1d(subset, positions))
        )
        is_bright = is_selected | (not is_selected.any())
        return cls(row_colors(coloring, positions, is_bright), is_selected, coloring)

    def drawing_order(self, most: int) -> Integers:
        """At most that many rows, shuffled so that no group hides another, with the selected last."""
        order = np.random.default_rng(0).permutation(len(self.colors))
        order = order[np.argsort(self.is_selected[order], kind="stable")]
        return order[spread_evenly(len(order), most)]


@dataclass(frozen=True, kw_only=True)
class Scene:
    """The base of what displays give to figures and pages. A subclass adds its data and `draw`.

    Attributes
    ----------
    title, x_label, y_label, caption : str
    frame_bulk : bool
        Whether a few far rows may be left beyond the frame.
    marks : Marks or None
        The look of the rows, for a scene that has rows. It gives the figure its legend.

    Examples
    --------
    >>> import ipypursuit as ip
    >>> from matplotlib.figure import Figure
    >>> scatter, axes = ip.Scatter(ip.datasets.load_wine()), Figure().subplots()
    >>> scatter.scene().draw(axes)
    >>> axes.get_xlabel()
    'alcohol'
    >>> scatter.close()
    """

    is_wide: ClassVar[bool] = False  # if so, it gets a row of a figure to itself

    title: str = ""
    x_label: str = ""
    y_label: str = ""
    caption: str = ""
    frame_bulk: bool = False
    marks: Marks | None = None

    def draw(self, axes: "Axes", *, is_draft: bool = False) -> None:
        """Draw on Matplotlib axes. This gives them their labels; a draft may thin the rows."""
        for axis, label in ((axes.xaxis, self.x_label), (axes.yaxis, self.y_label)):
            axis.set_label_text(one_line(label), fontsize=9 if len(label) < 36 else 6.5)
        texts = filter(None, (self.title, self.caption))
        lines = [
            textwrap.fill(one_line(words, 300), 110 if self.is_wide else 52) for words in texts
        ]
        axes.set_title("\n".join(lines), fontsize=9, loc="left")
        axes.spines[["top", "right"]].set_visible(False)
        axes.tick_params(labelsize=8)


class Pictured:
    """A widget that gives a scene."""

    def scene(self) -> Scene | None:
        """What is on the screen, or None while there is nothing."""
        raise NotImplementedError
