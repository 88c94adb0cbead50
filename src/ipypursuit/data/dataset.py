"""The table that views share, and the one place that holds its preparation, selection, colour and tags."""

import copy
import weakref
from collections.abc import Hashable, Iterator
from os import PathLike
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
import traitlets

from ipypursuit.data.coloring import Coloring, color_by
from ipypursuit.data.contrast.result import Contrast
from ipypursuit.data.measurements import ColumnChoice, Measurements, measure
from ipypursuit.data.new_rows import raw_rows
from ipypursuit.data.positions import Rows, as_positions
from ipypursuit.data.prepare.recipe import Recipe
from ipypursuit.data.reading_rows import PerRow, is_name, read_column, read_labels
from ipypursuit.data.sides import sides_of
from ipypursuit.data.sources.funnel import open_table
from ipypursuit.data.table import Native
from ipypursuit.data.tags.tagging import Tagging
from ipypursuit.data.wording import counted, listed, notify, shown_in_panel
from ipypursuit.runtime.arrays import Booleans, Floats, Integers
from ipypursuit.runtime.traits import ArrayTrait, Change, is_same

BY_TAGS = "(tags)"
_SHARED_TRAITS = ("selection", "color", "hover")
_CHANGEABLE = ("columns", "prepare", "missing", "row_labels")


class Dataset(traitlets.HasTraits):
    """A table's measurements, with the selection, colour and tags that all its views share.

    Parameters
    ----------
    source : array, pandas, polars or Arrow table, or path
        It is never changed.
    columns : list of names, or slice, optional
        The measurements. A slice is a range of names or of wavelengths, with both ends. By default,
        every numeric column that has no other use here.
    prepare : str, list, dict or scikit-learn transformer, optional
        "log", "standardize", "robust", "rank", "clr", "snv", "derivative", "normalize" or "auto".
        A list is a chain. A dict gives steps by column, with `...` as the key for the rest.
    row_labels : name or array of shape (rows,), optional
        By default, the table's index.
    color : name, array of shape (rows,) or "tags", optional
    missing : {"drop", "median", "error"}
        Whether rows with missing or infinite measurements are set aside, filled in or refused.
    tags_file : path, optional
        Where tags are saved at each change, and loaded from if it exists.
    transpose : bool
        For a table whose samples are its columns.
    **read_options
        For a file, sep, decimal, thousands, encoding, header, skip_rows and sheet each override a
        guess.

    Attributes
    ----------
    selection : array of int
        Sorted positions in the user's table. Set it to positions or to a Boolean mask.
    hover : int or None
        The position of the row under the pointer.
    measurements : Measurements
        `X`, `raw`, `columns` and `positions` as one snapshot. Observe it to follow any change.

    Examples
    --------
    >>> import ipypursuit as ip
    >>> data = ip.Dataset(ip.datasets.load_wine(), prepare="standardize")
    >>> data.columns = ["alcohol", "proline"]
    >>> data.raw[0].tolist(), data.X[0].round(2).tolist()
    ([14.23, 1065.0], [1.51, 1.01])
    """

    selection = ArrayTrait()
    color = ArrayTrait(allow_none=True)
    hover = traitlets.CInt(None, allow_none=True)
    measurements = traitlets.Instance(Measurements, read_only=True)

    def __init__(
        self,
        source: object,
        *,
        columns: ColumnChoice = None,
        prepare: Recipe = None,
        row_labels: PerRow = None,
        color: PerRow = None,
        missing: str = "drop",
        tags_file: str | PathLike[str] | None = None,
        transpose: bool = False,
        **read_options: object,
    ) -> None:
        super().__init__()
        self.root, self.source = self, source
        self.table = open_table(source, transpose, **read_options)
        self.options: dict[str, Any] = {"columns": _own(columns), "prepare": _own(prepare)}
        self.options |= {"row_labels": row_labels, "missing": missing, "transpose": transpose}
        self.options |= {**read_options, "color": color if is_name(color) else None}
        self.subset_rows: Integers | None = None
        self._subsets: weakref.WeakSet[Dataset] = weakref.WeakSet()
        self._colored: tuple[object, Coloring] = (None, Coloring())
        self._labels = read_labels(self.table, row_labels)
        self.set_trait("measurements", self._measure(self.options, self._labels))
        self.tagging = Tagging(self.table, self._labels, row_labels is not None)
        self.selection, self.color, self.tags_file = [], color, tags_file
        for notice in self.notices:
            notify(notice)

    def _measure(self, options: dict[str, Any], labels: pd.Index) -> Measurements:
        uses = (options["row_labels"], options["color"])
        reserved = [
            self.table.find(name) for name in uses if is_name(name) and not self._means_tags(name)
        ]
        chosen = {name: options[name] for name in ("columns", "prepare", "missing")}
        return measure(self.table, reserved=reserved, labels=labels, **chosen)

    def configure(self, **changes: object) -> None:
        """Change several options in one step. If that cannot work, nothing changes.

        Parameters
        ----------
        **changes
            Any of `columns`, `prepare`, `missing` and `row_labels`, as in the constructor.

        Examples
        --------
        >>> import ipypursuit as ip
        >>> data = ip.Dataset(ip.datasets.load_coffee())
        >>> data.configure(columns=slice(100, 599), prepare="snv")
        >>> data.X.shape
        (60, 500)
        """
        if unknown := changes.keys() - set(_CHANGEABLE):
            raise TypeError(
                f"{listed(unknown)} cannot change in place. Only {', '.join(_CHANGEABLE)} can."
            )
        root: Dataset = self.root
        options = self.options | {name: _own(value) for name, value in changes.items()}
        if is_same(options["columns"], self.columns) and not self.measurements.keeps_columns:
            options["columns"] = self.raw_columns
        is_relabelled = "row_labels" in changes
        labels = read_labels(self.table, options["row_labels"]) if is_relabelled else root._labels
        measurements, old_notices = self._measure(options, labels), root.notices
        before = {name: getattr(self, name) for name in ("columns", "prepare") if name in changes}
        self.options.update(options)
        if "row_labels" in changes:
            root._labels = labels
            self.tagging.relabel(labels, options["row_labels"] is not None)
        for member in (root, *root._subsets):
            member.set_trait("measurements", _of_rows(measurements, member.subset_rows))
            for name, old in before.items():
                new = getattr(member, name)
                member.notify_change(
                    Change(name=name, old=old, new=new, owner=member, type="change")
                )
        for notice in root.notices:
            if notice not in old_notices:
                notify(notice)

    @property
    def prepare(self) -> Recipe:
        """The steps from `raw` to `X`. Setting it changes this Dataset, and every view follows."""
        return _own(self.options["prepare"])

    @prepare.setter
    def prepare(self, recipe: Recipe) -> None:
        self.configure(prepare=recipe)

    @property
    def columns(self) -> list[Hashable]:
        """The names of X's columns. Set it to names of the table, to a slice of them, or to None."""
        return list(self.measurements.columns)

    @columns.setter
    def columns(self, columns: ColumnChoice) -> None:
        self.configure(columns=columns)

    @property
    def row_labels(self) -> pd.Index:
        """A label for each row of the table."""
        root: Dataset = self.root
        return root._labels

    @row_labels.setter
    def row_labels(self, labels: PerRow) -> None:
        self.configure(row_labels=labels)

    @property
    def X(self) -> Floats:
        """The prepared measurements in use, as float64."""
        return self.measurements.X

    @property
    def raw(self) -> Floats:
        """The rows of X before they were prepared."""
        return self.measurements.raw

    @property
    def raw_columns(self) -> list[Hashable]:
        """The names of `raw`'s columns. They are X's too, unless a transformer makes new ones."""
        return list(self.measurements.raw_columns)

    @property
    def other_columns(self) -> list[Hashable]:
        """The table's columns that are not measured."""
        measured = set(self.measurements.raw_columns)
        return [name for name in self.table.frame.columns if name not in measured]

    @property
    def positions(self) -> Integers:
        """For each row of X, its position in the user's table."""
        return self.measurements.positions

    @property
    def notices(self) -> list[str]:
        """Sentences on what was set aside, filled in, guessed or decided."""
        return self.measurements.notices

    def prepared(self, rows: object) -> Floats:
        """Treat new rows as this table's were, with what the steps learnt from this table.

        Parameters
        ----------
        rows : table, or array of shape (rows, len(raw_columns))
            Raw values. A table's columns are taken by name, and further ones are ignored.

        Returns
        -------
        array of shape (rows, len(columns))

        Examples
        --------
        >>> import ipypursuit as ip
        >>> wine = ip.datasets.load_wine()
        >>> data = ip.Dataset(wine, prepare=["log", "standardize"])
        >>> bool((data.prepared(wine[:5]) == data.X[:5]).all())
        True
        """
        table = self.root.measurements
        return table.prepare(raw_rows(table, rows, "The new table"))

    def positions_of(self, rows: Rows = None) -> Integers:
        """Sorted positions in the table, from positions or a mask. By default, the selection."""
        if rows is None and not len(self.selection):
            raise ValueError("No rows are selected. Select some, or pass rows=.")
        return self.selection if rows is None else self._read_rows(rows)

    def _read_rows(self, rows: Rows) -> Integers:
        return as_positions(rows, self.table.frame.index, self.positions)

    def _means_tags(self, name: object) -> bool:
        return isinstance(name, str) and name in ("tags", BY_TAGS) and name not in self.table.frame

    @property
    def is_colored_by_tags(self) -> bool:
        return self._means_tags(self.color)

    def values_of(self, given: PerRow) -> pd.Series:
        """A raw value for each row of the table, from anything that `color` can be set to."""
        if not self._means_tags(given):
            return read_column(self.table, given, self.positions, "colour")
        texts = self.tagging.texts()
        return pd.Series(texts, index=self.table.frame.index, name=BY_TAGS).mask(texts == "")

    @traitlets.validate("selection")
    def _read_selection(self, proposal: Change) -> Integers:
        return self._read_rows(proposal.value)

    @traitlets.validate("color")
    def _read_color(self, proposal: Change) -> PerRow:
        given = proposal.value
        if given is None or any(given is member.color for member in self._family()):
            return given
        values = self.values_of(given)
        return values.name if is_name(given) else values

    @traitlets.validate("hover")
    def _read_hover(self, proposal: Change) -> int | None:
        return None if proposal.value is None else int(self._read_rows(proposal.value)[0])

    @traitlets.observe(*_SHARED_TRAITS)
    def _share(self, change: Change) -> None:
        for other in [self.root] if self is not self.root else list(self._subsets):
            setattr(other, change.name, getattr(self, change.name))

    def _family(self) -> list["Dataset"]:
        root: Dataset = self.root
        return [root, *root._subsets]

    @property
    def selected(self) -> Native:
        """The selected rows, in the type that came in."""
        return self.table.take(self.selection)

    @property
    def selection_mask(self) -> Booleans:
        """For each row of X, whether it is selected."""
        mask = np.zeros(len(self.table), dtype=bool)
        mask[self.selection] = True
        return mask[self.positions]

    @property
    def coloring(self) -> Coloring:
        """The colour as views draw it: a palette, a code for each row of the table, and a legend."""
        root: Dataset = self.root
        if (color := self.color) is None:
            return Coloring()
        if self.is_colored_by_tags:
            return color_by(self.values_of(color), missing="no tag")
        if root._colored[0] is not color:
            root._colored = (color, color_by(self.values_of(color)))
        return root._colored[1]

    def contrast(self, rows: Rows = None, against: Rows | str = None) -> Contrast:
        """What sets some rows apart, in the table's own columns and units. See `ip.contrast`.

        Parameters
        ----------
        rows : positions or mask, optional
            By default, the selection.
        against : positions, mask or str, optional
            Other rows, a tag or a group of the colour. By default, the rest.

        Returns
        -------
        Contrast

        Examples
        --------
        >>> import ipypursuit as ip
        >>> olive = ip.datasets.load_olive().drop(columns="area")
        >>> data = ip.Dataset(olive, color="region")
        >>> data.selection = olive["region"] == "Sardinia"
        >>> data.contrast(against="Northern Italy").n_others
        151
        """
        return sides_of(self, rows, against).contrast()

    def subset(self, rows: Rows) -> "Dataset":
        """A Dataset of those rows that shares its preparation, selection, colour and tags."""
        root: Dataset = self.root
        chosen = self._read_rows(rows)
        if not np.isin(self.positions, chosen).any():
            raise ValueError("The subset has no rows that are in use. Give at least one.")
        part: Dataset = Dataset.__new__(Dataset)
        traitlets.HasTraits.__init__(part)
        for name in ("root", "source", "table", "options", "tagging"):
            setattr(part, name, getattr(self, name))
        within = self.subset_rows
        part.subset_rows = chosen if within is None else np.intersect1d(chosen, within)
        part.set_trait("measurements", _of_rows(root.measurements, part.subset_rows))
        for name in _SHARED_TRAITS:
            setattr(part, name, getattr(self, name))
        root._subsets.add(part)
        return part

    def tag(self, name: str, rows: Rows = None, *, note: str = "") -> None:
        """Tag rows, by default the selection. An empty note leaves an earlier one as it is."""
        self.tagging.add(name, self.positions_of(rows), note)

    def untag(self, name: str, rows: Rows = None) -> None:
        """Take a tag off rows, by default the selection."""
        self.tagging.remove(name, self.positions_of(rows))

    def remove_tag(self, name: str) -> None:
        """Take a tag off every row of the table."""
        self.tagging.remove(name)

    def rename_tag(self, name: str, new_name: str) -> None:
        """A row that has both tags keeps both notes."""
        self.tagging.rename(name, new_name)

    def tagged(self, name: str | None = None) -> Integers:
        """The positions of the rows with this tag, or with any."""
        return self.tagging.positions(name)

    def undo(self) -> bool:
        """Reverse the last change of tags. Gives whether there was one."""
        return self.tagging.undo()

    def redo(self) -> bool:
        """Make the last undone change again. Gives whether there was one."""
        return self.tagging.redo()

    @property
    def tags(self) -> pd.DataFrame:
        """A line for each row and tag: `row` (its label), `position`, `tag` and `note`."""
        return self.tagging.as_frame()

    @property
    def absent_tags(self) -> pd.DataFrame:
        """The tags that the file keeps for rows that are not in this table."""
        return self.tagging.absent()

    @property
    def waiting_tags(self) -> pd.DataFrame:
        """The absent tags that may belong here, as a preview of `attach_tags`.

        A line has the old `row`, its `tag` and `note`, `why` it waits, whether it was `left`, and
        the `position` and label, `new_row`, that it would go to.
        """
        return self.tagging.waiting()

    def attach_tags(self, tags: pd.DataFrame | None = None) -> None:
        """Put waiting tags on their rows here, as one step that can be undone.

        Parameters
        ----------
        tags : DataFrame, optional
            Some lines of `waiting_tags`, in which `position` may be changed. By default, all.

        Examples
        --------
        >>> import ipypursuit as ip
        >>> data = ip.Dataset(ip.datasets.load_wine())
        >>> waiting = data.waiting_tags
        >>> data.attach_tags(waiting[waiting["why"] == "the row has changed"])
        """
        self.tagging.attach_waiting(self.waiting_tags if tags is None else tags)

    def leave_tags(self, tags: pd.DataFrame | None = None) -> None:
        """Stop asking about those lines of `waiting_tags`, or all. They stay in the file."""
        self.tagging.leave_waiting(self.waiting_tags if tags is None else tags)

    def with_tags(self, column: str = "tags") -> Native:
        """A copy of the user's table with a column of tags. An array becomes a DataFrame."""
        return self.tagging.joined_to_table(column)

    def export_tags(self, path: str | PathLike[str]) -> None:
        """Write `tags` as CSV that is safe to open in a spreadsheet."""
        self.tagging.export(path)

    @property
    def tags_file(self) -> Path | None:
        """Where each change of tags is saved. Setting it joins the tags here with those in the file."""
        return self.tagging.path

    @tags_file.setter
    def tags_file(self, path: str | PathLike[str] | None) -> None:
        self.tagging.attach(path)
        self.options["tags_file"] = None if path is None else str(path)

    def __getstate__(self) -> dict[str, Any]:
        """Views and observers stay behind. A subset takes its root along."""
        state = super().__getstate__()
        return {name: value for name, value in state.items() if name != "_subsets"}

    def __setstate__(self, state: dict[str, Any]) -> None:
        super().__setstate__(state)
        self._subsets = weakref.WeakSet()
        root: Dataset = self.root
        if self is not root:
            root._subsets.add(self)
        measured = self.measurements
        for array in (self.selection, measured.X, measured.raw, measured.positions):
            array.flags.writeable = False

    def __copy__(self) -> "Dataset":
        """Its selection, colour and tags are its own. The rows, which never change, are shared."""
        shared = (self.source, self.table, self.measurements, self.root.measurements)
        return copy.deepcopy(self, {id(part): part for part in shared})

    def __repr__(self) -> str:
        n, p = self.X.shape
        summary = f"Dataset of {counted(n, 'row')} × {counted(p, 'measurement')}"
        return "\n".join([f"{summary}, {len(self.selection):,} selected", *self.notices])


def _own(option: Any) -> Any:
    """A copy of a list or dict, which its giver may go on to change."""
    if isinstance(option, dict):
        return {key: _own(value) for key, value in option.items()}
    return list(option) if isinstance(option, list | Iterator) else option


def _of_rows(measurements: Measurements, rows: Integers | None) -> Measurements:
    if rows is None:
        return measurements
    return measurements.of_rows(np.isin(measurements.positions, rows))


def as_dataset(source: object, **options: Any) -> Dataset:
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
