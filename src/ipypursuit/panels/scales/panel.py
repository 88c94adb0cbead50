"""The Scales tab, put together."""

from collections.abc import Callable
from functools import partial

from ipypursuit.data.measurements import Measurements
from ipypursuit.models.multiscale.estimator import MultiscalePCA
from ipypursuit.models.multiscale.scale_map import ScaleMap, ScaleSums
from ipypursuit.panels.common import layout
from ipypursuit.panels.common.panel import Panel, Widgets
from ipypursuit.panels.scales.compute import (
    Memo,
    ScalesResult,
    compute,
    flips_towards,
    map_for,
    sums_for,
)
from ipypursuit.panels.scales.controls import ScalesControls
from ipypursuit.panels.scales.scene import ScalesScene, advice_on, remarks
from ipypursuit.panels.scales.settings import ScalesSettings
from ipypursuit.runtime.arrays import Floats

_MAP = "map"
_ON_NEAR_PAIRS = "Along these axes, neighbours differ least for the spread of all rows."


class ScalesPanel(ScalesSettings, Panel[ScalesSettings, ScalesResult]):
    """Multiscale PCA of a Dataset: the components of only those pairs that lie a chosen way apart.

    Parameters
    ----------
    data : Dataset, or a table to make one from
    **traits
        `scale`, `components`, `scaling`, `map_color`, `n_clusters`, `representative`, `near_pairs`,
        `flipped` and `frame_bulk`.

    Examples
    --------
    >>> import ipypursuit as ip
    >>> panel = ip.ScalesPanel(ip.datasets.load_wine(), scale=(0, 0.5), scaling="standardize")
    >>> panel.basis.shape
    (2, 13)
    >>> panel.close()
    """

    hint = (
        "Only pairs of rows whose distance lies between the handles shape this PCA. "
        "Drag a handle, or click a cell of the map."
    )

    def build(self) -> tuple[Widgets, Widgets]:
        self._memo: Memo = {}
        self._map: ScaleMap | None = None
        self._map_asked: object = None
        self._scene = ScalesScene(self.data, self._go_to)
        self._controls = ScalesControls(self, self.data.measurements, self._go_to_advised)
        self.scatter = self._scene.scatter
        self.share_framing(self.scatter)
        self.watches.add(self, self._draw_map, "map_color")
        self.watches.add(self, self._draw, "flipped")
        return [self._controls.widget], [self._controls.interval, self._scene.widget]

    @property
    def model(self) -> MultiscalePCA:
        """The fitted `MultiscalePCA` for the controls as they now stand. Waits for it if need be."""
        return self.settled().model

    @property
    def scale_map(self) -> ScaleMap:
        """The fitted map for the controls as they now stand. Waits for it if need be."""
        self.jobs.wait()
        self.jobs.finish(_MAP)
        if self._map is None:
            raise ValueError(f"There is no map of scales. {self.status.widget.message}")
        return self._map

    @property
    def basis(self) -> Floats:
        """The components on the screen, d × p. Their signs follow the drag, not the model."""
        result = self.settled()
        return result.model.space_.to_columns(result.axes(self.flipped))

    def task(
        self, table: Measurements, settings: ScalesSettings
    ) -> tuple[str, Callable[[], ScalesResult]]:
        memo = self._memo
        layout.show(self._controls.interval, not settings.near_pairs)

        def work() -> ScalesResult:
            # The map is of use even where the chosen scale fails.
            sums = sums_for(table, settings, memo)
            with self.jobs.lock:
                if memo is self._memo:
                    self._start_map(table, sums, settings)
            return compute(table, settings, memo)

        return "Measuring all pairs" * (settings.scaling not in memo), work

    def present(self, result: ScalesResult) -> None:
        before, flipped = self.result, self.flipped
        if before is not None:
            is_same_space = before.sums is result.sums and not (
                before.near_pairs or result.near_pairs
            )
            flipped = flips_towards(before.axes(flipped), result) if is_same_space else ()
        self.result, self.flipped = result, flipped
        super().present(result)

    def show(self, result: ScalesResult) -> None:
        self._draw()
        self.status.widget.hint = _ON_NEAR_PAIRS if result.near_pairs else self.hint
        self.status.say(*remarks(result))
        self.advise(advice_on(result))

    def follow_data(self, before: Measurements) -> None:
        self._memo, self._map, self._map_asked = {}, None, None
        self.jobs.cancel(_MAP)
        self._scene.triangle.clear()
        self._controls.suit(self.data.measurements)

    def stop(self) -> None:
        """Stop the work in progress, as the Stop button does."""
        self._map_asked = None
        super().stop()

    def close(self) -> None:
        super().close()
        self._memo, self._map, self._map_asked = {}, None, None

    def _draw(self) -> None:
        with self.jobs.lock:
            if self.result is not None:
                self._scene.show(self.result, self.result.axes(self.flipped))

    def _go_to(self, scale: tuple[float, float]) -> None:
        self.scale, self.near_pairs = scale, False

    def _go_to_advised(self) -> None:
        if self._map is not None:
            self._go_to(self._map.advised_scale_)

    def _start_map(self, table: Measurements, sums: ScaleSums, settings: ScalesSettings) -> None:
        model = map_for(sums, settings)
        if (asked := (sums, model.get_params())) == self._map_asked:
            return
        self._map_asked, self._map = asked, None
        self._controls.show_distances(sums)
        if sums.cloud.rank > 1:
            fit = partial(model.name_columns(table.known_columns).fit_sums, sums)
            self.jobs.start(fit, self._keep_map, activity="Mapping the scales", lane=_MAP)

    def _keep_map(self, scale_map: ScaleMap) -> None:
        self._map = scale_map
        self._draw_map()

    def _draw_map(self) -> None:
        if self._map is not None:
            self._scene.triangle.show(self._map, self.map_color)
