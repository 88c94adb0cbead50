"""Which transformation separates known groups best."""

import base64
import io
from collections.abc import Mapping, Sequence
from contextlib import closing, nullcontext
from functools import partial
from html import escape
from typing import Any, ClassVar

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike
from scipy.spatial.distance import pdist
from sklearn.utils.validation import check_array
from tqdm import tqdm

from ipypursuit.data.alignment import warn_of_other_order
from ipypursuit.data.extremes import naming_extremes
from ipypursuit.evaluation import rivals
from ipypursuit.evaluation.metrics import MEASURES, labelled_sample
from ipypursuit.runtime.arrays import Floats, Integers, Seed, generator
from ipypursuit.runtime.magnitudes import require_range
from ipypursuit.runtime.parallel import spread

_OPTIMISM = (
    "Each method was tuned on these labels for each measure, so the scores are optimistic, and "
    "more so for methods with more settings."
)


class _Bar(tqdm):
    monitor_interval = 0  # tqdm's watching thread would stay for good


class Comparison(pd.DataFrame):
    """A line for each method and measure: its best `score`, at `setting`, out of `n_settings`."""

    _metadata: ClassVar[list[str]] = ["note"]
    note = _OPTIMISM

    def chart(self) -> Any:
        """A Matplotlib figure with a panel for each measure."""
        from matplotlib.figure import Figure

        scores = self.pivot(index="method", columns="measure", values="score").loc[
            self["method"].unique()
        ]
        figure = Figure((10, 1.1 + 0.3 * len(scores)), layout="constrained")
        for axes, name in zip(
            figure.subplots(1, len(MEASURES), sharey=True), MEASURES, strict=True
        ):
            best = scores[name].min() if name == "c_index" else scores[name].max()
            colors = np.where(scores[name] == best, "#1f7fc0", "#b9c4cc")
            bars = axes.barh(range(len(scores)), scores[name], color=colors)
            axes.bar_label(bars, fmt="%.2f", padding=2, fontsize=8)
            axes.set(title=name + " (lower is better)" * (name == "c_index"), xmargin=0.25)
            axes.set_yticks(range(len(scores)), scores.index, parse_math=False)
            axes.spines[["top", "right"]].set_visible(False)
        axes.invert_yaxis()
        figure.supxlabel(self.note, fontsize=8, wrap=True)
        return figure

    def __repr__(self) -> str:
        return f"{super().__repr__()}\n{self.note}"

    def _repr_html_(self) -> str:
        picture = io.BytesIO()
        self.chart().savefig(picture, format="png")
        source = "data:image/png;base64," + base64.b64encode(picture.getvalue()).decode()
        return f'<img src="{source}" alt="{escape(self.note)}">{super()._repr_html_()}'


def _score(
    method: str, task: rivals.Task, X: Floats, codes: Integers
) -> list[tuple[str, str, float, str]]:
    lines = []
    for setting, Y in task(X):
        distances = pdist(check_array(Y, input_name=method))
        lines += [
            (method, name, measure(distances, codes), setting) for name, measure in MEASURES.items()
        ]
    return lines


def compare(
    X: ArrayLike,
    labels: ArrayLike,
    *,
    methods: Sequence[str] | None = None,
    transformers: Mapping[str, Any] | None = None,
    grid: str = "quick",
    max_rows: int | None = 1000,
    random_state: Seed = 0,
    n_jobs: int | None = -1,
    progress: bool = True,
) -> Comparison:
    """Tune each method over its own grid, for each measure of how well it separates the labels.

    Parameters
    ----------
    X : used as it is, so scale it first if its columns are in different units.
    methods : among raw, pca, sparse_pca, diffusion_map, random_projection, guided, multiscale_pca.
    transformers : your own by name: a transformer or a function of X, or a list of them as a grid.
    grid : "quick", or "full" for the paper's.
    max_rows : with more rows, a seeded sample is compared, and the result says so.
    """
    if grid not in ("quick", "full"):
        raise ValueError(f"grid={grid!r} is unknown. Use 'quick' or 'full'.")
    values, rng = check_array(X, dtype=np.float64), generator(random_state)
    warn_of_other_order(X, labels, "labels")
    with naming_extremes(values, X):
        require_range(values, in_every_column=True)
    rows, codes = labelled_sample(len(values), labels, max_rows, rng)
    offered = rivals.tasks(values[rows], grid == "full", int(rng.integers(2**30)))
    if unknown := set(methods or ()) - offered.keys():
        raise ValueError(
            f"There is no method {sorted(unknown)}. Choose among {', '.join(offered)}."
        )
    tasks = [
        (name, task) for name in (offered if methods is None else methods) for task in offered[name]
    ]
    own_tasks = [
        (name, partial(rivals.own_transformer, transformer=one))
        for name, own in (transformers or {}).items()
        for one in (own if isinstance(own, list | tuple) else [own])
    ]
    lines = []
    with _Bar(total=len(tasks) + len(own_tasks), disable=not progress, leave=False) as bar:
        for group, setting in ((tasks, rivals.contained()), (own_tasks, nullcontext())):
            with setting, closing(spread(_score, group, (values[rows], codes), n_jobs)) as done:
                for part in done:
                    lines += part
                    bar.update()
    tried = pd.DataFrame(lines, columns=["method", "measure", "score", "setting"])
    merits = tried["score"].where(tried["measure"] != "c_index", -tried["score"])
    groups = merits.groupby([tried["method"], tried["measure"]], sort=False)
    result = Comparison(
        tried.loc[groups.idxmax()]
        .assign(n_settings=groups.size().to_numpy())
        .reset_index(drop=True)
    )
    if len(rows) < len(values):
        result.note = (
            f"{_OPTIMISM} They are from a sample of {len(rows):,} of the {len(values):,} rows."
        )
    result.attrs["note"] = result.note
    return result
