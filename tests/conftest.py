import os
from importlib import import_module, metadata
from unittest.mock import patch

import pandas as pd
import pytest
from hypothesis import settings
from hypothesis.internal.conjecture import providers

import ipypursuit as ip
from tests.blas import set_blas_threads
from tests.checks import normal
from tests.deprecations import no_deprecations  # noqa: F401

# The tests start about a hundred interpreters, and each would compile the same modules again.
os.environ.pop("PYTHONDONTWRITEBYTECODE", None)

# Workers that share the cores would spend their time waiting for each other's BLAS threads.
if "PYTEST_XDIST_WORKER" in os.environ:
    os.environ["OPENBLAS_NUM_THREADS"] = "1"
    set_blas_threads(1)

# Beside array-api-compat, which anndata brings, scikit-learn 1.6 imports its checks only with this
# variable set. SciPy would heed it too, and so is imported first.
if metadata.version("scikit-learn").startswith("1.6."):
    import_module("scipy.stats")
    with patch.dict(os.environ, SCIPY_ARRAY_API="1"):
        import_module("sklearn.utils._testing")

# Hypothesis also draws the numbers written in whichever of our modules are imported. The cases
# would then change with every edit, and with the order in which the workers take the tests.
providers._get_local_constants = providers.Constants
settings.register_profile("seeded", derandomize=True, deadline=None, max_examples=25, database=None)
settings.load_profile("seeded")


@pytest.fixture
def coffee():
    return ip.datasets.load_coffee()


@pytest.fixture
def wine():
    return ip.datasets.load_wine()


@pytest.fixture
def noise_frame():
    return pd.DataFrame(normal(60, 4), columns=list("abcd"))
