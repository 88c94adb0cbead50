"""Rows as lines over a sequence of steps."""

import traitlets
from numpy.typing import ArrayLike

from ipypursuit.data.dataset import Dataset, as_dataset
from ipypursuit.runtime.log import log
from ipypursuit.views.base import State, one_way, synced
from ipypursuit.views.controls import Stepper
from ipypursuit.views.display import Blank, Display, OwnValues, raw_for_tooltips, with_notices
from ipypursuit.views.lines.scene import Bundle, LinesScene
from ipypursuit.views.transport import pack

_HINT = "Each line is a row. Drag a box over lines to select them."


class Lines(Display):
    """A brushable plot of a line for each row, linked to every other view of the same Dataset.

    Parameters
    ----------
    data : Dataset, or a table to make one from
    values : array of shape (rows, steps), optional
        By default the measurements, as for spectra, which follow the Dataset's preparation.
    stepper : Stepper, optional
        The player whose step is marked.
    **traits
        `compressed` (a y axis that is linear near 0 and logarithmic above), `per_step` (divide each
        step by its median size), `marked_steps`, `title`, `hint`, `x_label`, `y_label`, `height`,
        `show_legend`.

    Examples
    --------
    >>> import ipypursuit as ip
    >>> spectra = ip.Lines(ip.datasets.load_coffee())
    >>> spectra.data.prepare = "snv"
    >>> spectra.y_label
    'value (snv)'
    >>> spectra.close()
    """

    renderer = "lines"
    _lines = one_way()
    _raw = one_way()
    compressed = synced(traitlets.Bool(False))
    per_step = synced(traitlets.Bool(False))
    marked_steps = synced(traitlets.List(traitlets.CFloat()))

    def __init__(
        self,
        data: object,
        values: ArrayLike | Blank | None = None,
        *,
        stepper: Stepper | None = None,
        **traits: object,
    ) -> None:
        data = as_dataset(data)
        self._bundle: Bundle | None = None
        # What it draws by itself: its own values, or None for the measurements.
        self._source = (
            values
            if values is None or isinstance(values, Blank)
            else OwnValues(data, values, "values")
        )
        first = None if isinstance(self._source, Blank) else _bundle_of(data, self._source)
        super().__init__(data, stepper=stepper, **traits)
        if first is not None:
            self._show_own(first)

    def show(self, values: ArrayLike) -> None:
        """Draw other heights for the same rows."""
        own = OwnValues(self.data, values, "values")
        self._present(_bundle_of(self.data, own))
        self._source = own

    def follow_data(self) -> None:
        if isinstance(self._source, Blank):
            return
        try:
            self._show_own(_bundle_of(self.data, self._source))
        except ValueError as error:  # the change is made, and other views have yet to follow
            log.info("Lines cannot follow its Dataset", exc_info=True)
            self._bundle = self._lines = None
            self.suggest(hint=str(error))

    def _show_own(self, bundle: Bundle) -> None:
        table, is_measured = self.data.measurements, self._source is None
        steps = sorted(set(table.steps)) if is_measured else [""]
        how = steps[0] if len(steps) == 1 else "prepared"
        with self.hold_sync():
            self._present(bundle, raw_for_tooltips(table, slice(None)) if is_measured else None)
            self.suggest(
                x_label="column" if bundle.names else "step",
                y_label=f"value ({how})" if how else "value",
                hint=with_notices(self.data, _HINT),
            )

    def present(self, bundle: Bundle) -> None:
        """Draw what a panel has worked out."""
        self._source = Blank.BLANK
        self._present(bundle)

    def _present(self, bundle: Bundle, raw: State | None = None) -> None:
        self._bundle = bundle
        with self.hold_sync():
            self.use_rows(bundle.positions)
            self._raw = raw
            self._lines = {
                "values": bundle.packed,
                "typical": pack(bundle.typical),
                "names": bundle.names,
                "origin": bundle.origin,
            }

    def scene(self) -> LinesScene | None:
        if self._bundle is None:
            return None
        return LinesScene(
            bundle=self._bundle,
            compressed=self.compressed,
            per_step=self.per_step,
            marked_steps=tuple(self.marked_steps),
            step=self.stepper.step if self.stepper else None,
            **self.scene_basics(),
        )


def _bundle_of(data: Dataset, own: OwnValues | None) -> Bundle:
    table = data.measurements
    if own is None:
        return Bundle.of(table.positions, table.X, table.names)
    return Bundle.of(*own.among(table.positions), own.names)
