"""R's values on tied data. `python -m tests.indices.peers` records them again, and needs R."""

import json
import subprocess
import tempfile
from pathlib import Path

import numpy as np

RECORD = Path(__file__).with_name("r_values.json")


def tied_tables():
    """Rounded curves and noise, from arithmetic alone so that no library's generator matters."""
    tables = {}
    for n in (40, 300, 5000):
        k = np.arange(1, n + 1)
        x, noise = 6 * (k * k * 7919 % 10007) / 10007 - 3, (k**3 * 31 % 9973) / 9973 - 0.5
        for shape, y in {
            "wave": np.sin(2 * x) + noise,
            "bowl": x * x + 4 * noise,
            "noise": 5 * noise,
        }.items():
            for digits in (0, 1, 2):
                tables[f"{shape}-{n}-{digits}"] = np.column_stack([x, y]).round(digits)
    return tables


def ask_r(tables, *arguments):
    with tempfile.TemporaryDirectory() as folder:
        for name, table in tables.items():
            np.savetxt(Path(folder) / f"{name}.csv", table, delimiter=",", fmt="%.17g")
        command = ["Rscript", Path(__file__).with_suffix(".R"), folder, *arguments]
        output = subprocess.run(command, check=True, capture_output=True, text=True).stdout
    answers = {}
    for name, index, value in map(str.split, output.splitlines()):
        answers.setdefault(name, {})[index] = float(value)
    return answers


if __name__ == "__main__":
    RECORD.write_text(json.dumps(ask_r(tied_tables()), indent=1) + "\n")
