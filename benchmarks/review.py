"""How long a verdict takes, from the key until the reordered list is on the screen."""

import numpy as np

from benchmarks.session import jupyterlab
from benchmarks.timing import duration

CELL = """import ipypursuit as ip, numpy as np
X = np.random.default_rng(0).standard_t(8, size=({}, 20))
app = ip.discover(X, tab="outliers", tags_file={!r})
app.outliers.model
app"""
VERDICT = """async (list, key) => {
  const inHand = () => list.querySelector("[aria-current=true] td").textContent;
  const [before, start] = [inHand(), performance.now()];
  list.dispatchEvent(new KeyboardEvent("keydown", { key }));
  while (inHand() === before) await new Promise(requestAnimationFrame);
  return (performance.now() - start) / 1000;
}"""


def main():
    with jupyterlab() as open_notebook:
        for n in (3000, 100_000, 1_000_000):
            with open_notebook([CELL.format(n, f"{n}.json")]) as notebook:
                notebook.run_all().plot("scatter")
                suspects, times = notebook.find(".ipp-suspects .ipp-scroll"), []
                for key in "arra" * 5:
                    notebook.page.wait_for_timeout(1000 + n / 1000)
                    times.append(suspects.evaluate(VERDICT, key))
                middle = float(np.median(times))
                print(
                    f"{n:>9,} × 20: median {duration(middle)}, first {duration(times[0])}, slowest other "
                    f"{duration(max(times[1:]))}  target 100 ms: {'met' if middle < 0.1 else 'MISSED'}",
                    flush=True,
                )
