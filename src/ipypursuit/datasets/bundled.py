"""Real data that needs no network."""

from importlib.resources import files
from typing import Any

import numpy as np
import pandas as pd

_FILES = files("ipypursuit.datasets") / "files"


def load_coffee() -> pd.DataFrame:
    """60 infrared (ATR-FTIR) spectra of 1841 points, and each coffee's `origin`.

    From the package chemotools, © Pau Cabaneros, MIT licence (`files/coffee.LICENSE`), stored in
    single precision.
    """
    with (_FILES / "coffee.npz").open("rb") as file, np.load(file) as stored:
        spectra, origin = stored["spectra"].astype(np.float64), stored["origin"]
    table = pd.DataFrame(spectra, columns=[f"band_{j}" for j in range(spectra.shape[1])])
    table.insert(0, "origin", pd.Categorical(origin))
    return table


def _labelled(bunch: Any, name: str) -> pd.DataFrame:
    table = pd.DataFrame(bunch.data, columns=[str(column) for column in bunch.feature_names])
    table.insert(0, name, pd.Categorical(np.asarray(bunch.target_names, dtype=str)[bunch.target]))
    return table


def load_wine() -> pd.DataFrame:
    """13 chemical measurements of 178 wines, and their `cultivar`. From scikit-learn."""
    from sklearn import datasets

    return _labelled(datasets.load_wine(), "cultivar")


def load_digits() -> pd.DataFrame:
    """The 64 pixels of 1797 handwritten digits, and the `digit`. From scikit-learn."""
    from sklearn import datasets

    return _labelled(datasets.load_digits(), "digit")


def load_breast_cancer() -> pd.DataFrame:
    """30 measurements of cell nuclei in 569 biopsies, and the `diagnosis`. From scikit-learn."""
    from sklearn import datasets

    return _labelled(datasets.load_breast_cancer(), "diagnosis")


def load_olive() -> pd.DataFrame:
    """Eight fatty acids, in percent, of 572 Italian olive oils, and their `region` and `area`.

    Measured by Forina, Armanino, Lanteri and Tiscornia (1983). From the R package dslabs,
    © Rafael A. Irizarry and Amy Gill, Artistic License 2.0 (`files/olive.LICENSE`).
    """
    with (_FILES / "olive.csv").open("rb") as file:
        return pd.read_csv(file, dtype={"region": "category", "area": "category"})
