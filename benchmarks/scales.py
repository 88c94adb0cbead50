"""Multiscale PCA: a move of the slider, memory, and what a sample or a reduction costs."""

from functools import partial

import numpy as np
from sklearn.metrics import adjusted_rand_score

import ipypursuit as ip
from benchmarks.large_tables import drawings, grouped
from benchmarks.timing import best_cpu_time, cpu_time, duration, peak_memory, versus
from ipypursuit.geometry.principal import Principal
from tests import shared
from tests.checks import degrees_between, normal
from tests.plain import multiscale as plain


def cloud(n, p):
    return normal(n, p) * np.geomspace(3, 1, p)


def cost_of_reduction(name, X):
    """The two largest distances differ, so scales are matched by the share of pairs that they keep."""
    maps = []
    for most in (None, 50):
        maps.append(ip.ScaleMap(max_dimension=most))
        print(
            f"the map of {name}, max_dimension={most}: {duration(cpu_time(partial(maps[-1].fit, X)))}"
        )
    print(f"  {1 - Principal(X).components().share(50):.0%} of the variance is left out")
    for share in (0.5, 0.1, 0.01):
        whole, reduced = (nearest_in_share(scale_map, share) for scale_map in maps)
        angle = degrees_between(whole.components_, reduced.components_)
        kept = [f"{1 - model.excluded_fraction_:.1%}" for model in (whole, reduced)]
        print(f"  the nearest {' and '.join(kept)} of pairs: planes {angle:.1f}° apart")
    both = maps[0].table_.merge(maps[1].table_, on=["lower", "upper"])
    agreement = adjusted_rand_score(both["cluster_x"], both["cluster_y"])
    print(
        f"  {[one.n_clusters_ for one in maps]} clusters of scales, adjusted Rand {agreement:.2f}"
    )


def nearest_in_share(scale_map, share):
    from_zero = scale_map.table_.query("lower == 0")
    upper = np.interp(share, 1 - from_zero["excluded_fraction"], from_zero["upper"])
    ends = np.clip(upper + np.array([-0.01, 0, 0.01, 0.02]), from_zero["upper"].min(), 1).round(2)
    models = [scale_map.at((0, end)) for end in np.unique(ends)]
    return min(models, key=lambda model: abs(np.log((1 - model.excluded_fraction_) / share)))


def small_group():
    """0.5% of the rows, moved along a random direction by a multiple of a column's deviation."""
    X, direction = grouped(30_000, 384)[0], normal(1, 384)[0]
    for shift in (10, 20, 30):
        moved = X.copy()
        moved[:150] += shift * X.std() * direction / np.linalg.norm(direction)
        for most in (None, 50):
            scale_map = ip.ScaleMap(max_dimension=most).fit(moved)
            views = (scale_map.at(scale).transform(moved) for scale in scale_map.scales_[::3])
            found = max(
                (np.argsort(sign * axis)[:150] < 150).mean()
                for view in views
                for axis in view.T
                for sign in (-1, 1)
            )
            print(f"a 0.5% group {shift} away, max_dimension={most}: {found:.0%} at an axis's end")


def speed():
    X = cloud(3000, 12)
    print(
        f"the map that a new scale needs first: {duration(best_cpu_time(partial(ip.ScaleMap().fit, X), 2))}"
    )
    move = best_cpu_time(partial(ip.ScaleMap().fit(X).at, (0.1, 0.4)))
    versus(
        "a new scale, 3,000 × 12",
        move,
        "plain refit",
        best_cpu_time(partial(plain.fit, X, (0.1, 0.4)), 2),
        100,
    )

    for n, p in ((20_000, 12), (1_000_000, 10)):
        fit = partial(ip.ScaleMap().fit, cloud(n, p))
        print(f"the map of {n:,} × {p}: {duration(cpu_time(fit))}, {peak_memory(fit) / 1e6:.0f} MB")


def main():
    speed()
    X = cloud(30_000, 10)
    sampled, exact = ip.ScaleMap().fit(X), ip.ScaleMap(max_rows=None).fit(X)
    for least in (0.1, 0.01, 0.001):
        scales = exact.scales_[exact.table_["excluded_fraction"] <= 1 - least]
        worst = max(
            degrees_between(sampled.at(s).components_, exact.at(s).components_) for s in scales
        )
        print(
            f"sampled pairs, 30,000 × 10, scales with {least:.1%} of pairs or more: within {worst:.1f}°"
        )

    cost_of_reduction("6,000 × 784", drawings()[0])
    cost_of_reduction("100,000 × 384", grouped(100_000, 384)[0])
    small_group()

    X = shared.measurements("energy")
    for count in ("auto", 4):
        found = ip.ScaleMap(n_clusters=count, scaling="mean").fit(X)
        table = found.table_.set_index(["lower", "upper"])["cluster"]
        theirs = {scale: int(table[scale]) for scale in [(0, 0.9), (0, 0.2), (0.9, 1), (0, 0.1)]}
        print(
            f"energy, n_clusters={count}: medoids {found.medoids_.tolist()}; the paper's fall in {theirs}"
        )
