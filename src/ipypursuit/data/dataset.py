"""The table that views share, and the one place that holds its selection, colour and tags."""

import weakref
from collections.abc import Hashable, Sequence
from os import PathLike
from typing import Any

import numpy as np
import pandas as pd
import traitlets

from ipypursuit.data.coloring import Coloring, color_by
from ipypursuit.data.measurements import Measurements, extract
from ipypursuit.data.positions import as_positions, in_table_order
from ipypursuit.data.sources import open_table
from ipypursuit.data.tag_book import TagBook
from ipypursuit.data.tagging import Tagging
from ipypursuit.data.wording import counted, listed, no_such_column, notify, shown_in_panel
from ipypursuit.runtime.arrays import Booleans, Floats, Integers

BY_TAGS = "(tags)"
_SHARED_TRAITS = ("selection", "color", "hover", "_tags_version")


class _ArrayTrait(traitlets.Any):
    """Announces a change only when there is one; traitlets cannot compare arrays."""

    def set(self, owner: Any, value: Any) -> None:
        old, new = getattr(owner, self.name), self._validate(owner, value)
        comparable = type(old) is type(new) and not isinstance(new, pd.Series)
        if old is new or (comparable and np.array_equal(old, new)):
            return
        owner._trait_values[self.name] = new
        owner._notify_trait(self.name, old, new)


class Dataset(Tagging, traitlets.HasTraits):
    """A table's measurements, with the selection, colour and tags that all its views share.

    Parameters
    ----------
    source : a NumPy array, a pandas, polars or Arrow table, or a file's path. It is never changed.
    columns : the measurements. By default, every numeric column that has no other use here.
    row_labels : a column's name, or a label for each row. By default, the table's index.
    color : a column's name, a value for each row, or "tags".
    missing : "drop" sets aside rows with missing or infinite measurements, "median" fills them in,
        and "error" refuses them.
    tags_file : where tags are saved at each change, and loaded from if it exists.
    transpose : for a table whose samples are its columns.
    **read_options : for a file, sep, decimal, thousands, encoding, header, skip_rows and sheet each
        override a guess.

    Attributes
    ----------
    X, columns : the float64 measurements in use, and their names.
    positions : for each row of X, its position in the user's table.
    selection : sorted positions in the user's table. Set it to positions or to a Boolean mask.
    hover : the position of the row under the pointer, or None.
    notices : sentences on what was set aside, filled in or guessed.
    """

    selection: Any = _ArrayTrait()
    color: Any = _ArrayTrait(allow_none=True)
    hover = traitlets.CInt(None, allow_none=True)

    _tags_version = traitlets.Int(0)

    X: Floats
    positions: Integers
    columns: list[Hashable]

    def __init__(
        self,
        source: Any,
        *,
        columns: Sequence[Hashable] | None = None,
        row_labels: Any = None,
        color: Any = None,
        missing: str = "drop",
        tags_file: str | PathLike[str] | None = None,
        transpose: bool = False,
        **read_options: Any,
    ) -> None:
        super().__init__()
        self._root = self
        self._subsets: weakref.WeakSet[Dataset] = weakref.WeakSet()
        self._table = table = open_table(source, transpose, read_options)
        self._source, self._book = source, TagBook()
        self._options = {"columns": columns, "row_labels": row_labels, "missing": missing}
        self._options |= {"transpose": transpose, **read_options}
        self._options["color"] = color if _is_name(color) else None
        self._colored: tuple[Any, Coloring] = (None, Coloring())
        reserved = [
            table.find(name)
            for name in (row_labels, color)
            if _is_name(name) and not self._means_tags(name)
        ]
        self.row_labels = self._read_labels(row_labels)
        if _is_name(columns):
            columns = [columns]
        chosen = None if columns is None else list(dict.fromkeys(map(table.find, columns)))
        self._use(extract(table.frame, chosen, reserved, missing, self.row_labels))
        settled = tuple(f"Column {listed([name])} looks like an ID" for name in self._other_columns)
        self.notices[:0] = [notice for notice in table.notices if not notice.startswith(settled)]
        self.selection = []
        self.color = color
        self.tags_file = tags_file
        for notice in self.notices:
            notify(notice)

    def _use(self, data: Measurements) -> None:
        data.X.flags.writeable = data.positions.flags.writeable = False
        self.X, self.positions = data.X, data.positions
        self.columns, self.notices = data.columns, data.notices

    def _read_labels(self, given: Any) -> pd.Index:
        frame = self._table.frame
        if given is None:
            return frame.index
        if _is_name(given):
            return pd.Index(frame[self._table.find(given)])
        if len(given) != len(frame):
            raise ValueError(
                f"row_labels has {len(given):,} entries for {counted(len(frame), 'row')}. "
                "Give one for each row, or a column's name."
            )
        return pd.Index(
            in_table_order(given, frame.index) if isinstance(given, pd.Series) else given
        )

    def _positions_of(self, rows: Any) -> Integers:
        return as_positions(rows, self._table.frame.index, self.positions)

    def _means_tags(self, name: Any) -> bool:
        return isinstance(name, str) and name in ("tags", BY_TAGS) and name not in self._table.frame

    @property
    def _is_colored_by_tags(self) -> bool:
        return self._means_tags(self.color)

    def _column(self, given: Any, name: str = "colour") -> pd.Series:
        """A value for each row of the table, from a column's name or from the values."""
        frame = self._table.frame
        if self._means_tags(given):
            texts = self._tag_texts()
            return pd.Series(np.where(texts == "", None, texts), index=frame.index, name=BY_TAGS)
        if _is_name(given):
            return frame[self._table.find(given)]
        if np.ndim(given) != 1 or len(given) not in (len(frame), len(self.X)):
            raise ValueError(
                f"The {name} has shape {np.shape(given)}. Give a column's name, or one value for "
                f"each of the {len(frame):,} rows."
            )
        if isinstance(given, pd.Series):
            given = in_table_order(given, frame.index)
        values = pd.Series(given, name=getattr(given, "name", None) or name).reset_index(drop=True)
        if len(values) < len(frame):
            values = values.set_axis(self.positions).reindex(range(len(frame)))
        return values.set_axis(frame.index)

    @traitlets.validate("selection")
    def _read_selection(self, proposal: Any) -> Integers:
        return self._positions_of(proposal.value)

    @traitlets.validate("color")
    def _read_color(self, proposal: Any) -> Any:
        given = proposal.value
        if given is None or given is self._root.color:
            return given
        if any(given is part.color for part in self._root._subsets):
            return given
        values = self._column(given)
        return values.name if _is_name(given) else values

    @traitlets.validate("hover")
    def _read_hover(self, proposal: Any) -> int | None:
        return None if proposal.value is None else int(self._positions_of(proposal.value)[0])

    @traitlets.observe(*_SHARED_TRAITS)
    def _share(self, change: Any) -> None:
        for other in [self._root] if self is not self._root else list(self._subsets):
            setattr(other, change.name, getattr(self, change.name))

    @property
    def selected(self) -> Any:
        """The selected rows, in the type that came in."""
        return self._table.take(self.selection)

    @property
    def selection_mask(self) -> Booleans:
        """For each row of X, whether it is selected."""
        mask = np.zeros(len(self._table), dtype=bool)
        mask[self.selection] = True
        return mask[self.positions]

    @property
    def _names(self) -> list[str]:
        return [str(name) for name in self.columns]

    @property
    def _other_columns(self) -> list[Hashable]:
        measured = set(self.columns)
        return [name for name in self._table.frame.columns if name not in measured]

    @property
    def _coloring(self) -> Coloring:
        root, color = self._root, self.color
        if color is None:
            return Coloring()
        if self._is_colored_by_tags:
            return color_by(self._column(color), missing="no tag")
        if root._colored[0] is not color:
            root._colored = (color, color_by(self._column(color)))
        return root._colored[1]

    def _row_colors(self) -> Any:
        """For each row of X, its colour as the views draw it, dimmed if others are selected."""
        coloring, selected = self._coloring, self.selection_mask
        codes = (
            np.zeros(len(self.X), int) if coloring.codes is None else coloring.codes[self.positions]
        )
        return np.where(selected | ~selected.any(), np.array(coloring.palette)[codes], "#d9d9d9")

    def _measurement(self, name: Any) -> int:
        if str(name) not in self._names:
            raise ValueError(no_such_column(name, self._names))
        return self._names.index(str(name))

    def _remade(self, changes: dict[str, Any]) -> "Dataset":
        """The same table under other options, with its tags, selection and colour if its rows stay."""
        is_turned = "transpose" in changes
        if is_turned and self._book.notes and self.tags_file is None:
            raise ValueError(
                "Transposing makes other rows, and the tags are not saved. Save or remove them first."
            )
        # The snapshot, not the source: a file that was edited since would move the rows under their tags.
        source = self._source if is_turned else self._table
        other = as_dataset(source, **(self._options | changes))
        other._source = self._source
        if not is_turned:
            other._book, other.selection, other.color = self._book, self.selection, self.color
        return other

    def subset(self, rows: Any) -> "Dataset":
        """A Dataset of those rows that shares its selection, colour and tags with this one."""
        kept = np.isin(self.positions, self._positions_of(rows))
        if not kept.any():
            raise ValueError("The subset has no rows that are in use. Give at least one.")
        part = Dataset.__new__(Dataset)
        traitlets.HasTraits.__init__(part)
        part._root, part._table, part.row_labels = self._root, self._table, self.row_labels
        part._book = self._book
        part._use(Measurements(self.X[kept], self.columns, self.positions[kept], []))
        for name in _SHARED_TRAITS:
            setattr(part, name, getattr(self, name))
        self._root._subsets.add(part)
        return part

    def __repr__(self) -> str:
        n, p = self.X.shape
        summary = f"Dataset of {counted(n, 'row')} × {counted(p, 'measurement')}"
        return "\n".join([f"{summary}, {len(self.selection):,} selected", *self.notices])


def _is_name(value: Any) -> bool:
    return value is not None and pd.api.types.is_scalar(value)


def as_dataset(source: Any, **options: Any) -> Dataset:
    """For callers that show the notices themselves, and so need no warnings."""
    if isinstance(source, Dataset):
        color = options.pop("color", None)
        if options:
            raise TypeError(
                f"A Dataset has its {', '.join(options)} already. Pass them to Dataset() instead."
            )
        if color is not None:
            source.color = color
        return source
    with shown_in_panel():
        return Dataset(source, **options)
