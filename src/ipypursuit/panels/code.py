"""Python source that rebuilds a view. Users' text enters it only through `repr`."""

import keyword
import math
import sys
import textwrap
from os import PathLike
from typing import Any

import numpy as np
import pandas as pd

from ipypursuit import datasets
from ipypursuit.data.dataset import Dataset
from ipypursuit.data.files.reader import Upload
from ipypursuit.panels.group_finder import GROUPS


class _Writer:
    """Turns values into source, and notes those that the reader has to supply."""

    def __init__(self) -> None:
        self.needed: list[str] = []

    def literal(self, value: Any, role: str) -> str:
        if isinstance(value, np.generic) and value.dtype.kind not in "mM":
            value = value.item()
        if isinstance(value, float) and not math.isfinite(value):
            return f"float({str(value)!r})"
        if value is None or type(value) in (str, int, float, bool):
            return repr(value)
        if isinstance(value, pd.DataFrame) or callable(value):
            return self.name_of(value, role)
        if isinstance(value, dict):
            pairs = (f"{key!r}: {self.literal(item, role)}" for key, item in value.items())
            return "{" + ", ".join(pairs) + "}"
        if isinstance(value, list | tuple | np.ndarray | pd.Series | pd.Index):
            items = ", ".join(self.literal(item, role) for item in value)
            return (
                f"({items}{',' * (len(value) == 1)})" if isinstance(value, tuple) else f"[{items}]"
            )
        if isinstance(value, pd.Timestamp | np.datetime64):
            return repr(str(value))
        return "None" if value is pd.NA or value is pd.NaT else self.name_of(value, role)

    def name_of(self, value: Any, role: str) -> str:
        """A call that loads the value, or the user's variable that holds it."""
        if isinstance(value, str | PathLike | Upload):
            return repr(value.name if isinstance(value, Upload) else str(value))
        if isinstance(value, pd.DataFrame) and len(value) < 2000:
            for loader in datasets.__all__:
                if loader.startswith("load_") and value.equals(getattr(datasets, loader)()):
                    return f"ip.datasets.{loader}()"
        variables = list(vars(sys.modules["__main__"]).items())
        names = [name for name, held in variables if held is value and not name.startswith("_")]
        name = next((n for n in names if n.isidentifier() and not keyword.iskeyword(n)), role)
        self.needed.append(name)
        return name

    def call(self, function: str, first: str, options: dict[str, Any]) -> str:
        parts = [first, *(f"{key}={self.literal(value, key)}" for key, value in options.items())]
        line = f"{function}({', '.join(parts)})"
        return line if len(line) < 80 else f"{function}(\n    " + ",\n    ".join(parts) + ",\n)"


def _positions(positions: Any) -> str:
    """A list in which long runs are written as ranges."""
    runs = np.split(positions, np.flatnonzero(np.diff(positions) != 1) + 1)
    parts = [
        f"*range({run[0]},{run[-1] + 1})" if len(run) > 4 else ", ".join(map(str, run))
        for run in runs
    ]
    return "[" + textwrap.fill(", ".join(parts), 88, subsequent_indent="    ") + "]"


def _dataset_lines(data: Dataset, writer: _Writer, finds_groups: bool) -> list[str]:
    root = data._root
    options = {key: value for key, value in root._options.items() if value is not None}
    for name, default in (("missing", "drop"), ("transpose", False)):
        if options[name] == default:
            del options[name]
    # A colour given to the constructor keeps its column out of X; one set later does not.
    first_color = options.get("color")
    lines = ["data = " + writer.call("ip.Dataset", writer.name_of(root._source, "df"), options)]
    is_found = getattr(data.color, "name", None) == GROUPS and finds_groups
    if not is_found and not (
        data.color is first_color or (np.isscalar(data.color) and data.color == first_color)
    ):
        lines.append(f"data.color = {writer.literal(data.color, 'color')}")
    if data is not root:
        lines.append(f"data = data.subset({_positions(data.positions)})")
    if len(data.selection):
        lines.append(f"data.selection = {_positions(data.selection)}")
    return lines


def panel_code(panel: Any, settings: dict[str, Any]) -> str:
    writer = _Writer()
    lines = _dataset_lines(panel.data, writer, bool(settings.get("n_groups")))
    defaults = panel.trait_defaults(*settings) if len(settings) > 1 else {}
    changed = {
        name: value
        for name, value in settings.items()
        if name not in defaults
        or type(value) is not type(defaults[name])
        or value != defaults[name]
    }
    lines += ["panel = " + writer.call(f"ip.{type(panel).__name__}", "data", changed), "panel"]
    needs = [f"# Define first: {', '.join(dict.fromkeys(writer.needed))}"] if writer.needed else []
    return "\n".join(["import ipypursuit as ip", "", *needs, *lines]) + "\n"
