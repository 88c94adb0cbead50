"""400 seeded random actions across all tabs, with the memory of kernel and page along the way."""

from benchmarks.session import jupyterlab
from tests.browser.endurance import CELL, User


def main():
    with jupyterlab() as open_notebook, open_notebook([CELL], height=1500) as notebook:
        notebook.run_all().plot("lines")
        user = User(notebook, seed=1)
        for done in range(80, 401, 80):
            user.act(80)
            print(f"after {done} actions: kernel and page {user.memory()} MB", flush=True)
            if done in (80, 400):
                user.reload()
        user.check_pictures()
