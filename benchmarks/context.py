"""The context paper's three applications, the speed of spatial, and where spectral stops working."""

from functools import partial

import numpy as np
from sklearn.model_selection import cross_val_score
from sklearn.neighbors import KNeighborsClassifier

import ipypursuit as ip
from benchmarks.timing import best_cpu_time, cpu_time, duration, versus
from ipypursuit.indices.spatial import ball_points
from tests import shared
from tests.checks import degrees_between, normal, numbers
from tests.plain import indices as plain

RANDU_NORMAL = [9, -6, 1]


def lattice(normal_vector, seed, n=400, blur=0.0):
    """Uniform rows in the unit cube that lie on the planes normal · x = an integer."""
    rng, j = np.random.default_rng(seed), np.abs(normal_vector).argmax()
    X = rng.random((n, len(normal_vector)))
    X[:, j] = (X[:, j] - (X @ normal_vector % 1 + rng.normal(0, blur, n)) / normal_vector[j]) % 1
    return X


def finds_planes(X, context, normal_vector, seed, **options):
    """Whether the best view has the planes' normal within 2°."""
    model = ip.ProjectionPursuit(random_state=seed, **options).fit(X, context=context)
    return degrees_between(model.components_, normal_vector) < 2


def report(name, trial, seeds=20):
    found = []
    seconds = cpu_time(lambda: found.extend(trial(seed) for seed in range(seeds)))
    print(f"{name}: {sum(found)} of {seeds}, {duration(seconds / seeds)} each", flush=True)


def randu(seed, make_context, **options):
    X, context = ip.datasets.make_randu(random_state=seed), make_context(random_state=seed + 100)
    return finds_planes(X, context, RANDU_NORMAL, seed, **options)


def accuracy(model, X, labels):
    """Of five nearest neighbours, in the best solution and in the first five side by side."""
    views = [model.transform(X, run=run) for run in model.distinct_runs_[:5]]
    scores = [
        cross_val_score(KNeighborsClassifier(), Y, labels).mean()
        for Y in (views[0], np.hstack(views))
    ]
    return np.round(scores, 2)


def main():
    olive = ip.datasets.load_olive()
    X = shared.standardized(numbers(olive))
    Y, C = (
        rows @ np.linalg.qr(normal(8, 2))[0]
        for rows in (X, np.random.default_rng(0).permuted(X, axis=0))
    )
    formula = best_cpu_time(partial(plain.spatial, Y, C, ball_points(100, 2)[:, :2]))
    versus(
        "spatial, olive, 100 points",
        best_cpu_time(partial(ip.index_value, "spatial", Y, context=C)),
        "NumPy",
        formula,
        10,
    )

    for name in ("minstd", "mersenne_twister"):
        for index, optimizer in (
            ("spectral", "auto"),
            ("spatial", "auto"),
            ("spatial", "geodesic"),
        ):
            options = {
                "index": index,
                "optimizer": optimizer,
                "n_runs": 20 if optimizer == "auto" else 1,
            }
            trial = partial(randu, make_context=getattr(ip.datasets, f"make_{name}"), **options)
            report(f"RANDU against {name}, {index}, {optimizer}", trial)
    cases = [
        ([3, 7, -5], 0),
        ([3, 7, -5], 0.2),
        ([3, 7, -5], 0.3),
        ([13, -8, 6], 0),
        ([2, -5, 7, 4], 0),
    ]
    for vector, blur in [*cases, ([2, -5, 7, 4, 3], 0), ([2, -5, 7, 4, 3, 1], 0)]:

        def trial(seed, vector=vector, blur=blur):
            return finds_planes(
                lattice(vector, seed, blur=blur), "permuted", vector, seed, index="spectral"
            )

        report(f"planes {vector}, blurred by {blur} of their spacing", trial, seeds=10)

    first = ip.ProjectionPursuit(index="spatial").fit(X, context="permuted")
    print(f"olive in 2 dimensions: regions by 5 neighbours {accuracy(first, X, olive['region'])}")
    south = (olive["region"] == "Southern Italy").to_numpy()
    second = ip.ProjectionPursuit(3, index="spatial").fit(X[south], context="permuted")
    print(
        f"the southern oils in 3: areas {accuracy(second, X[south], olive['area'][south].astype(str))}"
    )
    genes, is_tumour = (
        shared.measurements("colon"),
        (shared.table("colon")["tissue"] == "tumour").to_numpy(),
    )
    test = ip.permutation_test(
        ip.ProjectionPursuit(index="spatial"), genes[is_tumour], context=genes[~is_tumour]
    )
    print(
        f"colon: {test.observed:.3f}, nulls {np.sort(test.null_values)[[0, -1]].round(3)}, p = {test.p_value:.2f}"
    )
