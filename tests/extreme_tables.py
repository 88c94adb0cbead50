"""Real tables, spoilt by fill values or by units that are far apart."""

import numpy as np

import ipypursuit as ip

NETCDF, FLOAT32, FLOAT64 = 9.96921e36, float(np.finfo("float32").max), np.finfo(float).max


def clean(name="wine", n_rows=60):
    """Its measurements, with row labels that are no positions."""
    table = getattr(ip.datasets, f"load_{name}")().select_dtypes("number").astype(float)
    table = table.iloc[
        np.linspace(0, len(table) - 1, n_rows).astype(int), :: 1 + table.shape[1] // 100
    ]
    return table.loc[:, table.nunique() > 5].set_axis([f"s{k}" for k in range(n_rows)])


def filled(table, value, rows, columns=2):
    table = table.copy()
    table.iloc[rows, columns] = value
    return table


def in_units(table, factor, columns=2):
    table = table.copy()
    table.iloc[:, columns] *= factor
    return table


# The first of the spoilt cells is always in row 's3'.
FILLS = {
    "netCDF": lambda table: filled(table, NETCDF, [3]),
    "negative": lambda table: filled(table, -1e20, [3]),
    "float64": lambda table: filled(table, -FLOAT64, [3]),
    "both signs": lambda table: filled(filled(table, 1e308, [3]), -1e308, [8]),
    "two codes": lambda table: filled(filled(table, 1e20, [3]), NETCDF, [8]),
    "a row of float32": lambda table: filled(table, FLOAT32, [3], slice(None)),
    "a row of float64": lambda table: filled(table, FLOAT64, [3], slice(None)),
    "a third": lambda table: filled(table, NETCDF, slice(3, None, 3)),
    "a third of float64": lambda table: filled(table, -FLOAT64, slice(3, None, 3)),
}
UNITS = {
    "a million": lambda table: in_units(table, 1e6, table.std().argmax()),
    "1e200": lambda table: in_units(table, 1e200),
    "1e-300": lambda table: in_units(table, 1e-300),
    "all 1e-300": lambda table: table * 1e-300,
    "all 1e-50": lambda table: table * 1e-50,
    "all 1e100": lambda table: table * 1e100,
}
