"""`python -m scripts.index_pictures` draws what each index finds, for docs/indices.md."""

import numpy as np
from matplotlib.figure import Figure

import ipypursuit as ip
from tests.checks import normal, numbers
from tests.shared import ROOT


def examples():
    """For each index, a table with something for it to find, and the colour of each row."""
    wine = ip.datasets.load_wine()
    groups = np.arange(400) % 2
    clusters, outliers, skewed = normal(400, 5), normal(400, 5), normal(400, 5)
    clusters[:, 0] += 6 * groups
    outliers[:6, :2] *= 7
    skewed[:, 0] = np.exp(0.7 * skewed[:, 0])
    tables = {
        "holes": ip.datasets.make_pipe(500),
        "dcor splines loess mic tic": ip.datasets.make_sine(500),
        "skinny stringy stringy_vertices": ip.datasets.make_spiral(500, p=4),
    }
    for names, table in tables.items():
        yield from ((name, numbers(table), None) for name in names.split())
    yield from ((name, numbers(wine), wine["cultivar"].cat.codes) for name in ("lda", "pda"))
    for name in ("friedman", "friedman_tukey", "kurtosis_min", "discriminant"):
        yield name, clusters, None
    yield from (
        (name, outliers, None) for name in ("central_mass", "kurtosis_max", "stahel_donoho")
    )
    yield "skewness", skewed, None


if __name__ == "__main__":
    folder = ROOT / "docs" / "images" / "indices"
    folder.mkdir(exist_ok=True)
    for name, X, classes in examples():
        Y = ip.ProjectionPursuit(index=name).fit_transform(X, classes)
        figure = Figure((1.3, 0.9), dpi=100)
        axes = figure.add_axes((0, 0, 1, 1), xticks=[], yticks=[])
        if Y.shape[1] == 1:
            axes.hist(Y, 40, color="#1f7fc0")
            axes.plot(Y, np.zeros(len(Y)), "|", color="#1f7fc0")
        else:
            colors = np.array(["#1f7fc0", "#e69f00", "#009e73"])[0 if classes is None else classes]
            axes.scatter(*Y.T, s=2, c=colors.tolist())
        figure.savefig(folder / f"{name}.png")
