"""The Scales tab: multiscale PCA under a slider, beside the map of all scales."""

from collections.abc import Sequence
from typing import Any

import numpy as np
import traitlets

from ipypursuit.models.scale_map import ScaleMap, ScaleSums
from ipypursuit.panels import layout
from ipypursuit.panels.axes import show_column_axes
from ipypursuit.panels.panel import Panel
from ipypursuit.panels.scale_triangle import COLORINGS, ScaleTriangle
from ipypursuit.runtime.arrays import Floats
from ipypursuit.views import text
from ipypursuit.views.controls import Interval
from ipypursuit.views.scatter import Scatter

_SCALINGS = [("none", None), ("standardize", "standardize"), ("divide by the mean", "mean")]
_VIEWS = [(0,), (0, 1), (0, 2), (1, 2), (2, 3), (0, 1, 2)]


class ScalesPanel(Panel):
    """Multiscale PCA of a Dataset. Its controls are the traits below."""

    scale = traitlets.Tuple(traitlets.CFloat(), traitlets.CFloat(), default_value=(0, 1))
    components = traitlets.Any((0, 1), help="One to three components to show, counted from 0.")
    scaling = traitlets.Enum([value for _, value in _SCALINGS], None, allow_none=True)
    map_color = traitlets.Enum(list(COLORINGS), "cluster")
    n_clusters = traitlets.Any("auto")
    representative = traitlets.Enum(["medoid", "ratio"], "medoid")

    _hint = (
        "Only pairs of rows whose distance lies between the handles shape this PCA. "
        "Drag a handle, or click a cell of the map."
    )
    _settings = ("scale", "components", "scaling", "map_color", "n_clusters", "representative")

    def __init__(self, data: Any, **traits: Any) -> None:
        self._sums: ScaleSums | None = None
        self._shown: tuple[ScaleSums, Floats] | None = None
        self._map: ScaleMap | None = None
        self._map_settings: Any = None
        self._components_given = "components" in traits
        super().__init__(data, **traits)

    @traitlets.validate("components")
    def _read_components(self, proposal: Any) -> tuple[int, ...]:
        chosen = tuple(int(k) for k in np.atleast_1d(proposal.value))
        if not 1 <= len(set(chosen)) == len(chosen) <= 3 or min(chosen) < 0:
            raise ValueError(f"components={chosen}: give one to three different numbers from 0.")
        return chosen

    def _build(self) -> tuple[Sequence[Any], Sequence[Any]]:
        most = min(self.data.X.shape[1], len(self.data.X) - 1)
        if most < 2 and not self._components_given:
            self.components = (0,)
        self._map_worker = self._side_worker()
        self._interval = Interval()
        self.scatter = Scatter(self.data, _points=None, show_legend=False, height=340)
        self._triangle = ScaleTriangle(lambda scale: setattr(self, "scale", scale))
        self._facts = text.Text()
        views = [
            (", ".join(str(k + 1) for k in view), view)
            for view in _VIEWS
            if max(view) < max(most, 1)
        ]
        bound = {
            "components": layout.menu("Components", views),
            "scaling": layout.menu("Scaling", _SCALINGS),
            "map_color": layout.menu("Map", [(name, key) for key, name in COLORINGS.items()]),
            "n_clusters": layout.menu("Clusters", ["auto", *range(1, 9)]),
        }
        for name, control in {**bound, "scale": self._interval}.items():
            layout.bind(self, name, control)
        self.observe(
            self._refresh, ["scale", "components", "scaling", "n_clusters", "representative"]
        )
        self.observe(lambda _: self._draw_map(), "map_color")
        advised = layout.action(
            "Advised scale", self._go_to_advised, "A high ratio, few pairs left out"
        )
        left = layout.column(self.scatter, self._facts)
        title = text.Text()
        title.show(text.heading("Map of scales"))
        right = layout.column(title, self._triangle.widget)
        body = layout.row((left, 360), (right, 300))
        right.layout.flex = "0 0 300px"
        return [layout.controls(*bound.values(), advised)], [self._interval, body]

    @property
    def scale_map(self) -> ScaleMap:
        """The fitted map for the controls as they now stand. Waits for it if need be."""
        self._worker.wait()
        job = self._map_worker.wait()
        if job is not None and job.error is not None:
            raise job.error
        if self._map is None:
            raise ValueError(f"There is no map of scales. {self._status.message}")
        return self._map

    @property
    def basis(self) -> Floats:
        """The components on the screen, d × p. Their signs follow the drag, not the model."""
        preparation = self.model._preparation
        assert self._shown is not None
        return preparation.to_columns(self._shown[1])

    def _go_to_advised(self) -> None:
        if self._map is not None:
            self.scale = self._map.advised_scale_

    def _refresh(self, _: Any = None) -> None:
        scale, components, scaling = self.scale, self.components, self.scaling

        def compute() -> tuple[ScaleSums, Any]:
            sums = self._sums
            if sums is None or sums.options["scaling"] != scaling:
                options = {"scaling": scaling, "max_rows": 20_000, "random_state": 0}
                sums = self._sums = ScaleSums(self.data.X, options)
            with self._lock:
                self._refresh_map(sums)
            return sums, sums.at(scale, max(components) + 1)

        is_ready = self._sums is not None and self._sums.options["scaling"] == scaling
        activity = "" if is_ready else "Measuring all pairs"
        self._start(activity, compute, lambda result: self._show(result[0], result[1], components))

    def _refresh_map(self, sums: ScaleSums) -> None:
        k = max(1, min(max(self.components) + 1, sums.cloud.rank - 1))
        settings = (sums, k, self.n_clusters, self.representative)
        if settings == self._map_settings or self.comm is None:
            return
        self._map_settings, self._map = settings, None
        with self._interval.hold_sync():
            self._interval.histogram = sums.histogram().tolist()
            self._interval.largest = sums.cloud.max_distance
        if sums.cloud.rank > 1:
            model = ScaleMap(k, n_clusters=settings[2], representative=settings[3], **sums.options)
            self._start(
                "Mapping the scales", lambda: model._survey(sums), self._draw_map, self._map_worker
            )

    def stop(self) -> None:
        self._map_settings = None
        super().stop()

    def _draw_map(self, scale_map: ScaleMap | None = None) -> None:
        self._map = scale_map or self._map
        if self._map is not None:
            self._triangle.show(self._map, self.map_color)

    def _show(self, sums: ScaleSums, model: Any, components: tuple[int, ...]) -> None:
        self._model, cloud, axes = model, sums.cloud, model._axes[:, components]
        is_same_space = self._shown is not None and self._shown[0] is sums
        if self._shown is not None and is_same_space:
            # An eigenvector's sign is free, so take the one that moves the picture least.
            common = min(axes.shape[1], self._shown[1].shape[1])
            overlaps = (axes[:, :common] * self._shown[1][:, :common]).sum(axis=0)
            axes[:, :common] *= np.where(overlaps < 0, -1, 1)
        self._shown = (sums, axes)
        names = [f"component {k + 1}" for k in components]
        with self.scatter.hold_sync():
            if not is_same_space:
                self.scatter._show_space(cloud.Z)
            self.scatter._show_frames(axes[None])
            show_column_axes(self.scatter, cloud.preparation, axes[None])
            self.scatter.x_label, self.scatter.y_label = names[0], names[1 % len(names)]
            self.scatter.title = (
                "Turn it with the cube tool" if len(names) == 3 else "Rows and columns"
            )
        self._triangle.mark(model.scale)
        shares = model.spectrum_[:4] / model.spectrum_.sum()
        facts = {
            "eigenvalues": ", ".join(f"{share:.0%}" for share in shares),
            "ratio of distortion": f"{model.distortion_ratio_:.3f}",
            "pairs left out": f"{model.excluded_fraction_:.1%}",
            "angle to PCA": f"{model.angle_to_pca_:.0f}°",
        }
        self._facts.show(text.facts(facts))
        self._status.say(self._remark(sums, model))

    def _remark(self, sums: ScaleSums, model: Any) -> str:
        cloud = sums.cloud
        remarks = [model._tie_notice(), "A seeded sample of pairs stands for all." * cloud.sampled]
        shares = np.diag(cloud.all_pairs) / np.trace(cloud.all_pairs)
        in_columns = cloud.preparation.rotation is None and len(shares) > 2
        if self.scaling is None and in_columns and shares.max() > 0.95:
            name = self.data._names[shares.argmax()][:40]
            remarks.append(f"Column {name!r} outweighs all others; try standardizing.")
        return " ".join(filter(None, remarks))

    def close(self) -> None:
        super().close()
        self._sums = self._shown = self._map = self._map_settings = None
