"""OutlierRanking against its targets, beside other detectors."""

from collections import defaultdict
from importlib import import_module
from importlib.util import find_spec
from unittest.mock import patch

import numpy as np
from sklearn.ensemble import IsolationForest
from sklearn.metrics import average_precision_score, roc_auc_score
from sklearn.neighbors import LocalOutlierFactor

import ipypursuit as ip
from benchmarks.outlier_tables import (
    enlarged_drawings,
    glass,
    imbalanced,
    large_tables,
    planted,
    reliability,
    thinned,
    tuned_on,
    with_falling_variances,
    with_loud_directions,
)
from benchmarks.timing import best_time, duration, peak_memory, timed
from tests import shared
from tests.checks import normal

SCORER = "ipypursuit.models.outliers.ranking.scorer"


def reviewed(model, is_outlier, count=50):
    """The rows that a user sees who takes the head of the queue, and gives it its true label."""
    seen = np.empty(0, np.intp)
    for _ in range(count):
        seen = np.append(seen, model.queue(seen[is_outlier[seen]], seen[~is_outlier[seen]])[0])
    return seen


def target(name, value, goal, is_met):
    print(f"  {name}: {value}, target {goal}: {'met' if is_met else 'MISSED'}", flush=True)


def peers(X):
    """Their scores at their defaults, on standardised columns."""
    Z = shared.standardized(X[:, np.ptp(X, axis=0) > 0])
    yield "PursuitOutliers", -ip.PursuitOutliers().fit(X).score_samples(X)
    yield "IsolationForest", -IsolationForest(random_state=0).fit(Z).score_samples(Z)
    yield "LocalOutlierFactor", -LocalOutlierFactor().fit(Z).negative_outlier_factor_
    for name in ("ECOD", "HBOS", "KNN") if find_spec("pyod") else ():
        detector = getattr(import_module(f"pyod.models.{name.lower()}"), name)
        yield f"PyOD's {name}", detector().fit(Z).decision_scores_


def compare(title, cases):
    """Prints, and returns by method, the means of ROC AUC, average precision and found in 50."""
    results, learnt, flags, offers = defaultdict(list), [], [], []
    for _, X, y in cases:
        model = ip.OutlierRanking().fit(X)
        for method, scores in [("OutlierRanking", model.scores_), *peers(X)]:
            found = y[np.argsort(-scores, kind="stable")[:50]].sum()
            results[method].append(
                (roc_auc_score(y, scores), average_precision_score(y, scores), found)
            )
        seen = reviewed(model, y, min(50, len(X)))
        learnt.append(y[seen].sum())
        flags.append((y[model.ranking_[: model.n_outliers_]].sum(), model.n_outliers_, y.sum()))
        offered = set()
        for turn in np.flatnonzero(y[seen]):
            so_far = seen[: turn + 1]
            offered.update(model.look_alikes(seen[turn], so_far[y[so_far]], so_far[~y[so_far]]))
        offers.append((y[list(offered)].sum(), len(offered)))
    if not learnt:
        return {}, 0
    means = {method: np.mean(values, axis=0) for method, values in results.items()}
    print(f"{title} ({len(learnt)} sets): ROC AUC, average precision, found in the first 50")
    for method, (auc, precision, found) in means.items():
        print(f"  {method:<20}{auc:.3f}  {precision:.3f}  {found:.1f}")
    print(f"  Found in 50 reviews of the queue: {np.mean(learnt):.1f}")
    hits, flagged, true = np.transpose(flags)
    print(
        f"  Flags: mean precision {np.mean(hits[flagged > 0] / flagged[flagged > 0]):.2f}, "
        f"mean recall {np.mean(hits / true):.2f}, no true outlier on {np.sum(hits == 0)} sets"
    )
    hits, offered = np.transpose(offers)
    print(
        f"  Look-alikes: {hits.sum()} of {offered.sum()} rows are outliers; mean precision "
        f"{np.mean(hits[offered > 0] / offered[offered > 0]):.2f} on {np.sum(offered > 0)} sets"
    )
    return means, np.mean(learnt)


def accuracy():
    means, found = compare("Tuned on", tuned_on())
    auc, precision, _ = means["OutlierRanking"]
    target("ROC AUC", f"{auc:.3f}", 0.81, auc >= 0.81)
    target("Average precision", f"{precision:.3f}", "0.40", precision >= 0.4)
    target("Found in 50 reviews", f"{found:.1f}", 29, found >= 29)
    means, found = compare("Planted cell faults", planted())
    goal = means["PursuitOutliers"][2]
    target("Found in 50 reviews", f"{found:.1f}", f"{goal:.1f}", found >= goal)
    print("The papers' tables")
    for name, X, y in reliability():
        last = np.flatnonzero(y[ip.OutlierRanking().fit(X).ranking_])[-1] + 1
        target(f"Reliability, {name}, rank of the second faulty unit", last, 2, last == 2)
    for name, X, y in glass():
        auc = roc_auc_score(y, ip.OutlierRanking().fit(X).scores_)
        target(f"Glass, {name}, ROC AUC", f"{auc:.3f}", 0.9, auc >= 0.9)


def held_out():
    compare("Held out, a class thinned", thinned())
    compare("Held out, a rare class", imbalanced())


def false_alarms():
    rng = np.random.default_rng(1)
    draws = {
        "normal": rng.standard_normal,
        "exponential": rng.standard_exponential,
        "lognormal": lambda size: rng.lognormal(size=size),
        "t, 5 df": lambda size: rng.standard_t(5, size),
        "t, 3 df": lambda size: rng.standard_t(3, size),
        "counts": lambda size: rng.poisson(2, size),
        "20% ones": lambda size: rng.binomial(1, 0.2, size),
    }
    print("Percent of a clean table's rows that are flagged, for p = 2, 5, 20 and 50")
    for name, draw in draws.items():
        for n, repeats in ((100, 30), (500, 6), (5000, 1)):
            shares = [
                np.mean([ip.OutlierRanking().fit(draw((n, p))).n_outliers_ for _ in range(repeats)])
                / n
                for p in (2, 5, 20, 50)
            ]
            print(
                f"  {name:<12} n = {n:<5}", *(f"{100 * share:5.2f}" for share in shares), flush=True
            )


def speed():
    X, model = normal(1_000_000, 20), ip.OutlierRanking()
    X[123_456, 3] = 9
    print("A million rows × 20")
    ours = timed(lambda: model.fit(X))
    peer = timed(lambda: IsolationForest(random_state=0).fit(X).score_samples(X))
    target("Fit", duration(ours), f"5 × IsolationForest's {duration(peer)}", ours <= 5 * peer)
    peak = (peak_memory(lambda: model.fit(X)) + X.nbytes) / 1e9
    target("Memory, with the table", f"{peak:.2f} GB", "2 GB", peak < 2)
    rank = np.flatnonzero(model.ranking_ == 123_456)[0] + 1
    target("Rank of the one faulty row", rank, 1, rank == 1)
    verdicts = model.ranking_[:1000:2], model.ranking_[1:1000:2]
    for name, work, goal in (
        ("Queue after 1,000 verdicts", lambda: model.queue(*verdicts), 0.04),
        ("Look-alikes", lambda: model.look_alikes(123_456, *verdicts), 0.03),
        ("Another cut", lambda: model.with_cut(4), 0.01),
    ):
        seconds = best_time(work)
        target(name, duration(seconds), duration(goal), seconds <= goal)
    wide = normal(300, 20_000)
    print(f"300 × 20,000: fit in {duration(timed(lambda: model.fit(wide)))}")


def against(X, rows, change):
    y, scores = np.isin(np.arange(len(X)), rows), [ip.OutlierRanking().fit(X).scores_]
    with change:
        scores.append(ip.OutlierRanking().fit(X).scores_)
    return " against ".join(
        f"{roc_auc_score(y, s):.3f}, {average_precision_score(y, s):.3f}" for s in scores
    )


def lighter_fit():
    print("ROC AUC and average precision on large tables, and with a small table's full fit")
    for name, X, rows in large_tables():
        print(
            f"  {name}:",
            against(X, rows, patch(f"{SCORER}.is_large", return_value=False)),
            flush=True,
        )


def patterns(seed=6):
    print("ROC AUC and average precision with 100 patterns, and without that limit")
    for make, arguments in (
        (with_loud_directions, (8000, 1600, 18)),
        (with_falling_variances, (8000, 1600)),
        (enlarged_drawings, ()),
        (with_loud_directions, (4000, 3000, 22)),
        (with_falling_variances, (4000, 3000)),
    ):
        X, rows = make(*arguments, seed)
        print(
            f"  {make.__name__}, {X.shape}:",
            against(X, rows, patch(f"{SCORER}._MOST_IN_FULL", np.inf)),
            flush=True,
        )


PARTS = [accuracy, held_out, false_alarms, lighter_fit, patterns, speed]
