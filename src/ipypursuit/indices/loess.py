"""How well a local quadratic regression explains one axis by the other."""

from ipypursuit.indices.base import Index, unit_range
from ipypursuit.runtime.arrays import Floats
from ipypursuit.runtime.jit import vector_kernel

# With fewer, a quadratic passes through the points and pure noise scores 1.
_FEWEST_NEIGHBOURS = 25
_SINGULAR = 1e-11


@vector_kernel
def _local_fit(x: Floats, y: Floats, at: float, radius: float) -> float:
    s0 = s1 = s2 = s3 = s4 = t0 = t1 = t2 = 0.0
    inverse = 1 / radius if radius > 0 else 0.0
    for j in range(len(x)):
        u = (x[j] - at) * inverse
        w = (1 - abs(u) ** 3) ** 3
        wu, wuu = w * u, w * u * u
        s0, s1, s2, s3, s4 = s0 + w, s1 + wu, s2 + wuu, s3 + wuu * u, s4 + wuu * u * u
        t0, t1, t2 = t0 + w * y[j], t1 + wu * y[j], t2 + wuu * y[j]
    # Orthogonal polynomials, one at a time, so that a term that ties leave undefined drops out.
    fitted, m1, m2 = t0 / s0, s1 / s0, s2 / s0
    linear, crossed = s2 - s1 * m1, s3 - s1 * m2
    if linear <= _SINGULAR * s2 + 1e-30:
        return fitted
    slope, lean = (t1 - t0 * m1) / linear, crossed / linear
    fitted -= slope * m1
    quadratic = s4 - s2 * m2 - lean * crossed
    if quadratic > _SINGULAR * s4 + 1e-30:
        fitted += (t2 - t0 * m2 - slope * crossed) / quadratic * (lean * m1 - m2)
    return fitted


@vector_kernel
def _residual_variance(x: Floats, y: Floats, q: int) -> float:
    """x is sorted, so each row's q nearest are a window that only moves right."""
    n, first = len(x), 0
    fitted = total = squares = 0.0
    for i in range(n):
        if i == 0 or x[i] != x[i - 1]:
            while first + q < n and x[first + q] - x[i] < x[i] - x[first]:
                first += 1
            last, radius = first + q, max(x[i] - x[first], x[first + q - 1] - x[i])
            while radius == 0 and last < n and x[last] == x[i]:
                last += 1
            fitted = _local_fit(x[first:last], y[first:last], x[i], radius)
        total += y[i] - fitted
        squares += (y[i] - fitted) ** 2
    return squares / n - (total / n) ** 2


def loess(Y: Floats, *, span: float = 0.05) -> float:
    """The larger of 1 − var(residuals)/var(response) over the two directions."""
    if not 0 < span <= 1:
        raise ValueError(f"span={span} is a share of the rows. Choose 0 < span ≤ 1.")
    axes, n = unit_range(Y), len(Y)
    variances = axes.var(axis=1)
    if not variances.all():
        return 0.0
    q = max(int(span * n + 1e-9), _FEWEST_NEIGHBOURS)
    orders = axes.argsort(axis=1)
    return 1 - min(
        _residual_variance(axes[k][order], axes[1 - k][order], q) / variances[1 - k]
        for k, order in enumerate(orders)
    )


INDICES = [
    Index(
        "loess",
        loess,
        description="A wiggly curve: one axis as a function of the other.",
        effort=1,
        dimensions=(2,),
        ignores_sign=True,
        min_rows=_FEWEST_NEIGHBOURS,
    )
]
