"""What the generators share."""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from ipypursuit.runtime.arrays import Floats


def as_table(X: Floats) -> pd.DataFrame:
    return pd.DataFrame(X, columns=[f"x{j + 1}" for j in range(X.shape[1])])


def grouped_table(groups: Sequence[Floats], names: Sequence[str] = "ABC") -> pd.DataFrame:
    table = as_table(np.vstack(groups))
    labels = np.repeat(list(names[: len(groups)]), [len(group) for group in groups])
    table.insert(0, "group", pd.Categorical(labels))
    return table


def random_rotation(p: int, rng: np.random.Generator) -> Floats:
    from scipy.stats import ortho_group

    return ortho_group.rvs(p, random_state=rng)
