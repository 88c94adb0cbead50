"""The course's tables with something planted in them, and what was planted."""

from collections.abc import Callable
from contextlib import suppress
from functools import partial
from os import PathLike
from pathlib import Path

import numpy as np
import pandas as pd

from ipypursuit import datasets
from ipypursuit.data.wording import listed
from ipypursuit.datasets.tables import as_table, random_rotation
from ipypursuit.runtime.paths import expanded

# Rows of ordinary size, so that no changed perimeter is unusual by itself.
MISTYPED = {41: 15.0, 163: -11.0, 291: 8.0}
N_PARTS = 400
WORN_PARTS = range(250, 310)
N_CUSTOMERS, N_BULK_BUYERS = 500, 150
LONG_TAILED = "x4"


def _biopsies() -> pd.DataFrame:
    benign = datasets.load_breast_cancer().query("diagnosis == 'benign'")
    biopsies = benign.iloc[:, 1:11].reset_index(drop=True)
    biopsies.loc[list(MISTYPED), "mean perimeter"] += list(MISTYPED.values())
    return biopsies


def _hidden_shape() -> pd.DataFrame:
    """With this rotation, no pair of columns comes near to the ring's plane."""
    ring = datasets.make_pipe(600, p=4).to_numpy()
    return as_table(ring @ random_rotation(4, np.random.default_rng(12)))


def _suspect(seed: int, gap: float) -> pd.DataFrame:
    """Normal noise, whose even and odd rows lie `gap` apart in a random direction."""
    rng = np.random.default_rng(seed)
    rows = rng.normal(size=(120, 20))
    rows[::2, 0] += gap
    return as_table(rows @ random_rotation(20, rng))


def _customers() -> pd.DataFrame:
    """The bulk buyers come first. They buy much and seldom, and the others little and often."""
    rng = np.random.default_rng(0)
    size = rng.normal(0, 1.3, N_CUSTOMERS)
    habit = np.where(np.arange(N_CUSTOMERS) < N_BULK_BUYERS, 0.8, -0.8)
    logs = {
        "orders": 4 + size - habit,
        "visits": 5 + size - habit,
        "items": 6 + size + habit,
        "spent": 8 + size + habit,
        "minutes": 6 + size,
    }
    values = np.exp(pd.DataFrame(logs) + rng.normal(0, 0.3, (N_CUSTOMERS, 5)))
    return np.ceil(values).astype(int)


def _uneven_coffee() -> pd.DataFrame:
    rng, spectra = np.random.default_rng(0), datasets.load_coffee().drop(columns="origin")
    return spectra * rng.uniform(0.5, 1.5, (60, 1)) + rng.uniform(0, 0.5, (60, 1))


def _one_tail() -> pd.DataFrame:
    rng = np.random.default_rng(0)
    noise = as_table(rng.normal(size=(1000, 6)))
    return noise.assign(**{LONG_TAILED: rng.exponential(size=1000) - 1})


def _parts() -> pd.DataFrame:
    rng = np.random.default_rng(0)
    size, wear = rng.normal(size=N_PARTS), np.isin(np.arange(N_PARTS), WORN_PARTS)
    noise = rng.normal(size=(6, N_PARTS))
    return pd.DataFrame(
        {
            "part": [f"P{1001 + k}" for k in range(N_PARTS)],
            "shift": rng.integers(1, 4, N_PARTS),
            "length_mm": 120 + 0.8 * size + 0.3 * noise[0],
            "width_mm": 45 + 0.3 * size + 0.1 * noise[1],
            "mass_g": 850 + 12 * size + 4 * noise[2],
            "bore_mm": 20 + 0.2 * size + 0.06 * noise[3] - 0.35 * wear,
            "roughness_um": 1.6 + 0.12 * noise[4] + 0.95 * wear,
            "oven_C": np.where(np.arange(N_PARTS) % 50 == 7, -999, 180 + 3 * noise[5]),
        }
    ).round(2)


_TABLES: dict[str, Callable[[], pd.DataFrame]] = {
    "A": partial(_suspect, 1, 0),
    "B": partial(_suspect, 3, 9),
    "C": partial(_suspect, 2, 0),
    "biopsies": _biopsies,
    "customers": _customers,
    "hidden shape": _hidden_shape,
    "one tail": _one_tail,
    "parts": _parts,
    "uneven coffee": _uneven_coffee,
}


def table(name: str) -> pd.DataFrame:
    """Make one of the course's puzzle tables, without showing what is planted in it.

    Parameters
    ----------
    name : str
        ``"biopsies"`` and ``"uneven coffee"`` are real tables with simulated faults. ``"A"``,
        ``"B"``, ``"C"``, ``"customers"``, ``"hidden shape"``, ``"one tail"`` and ``"parts"`` are
        simulated.

    Returns
    -------
    pandas.DataFrame
        The same at every call.

    Examples
    --------
    >>> import ipypursuit as ip
    >>> ip.exercises.table("customers").shape
    (500, 5)
    """
    if name not in _TABLES:
        raise ValueError(f"The course has no table {name!r}. Choose among {listed(_TABLES, 20)}.")
    return _TABLES[name]()


def practice_file(path: str | PathLike[str] = "practice-parts.csv") -> Path:
    """Write the simulated table of parts as an untidy export, to practise reading a file.

    It has titles, a footer, semicolons, decimal commas, and -999 for missing values.

    Parameters
    ----------
    path : str or path-like, default="practice-parts.csv"
        Where to write it. A file that is there already is left as it is.

    Returns
    -------
    pathlib.Path
        The file.

    Examples
    --------
    >>> import pathlib, tempfile
    >>> import ipypursuit as ip
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     path = ip.exercises.practice_file(pathlib.Path(folder, "parts.csv"))
    ...     path.read_text("utf-8").splitlines()[0]
    'Simulated inspection of machined parts'
    """
    lines = _parts().to_csv(sep=";", decimal=",", index=False, lineterminator="\n")
    target = expanded(path)
    with suppress(FileExistsError), target.open("x", encoding="utf-8") as file:
        file.write(f"Simulated inspection of machined parts\nGauge 2\n\n{lines}\nEnd of export\n")
    return target
