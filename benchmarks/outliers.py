"""False alarms on clean normal data, and ROC AUC beside scikit-learn's detectors."""

import warnings

import numpy as np
from sklearn.covariance import EllipticEnvelope
from sklearn.ensemble import IsolationForest
from sklearn.metrics import roc_auc_score
from sklearn.neighbors import LocalOutlierFactor

import ipypursuit as ip
from tests import shared
from tests.checks import normal, numbers


def rare(table, label, usual, n_rare):
    """One class whole, and a few rows of the others."""
    is_usual = table[label].isin(usual)
    others = table[~is_usual].sample(n_rare, random_state=0)
    return np.vstack([numbers(table[is_usual]), numbers(others)]), np.arange(
        is_usual.sum() + n_rare
    ) >= is_usual.sum()


def cases():
    for p, distance in ((10, 5), (40, 9)):
        table = ip.datasets.make_scattered_outliers(p=p, distance=distance)
        yield f"20 scattered, p = {p}", numbers(table), table["group"] == "outlier"
    clump = normal(500, 20)
    clump[:25, 0] += 6
    yield "a clump of 25, p = 20", clump @ normal(20, 20, 1), np.arange(500) < 25
    yield (
        "breast cancer, 10 malignant",
        *rare(ip.datasets.load_breast_cancer(), "diagnosis", ["benign"], 10),
    )
    yield (
        "wine, 10 of class 0",
        *rare(ip.datasets.load_wine(), "cultivar", ["class_1", "class_2"], 10),
    )
    yield (
        "digits 1 to 9, 20 zeros",
        *rare(ip.datasets.load_digits(), "digit", list("123456789"), 20),
    )
    glass = shared.table("glass")
    in_group = (glass["group"] == 1).to_numpy()
    yield (
        "glass, group 1, by pcout",
        shared.measurements("glass")[in_group],
        glass["pcout_outlier"][in_group],
    )


def main():
    warnings.simplefilter("ignore")
    print("Rows flagged in a clean table, mean of 20: mean and SD / median and MAD")
    for n in (100, 500, 5000):
        cells = []
        for p in (5, 20, 50):
            fits = [ip.PursuitOutliers().fit(normal(n, p, seed)) for seed in range(20)]
            robust = [fit.with_rule(location="median", spread="mad") for fit in fits]
            usual, by_mad = (np.mean([m.n_outliers_ for m in ms]) for ms in (fits, robust))
            cells.append(f"p = {p}: {usual:.2f} / {by_mad:.2f}")
        print(f"  n = {n}:", ", ".join(cells), flush=True)
    print(
        "ROC AUC: ours, IsolationForest, LocalOutlierFactor, EllipticEnvelope (rivals on standardised columns)"
    )
    for name, X, is_outlier in cases():
        Z = shared.standardized(X[:, np.ptp(X, axis=0) > 0])
        scores = [
            ip.PursuitOutliers().fit(X).score_samples(X),
            IsolationForest(random_state=0).fit(Z).score_samples(Z),
            LocalOutlierFactor().fit(Z).negative_outlier_factor_,
        ]
        if len(Z) > Z.shape[1]:
            scores.append(EllipticEnvelope(random_state=0).fit(Z).score_samples(Z))
        print(
            f"  {name:<30}",
            *(f"{roc_auc_score(is_outlier, -score):.2f}" for score in scores),
            flush=True,
        )
