"""How well each tab's opening picture shows known groups, under `explore` and under `discover`."""

import warnings

import numpy as np
import pandas as pd
from sklearn.decomposition import PCA
from sklearn.preprocessing import scale

import ipypursuit as ip
from benchmarks import known_groups
from benchmarks.workers import spread_out

TABLES = {"The 18": known_groups.the_18, "Held out": known_groups.held_out}


def views_of(app):
    directions, context = app.directions.findings["basis"], app.context.model
    app.tour.step = len(app.tour.tour) - 1
    return {
        "Tour": app.tour.projection,
        "Directions": app.data.X @ np.vstack(directions[:2]).T,
        "Context": context.transform(app.data.X),
    }


def scores_of(X, groups, seed):
    warnings.simplefilter("ignore", ip.DataWarning)
    scores = {"PCA": known_groups.visibility(PCA(2).fit_transform(scale(X)), groups)}
    for opener in (ip.explore, ip.discover)[seed > 0 :]:
        app = opener(X, tab="tour")
        searches = {"Tour": app.tour, "Directions": app.directions, "Context": app.context}
        for panel in searches.values():
            panel.random_state = seed
        for tab, view in views_of(app).items():
            scores[f"{tab}, {opener.__name__}"] = known_groups.visibility(view, groups)
            scores[f"{tab}, {opener.__name__}: holds"] = searches[tab].verdict.holds
        app.close()
    return scores


def main():
    for title, load in TABLES.items():
        cases = [(*table, seed) for table in load().values() for seed in range(3)]
        means = pd.DataFrame(spread_out(scores_of, cases)).astype(float).mean().sort_index()
        print(f"{title}, {len(cases) // 3} tables:\n{means.round(3).to_string()}", flush=True)
