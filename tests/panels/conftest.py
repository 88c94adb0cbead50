import pytest

import ipypursuit as ip


def closed_afterwards(opener):
    apps = []
    yield lambda *args, **options: apps.append(opener(*args, **options)) or apps[-1]
    for app in apps:
        app.close()


@pytest.fixture
def explore():
    yield from closed_afterwards(ip.explore)


@pytest.fixture
def discover():
    yield from closed_afterwards(ip.discover)


@pytest.fixture
def columns():
    yield from closed_afterwards(ip.Columns)
