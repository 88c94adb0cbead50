"""The `ipypursuit` command."""

import argparse
import itertools
import os
import subprocess
import sys
from pathlib import Path

from ipypursuit import __version__


def _new_notebook(table: Path) -> Path:
    import nbformat

    where = table.relative_to(Path.cwd()) if table.is_relative_to(Path.cwd()) else table
    opening = f"import ipypursuit as ip\n\napp = ip.explore({where.as_posix()!r})\napp"
    cells = [nbformat.v4.new_code_cell(code) for code in (opening, "app.data.selected")]
    kernel = {"name": "python3", "display_name": "Python 3", "language": "python"}
    content = nbformat.writes(
        nbformat.v4.new_notebook(cells=cells, metadata={"kernelspec": kernel})
    )
    stem = table.name.split(".")[0] or "table"
    for number in itertools.count(1):
        path = Path(f"{stem}.ipynb" if number == 1 else f"{stem}-{number}.ipynb")
        try:
            with path.open("x", encoding="utf-8") as file:
                file.write(content)
        except FileExistsError:
            continue
        break
    return path.resolve()


def _open_lab(notebook: Path) -> int:
    is_root = hasattr(os, "geteuid") and os.geteuid() == 0
    command = [sys.executable, "-m", "jupyterlab", *["--allow-root"] * is_root, str(notebook)]
    try:
        return subprocess.call(command, cwd=notebook.parent)
    except KeyboardInterrupt:
        return 0


def main(arguments: list[str] | None = None) -> int:
    parser = argparse.ArgumentParser(
        "ipypursuit",
        description="Open JupyterLab on a new notebook that explores a table. Nothing is overwritten.",
    )
    parser.add_argument("file", metavar="FILE", help="CSV or other text, Excel, Parquet or .npy")
    parser.add_argument(
        "--no-open", action="store_true", help="write the files, but do not start JupyterLab"
    )
    parser.add_argument("--version", action="version", version=f"%(prog)s {__version__}")
    options = parser.parse_args(arguments)
    try:
        table = Path(options.file).expanduser().absolute()
        if not table.is_file():
            parser.error(f"there is no file {options.file!r}; check the name")
        notebook = _new_notebook(table)
    except OSError as error:
        parser.error(f"cannot write here ({error}); choose a folder that you can write to")
    print(notebook)
    return 0 if options.no_open else _open_lab(notebook)
