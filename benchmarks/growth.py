"""CPU time and peak memory at ten times the rows and the columns, and the explorer on large tables."""

from functools import partial

import ipypursuit as ip
from benchmarks.timing import cpu_time, duration, peak_memory
from benchmarks.workers import python
from tests.checks import normal

FITS = {
    "GuidedProjections": lambda X: ip.GuidedProjections().fit_transform(X),
    "MultiscalePCA": lambda X: ip.MultiscalePCA(scale=(0, 0.8)).fit(X),
    "ScaleMap": lambda X: ip.ScaleMap().fit(X),
    "ProjectionPursuit": lambda X: ip.ProjectionPursuit().fit(X),
    "PursuitOutliers": lambda X: ip.PursuitOutliers().fit(X),
}
EVERY_TAB = """import resource, sys, time, numpy as np, ipypursuit as ip
from ipypursuit.panels.shell.tabs import TABS
app = ip.explore(np.random.default_rng(0).normal(size=tuple(map(int, sys.argv[1:]))))
for tab in TABS:
    start = time.process_time()
    (panel := getattr(app, tab)).model
    shown = time.process_time()
    for lane in list(panel.jobs.lanes):  # or the next tab would be charged for this one's work
        panel.jobs.wait(lane)
    print(f"{tab} {shown - start:.1f} s and {time.process_time() - shown:.1f} s after", end=", ")
print(f"peak {resource.getrusage(resource.RUSAGE_SELF).ru_maxrss * 1024 / 1e9:.2f} GB", end="")
app.close()"""


def main():
    print("1,000 × 20, then as multiples of it 10,000 × 20 and 1,000 × 200 (time, memory)")
    for name, fit in FITS.items():
        fit(normal(2000, 20))
        works = [partial(fit, normal(*shape)) for shape in ((1000, 20), (10_000, 20), (1000, 200))]
        (seconds, size), *larger = [(cpu_time(work), peak_memory(work)) for work in works]
        ratios = "   ".join(f"{s / seconds:.1f}×, {m / size:.1f}×" for s, m in larger)
        print(f"  {name:<19}{duration(seconds)}, {size / 1e6:.1f} MB   {ratios}", flush=True)
    for shape in (("100000", "50"), ("200", "20000")):
        print(f"the explorer on {' × '.join(shape)}: {python(EVERY_TAB, *shape)}", flush=True)
