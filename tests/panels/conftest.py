import pytest

import ipypursuit as ip


@pytest.fixture
def explore():
    """`ip.explore`, with everything closed afterwards."""
    apps = []
    yield lambda *args, **options: apps.append(ip.explore(*args, **options)) or apps[-1]
    for app in apps:
        app.close()
