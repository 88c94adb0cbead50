"""The papers' data sets and reference values, which live beside the checkout if at all."""

import json
import os
from functools import cache
from pathlib import Path

import pandas as pd
import pytest

ROOT = Path(__file__).resolve().parents[1]
SHARED = ROOT.parent / "shared"
NOT_MEASURED = ["group", "pcout_outlier", "heating_load", "cooling_load"]


def _find(folder, pattern):
    for path in sorted((SHARED / folder).glob(pattern)):
        return path
    (pytest.fail if os.environ.get("CI") else pytest.skip)(
        f"../shared/{folder}/{pattern} is absent"
    )


def released_check():
    return _find("released", "check.py")


def data_path(name):
    return _find("data", f"{name}.csv*")


@cache
def table(name):
    return pd.read_csv(data_path(name))


def measurements(name):
    numeric = table(name).drop(columns=NOT_MEASURED, errors="ignore").select_dtypes("number")
    return numeric.to_numpy(float).copy(order="C")


def standardized(X):
    return (X - X.mean(axis=0)) / X.std(axis=0, ddof=1)


def cases(name):
    return json.loads(_find("reference", f"{name}.json").read_text())["cases"]
