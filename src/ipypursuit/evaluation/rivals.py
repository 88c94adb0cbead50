"""The methods that `compare` tries, each as a list of tasks that yield (setting, coordinates)."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import partial
from typing import Any

import numpy as np
from scipy.spatial.distance import pdist, squareform
from sklearn.base import clone
from sklearn.decomposition import PCA, MiniBatchSparsePCA
from sklearn.exceptions import ConvergenceWarning
from sklearn.random_projection import GaussianRandomProjection

from ipypursuit.data.wording import shown_in_panel
from ipypursuit.models.guided.estimator import GuidedProjections
from ipypursuit.models.multiscale.scale_map import ScaleSums
from ipypursuit.runtime.arrays import Floats
from ipypursuit.runtime.quiet import ignoring
from ipypursuit.runtime.twins import distinct_rows

Candidates = Iterator[tuple[str, Floats]]
Task = Callable[[Floats], Candidates]

_QUICK_COUNTS = (1, 2, 3, 5, 8, 12, 20, 50, 120)
_UNCONNECTED, _FAINT_TIE = 1 - 1e-9, 1e-6


@contextmanager
def contained() -> Iterator[None]:
    """Hold this while the tasks run, so that they leave no trace in the process.

    Sparse PCA's lasso draws a number that it never uses from NumPy's global generator, and cannot be
    given another.
    """
    state = np.random.get_state(legacy=False)  # noqa: NPY002
    try:
        with ignoring():
            yield
    finally:
        np.random.set_state(state)  # noqa: NPY002


def _leading(Y: Floats, is_full: bool, setting: str = "") -> Candidates:
    Y, most = np.asarray(Y), Y.shape[1]  # scikit-learn may be set to give tables
    for k in range(1, most + 1) if is_full else sorted({min(k, most) for k in _QUICK_COUNTS}):
        yield f"{setting}n_components={k}", Y[:, :k]


def _raw(X: Floats) -> Candidates:
    yield "", X


def _pca(X: Floats, is_full: bool) -> Candidates:
    return _leading(PCA(svd_solver="full").fit_transform(X), is_full)


def _sparse_pca(X: Floats, is_full: bool, alpha: float, seed: int) -> Candidates:
    count = min(*X.shape, 30 if is_full else 5)
    model = MiniBatchSparsePCA(
        count, alpha=alpha, max_iter=5, batch_size=100, method="cd", random_state=seed
    )
    with ignoring(ConvergenceWarning):
        Y = np.asarray(model.fit_transform(X / np.sqrt(X.var(axis=0).mean())))
    return _leading(Y[:, np.argsort(-Y.var(axis=0))], is_full, f"alpha={alpha:.3g}, ")


def diffusion_map(X: Floats, neighbours: int) -> Floats:
    """Coordinates summed over all diffusion times, with ε = 2 · median(distance to that neighbour)².

    scikit-learn's spectral embedding does not weigh its axes by their eigenvalues.
    """
    squares = squareform(pdist(X, "sqeuclidean"))
    reach = np.median(np.sqrt(np.partition(squares, neighbours, axis=1)[:, neighbours])) ** 2
    squares /= 2 * (reach or squares.mean())
    values, Y = _walk(kernel := np.exp(-squares))
    if values[0] > _UNCONNECTED:
        # Rounding alone would choose the axes of a graph in pieces, so faint ties join them.
        values, Y = _walk(kernel + _FAINT_TIE / np.sqrt(1 + squares))
    values = np.minimum(values, _UNCONNECTED)
    return Y * (values / (1 - values))


def _walk(kernel: Floats) -> tuple[Floats, Floats]:
    """A random walk's eigenvalues and axes, the slowest first, without the constant one."""
    roots = np.sqrt(kernel.sum(axis=1))
    values, vectors = np.linalg.eigh(kernel / np.outer(roots, roots))
    return values[-2::-1], vectors[:, -2::-1] / roots[:, None]


def _diffusion(X: Floats, is_full: bool, neighbours: int) -> Candidates:
    return _leading(diffusion_map(X, neighbours), is_full, f"neighbours={neighbours}, ")


def _random(X: Floats, seed: int) -> Candidates:
    Y = GaussianRandomProjection(min(X.shape), random_state=seed).fit_transform(X)
    # Each draw tries the quick counts: all counts for 500 draws would take hours.
    return _leading(Y, False, f"random_state={seed}, ")


def _guided(X: Floats, q: int) -> Candidates:
    with shown_in_panel():  # `compare` has spoken of the table
        lines = GuidedProjections(q).fit_transform(X)
    yield f"q={q}", lines


def _multiscale(X: Floats, is_full: bool) -> Candidates:
    sums = ScaleSums(X, {"scaling": None, "max_rows": None, "random_state": 0})
    ends = np.arange(11) / 10 if is_full else np.array([0, 0.25, 0.5, 0.75, 1])
    for low in ends:
        for high in ends[ends > low]:
            matrix, count = sums.between(low, high) or (sums.cloud.all_pairs, 0)
            if count:
                values, axes = np.linalg.eigh(matrix)
                Y = sums.cloud.Z @ axes[:, values > 1e-12 * values[-1]][:, ::-1]
                yield from _leading(Y, False, f"scale=({low:g}, {high:g}), ") if Y.size else ()


def own_transformer(X: Floats, transformer: Any) -> Candidates:
    is_estimator = hasattr(transformer, "fit_transform")
    Y = (
        clone(transformer, safe=False).fit_transform(X.copy())
        if is_estimator
        else transformer(X.copy())
    )
    yield (
        getattr(transformer, "__name__", None) or repr(transformer),
        np.reshape(np.asarray(Y, float), (len(X), -1)),
    )


def tasks(X: Floats, is_full: bool, seed: int) -> dict[str, list[Task]]:
    n, n_distinct = len(X), len(distinct_rows(X)[0])
    shares = np.linspace(0.005, 0.035, 7 if is_full else 3)
    qs = {min(q, n_distinct - 1) for q in range(5, 31, 1 if is_full else 5)}
    return {
        "raw": [_raw],
        "pca": [partial(_pca, is_full=is_full)],
        "sparse_pca": [
            partial(_sparse_pca, is_full=is_full, alpha=alpha, seed=seed)
            for alpha in (np.geomspace(0.1, 6, 8) if is_full else (0.5, 2))
        ],
        "diffusion_map": [
            partial(_diffusion, is_full=is_full, neighbours=k)
            for k in sorted({max(1, round(s * n)) for s in shares})
        ],
        "random_projection": [
            partial(_random, seed=seed + k) for k in range(500 if is_full else 5)
        ],
        "guided": [partial(_guided, q=q) for q in sorted(qs)],
        "multiscale_pca": [partial(_multiscale, is_full=is_full)],
    }
