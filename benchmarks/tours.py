"""How often section pursuit finds a flat cavity, and what the constrained searches reach."""

import time

import numpy as np

import ipypursuit as ip
from tests.checks import ball, degrees_between

SEEDS = range(100, 105)


def with_cavity(source, n, p, rng):
    """The cavity reaches 0.7 of the radius in one plane, and 0.4 across it."""
    X = ball(n, p, rng) if source == "ball" else 0.35 * rng.normal(size=(n, p))
    turn = np.linalg.qr(rng.normal(size=(p, p)))[0]
    return X[np.linalg.norm(X / [0.7, 0.7, *[0.4] * (p - 2)], axis=1) > 1] @ turn, turn[:2]


def sections():
    for source in ("ball", "normal"):
        for n, p in ((3000, 4), (30_000, 4), (30_000, 5), (30_000, 6), (30_000, 8)):
            angles, start = [], time.process_time()
            for seed in SEEDS:
                X, plane = with_cavity(source, n, p, np.random.default_rng(seed))
                angles.append(degrees_between(ip.Tour.section(X, scaling=None).frames[-1], plane))
            seconds = (time.process_time() - start) / len(SEEDS)
            found = np.count_nonzero(np.array(angles) < 20)
            print(f"{source}, {n:,} × {p}: {found} of {len(SEEDS)} within 20°, in {seconds:.1f} s")


def dependences():
    shapes = {"parabola": np.square, "step": np.sign, "wave": lambda x: np.sin(3 * x)}
    for name, shape in shapes.items():
        found = 0
        for seed in SEEDS:
            rng = np.random.default_rng(seed)
            X, direction = rng.normal(size=(500, 10)), rng.normal(size=5)
            X[:, 9] = shape(X[:, :5] @ direction / np.linalg.norm(direction)) + 0.2 * X[:, 9]
            end = ip.Tour.dependence(X, range(5), index="dcor").frames[-1]
            found += degrees_between(end[:1, :5], [direction]) < 20
        print(f"a {name} between two sets of five columns: {found} of {len(SEEDS)} within 20°")


def main():
    sections()
    dependences()
