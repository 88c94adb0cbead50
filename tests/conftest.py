import os

import pytest
from hypothesis import settings

import ipypursuit as ip

# The tests start about a hundred interpreters, and each would compile the same modules again.
os.environ.pop("PYTHONDONTWRITEBYTECODE", None)

settings.register_profile("seeded", derandomize=True, deadline=None, max_examples=25, database=None)
settings.load_profile("seeded")


@pytest.fixture
def coffee():
    return ip.datasets.load_coffee()


@pytest.fixture
def wine():
    return ip.datasets.load_wine()
