"""How often `holdout_test` holds on noise and on real shapes, and what it costs."""

import time
import warnings

import numpy as np

import ipypursuit as ip
from benchmarks.workers import spread_out

SIZES = [(60, 5), (200, 30), (160, 350), (500, 60), (400, 6), (1000, 10)]
FAMILIES = """holes central_mass friedman kurtosis_max kurtosis_min discriminant dcor splines loess
mic skinny stringy lda pda"""
CONTEXTS = ["table", "permuted", "normal", "uniform"]
FINDABLE = [
    ("make_pipe", "holes"),
    ("make_pipe", "skinny"),
    ("make_pipe", "mic"),
    ("make_sine", "holes"),
    ("make_sine", "splines"),
    ("make_sine", "dcor"),
    ("make_sine", "loess"),
    ("make_sine", "stringy"),
    ("make_three_clusters", "holes"),
    ("make_three_clusters", "friedman"),
    ("make_three_clusters", "kurtosis_min"),
    ("make_three_clusters", "friedman_tukey"),
    ("make_three_clusters", "discriminant"),
    ("make_three_clusters", "lda"),
    ("make_randu", "spectral"),
]


def holds_on_noise(index, context, scaling, seed):
    """Columns are mixed, but for a context that takes them to be unrelated."""
    rng, (n, p) = np.random.default_rng(seed), SIZES[seed % len(SIZES)]
    draw = rng.uniform if context == "uniform" else rng.normal
    is_mixed = seed % 4 > 1 and context not in ("permuted", "uniform")
    X, other = draw(size=(2, n, p)) @ (rng.normal(size=(p, p)) if is_mixed else np.eye(p))
    search = ip.ProjectionPursuit(index=index, n_runs=3, scaling=scaling, random_state=seed)
    context = other if context == "table" else context
    return ip.holdout_test(search, X, rng.integers(3, size=n), context).holds


def report_noise(cases, seeds=range(200)):
    for case in cases:
        share = np.mean(spread_out(holds_on_noise, [(*case, seed) for seed in seeds]))
        print(f"Noise, {case}: holds in {share:.1%} of {len(seeds)}", flush=True)


def noise():
    report_noise((index, None, "auto") for index in FAMILIES.split())


def contexts():
    report_noise(("spatial", kind, way) for kind in CONTEXTS for way in ("auto", "whiten_data"))
    report_noise(("spectral", kind, "auto") for kind in ("table", "uniform"))


def tabs_that_hold(seed):
    warnings.simplefilter("ignore", ip.DataWarning)
    X = np.random.default_rng(seed).normal(size=SIZES[seed % len(SIZES)])
    app = ip.discover(X, tab="tour")
    holds = [panel.verdict.holds for panel in (app.tour, app.directions, app.context)]
    app.close()
    return holds


def tabs(seeds=range(200)):
    shares = np.mean(spread_out(tabs_that_hold, [(seed,) for seed in seeds]), axis=0)
    for tab, share in zip(("Tour", "Directions", "Context"), shares, strict=True):
        print(f"Noise, {tab} under discover: holds in {share:.1%} of {len(seeds)}", flush=True)


def holds_on(maker, index, seed):
    """Whether it holds, and its time over that of the search."""
    table = getattr(ip.datasets, maker)(random_state=seed)
    X, y = table.select_dtypes("number"), table.get("group")
    context = "uniform" if ip.get_index(index).needs_context else None
    search, times = ip.ProjectionPursuit(index=index, random_state=seed), [time.process_time()]
    search.fit(X, y, context)
    times.append(time.process_time())
    holds = ip.holdout_test(search, X, y, context).holds
    return holds, (time.process_time() - times[1]) / (times[1] - times[0])


def shapes(seeds=range(40)):
    for case in FINDABLE:
        holds, costs = np.transpose(spread_out(holds_on, [(*case, seed) for seed in seeds]))
        cost = f"{np.median(costs):.1f} searches"
        print(f"{case}: holds in {holds.mean():.0%} of {len(seeds)}, for {cost}", flush=True)


PARTS = [shapes, noise, contexts, tabs]
