"""The Kullback-Leibler divergence of two coins, and the confidence bounds that rest on it.

After `sent` packets with success ratio p, a true success q is plausible while
`sent * divergence(p, q) <= budget`. The budget grows slowly with time, so that a pair left
alone becomes worth another try.
"""

from functools import lru_cache
from math import e, expm1, inf, log, log1p, sqrt

CACHED_BOUNDS = 4096  # rarely played pairs keep coming back to the same few small counts
NEWTON_TOLERANCE = 1e-7  # convergence is quadratic: the error left is far below the last step


def divergence(p: float, q: float) -> float:
    """The paper's I(p, q), in nats."""
    if not 0.0 < q < 1.0:
        return 0.0 if p == q else inf
    acks = p * log(p / q) if p > 0.0 else 0.0
    nacks = (1.0 - p) * log((1.0 - p) / (1.0 - q)) if p < 1.0 else 0.0
    return acks + nacks


def exploration_budget(n: float) -> float:
    """log n + 3 log log n, less the second term where that is negative or undefined."""
    log_n = log(n)
    return log_n + 3.0 * log(log_n) if n > e else log_n


def bound_reaches(acked: float, sent: float, budget: float, q: float) -> bool:
    """Whether `upper_bound(acked, sent, budget) >= q`, at the cost of one divergence."""
    if acked == sent:
        return q <= 1.0
    p = acked / sent
    return q <= p or sent * divergence(p, q) <= budget


def lower_bound_reaches(acked: float, sent: float, budget: float, q: float) -> bool:
    """Whether the lowest plausible success is q or more. It is 0 for a pair with no ACK."""
    if q <= 0.0:
        return True
    return acked > 0 and q <= (p := acked / sent) and sent * divergence(p, q) >= budget


@lru_cache(maxsize=CACHED_BOUNDS)
def upper_bound(acked: float, sent: float, budget: float) -> float:
    """The highest plausible success. It is 1 for a pair that has never failed, tried or not."""
    if acked == sent:
        return 1.0
    p, radius = acked / sent, budget / sent
    if acked == 0:
        return -expm1(-radius)
    return _invert_divergence(p, radius) if radius > 0.0 else p


def _invert_divergence(p: float, radius: float) -> float:
    """The q above p with divergence(p, q) = radius.

    Newton's method on y = -log(1 - q), in which the divergence is convex and has no pole.
    """
    target = radius - p * log(p) - (1.0 - p) * log1p(-p)
    y = -log1p(-p) + sqrt(2.0 * radius * p / (1.0 - p)) + radius  # the normal approximation
    step = inf
    while abs(step) > NEWTON_TOLERANCE:
        q = -expm1(-y)
        step = ((1.0 - p) * y - p * log(q) - target) / (1.0 - p / q)
        y -= step
    return -expm1(-y)
