"""The guided-projections paper's simulations and fruit study: best Gamma, mean of 3 repetitions."""

import numpy as np
import pandas as pd
from sklearn.metrics import roc_auc_score

import ipypursuit as ip
from tests import shared
from tests.checks import numbers


def studies(seed):
    for r in (1, 50, 100):
        yield f"first simulation, r = {r}", ip.datasets.make_shifted_subspaces(r, random_state=seed)
    for r in (0, 250, 1250):
        yield f"second simulation, r = {r}", ip.datasets.make_noisy_groups(r, random_state=seed)
    yield (
        "fruit, 100 of each",
        shared.table("fruit").groupby("cultivar").sample(100, random_state=seed),
    )


def main():
    glass = shared.table("glass")
    in_group = (glass["group"] == 1).to_numpy()
    X = shared.measurements("glass")[in_group]
    auc = roc_auc_score(
        glass["pcout_outlier"][in_group], ip.GuidedProjections().fit(X).remoteness(X)
    )
    print(f"remote lines against pcout_outlier, glass group 1: ROC AUC {auc:.2f}")
    results = []
    for seed in range(3):
        for name, table in studies(seed):
            X, labels = numbers(table), table.iloc[:, 0]
            scores = ip.compare(X, labels, progress=False).set_index(["measure", "method"])["score"]
            scores["gamma", "guided, q suggested without labels"] = ip.scan_q(
                X, labels, qs=[ip.scan_q(X).idxmax()]
            ).item()
            results.append(scores.rename(name))
    means = pd.concat(results, axis=1).T.groupby(level=0, sort=False).mean()
    for measure in np.unique(means.columns.get_level_values(0)):
        print(f"{measure}\n{means[measure].round(2).to_csv(sep='|')}")
