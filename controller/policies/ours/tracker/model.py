"""What a channel may be like, and how it may change. Its state is a condition and an edge.

The *edge* is the signal's strength, in decibels over what the top rate needs. It fades as in
Rayleigh's model. The *condition* says how steeply success falls with the rate, how much is lost at
every rate, and whether a burst blocks the channel now. So NACKs need not lower the edge.
"""

import math
from functools import cache, lru_cache

import numpy as np
from numpy.typing import NDArray

Array = NDArray[np.float32 | np.float64]  # The large tables are "f", which multiplies faster.
EDGES_DB = np.arange(-27.0, 9.0)
# The paces at which a link may change: its Doppler shift, and how often its channels jump.
DOPPLERS_HZ, JUMPS_HZ = np.array([[0.001, 0.001, 0.01, 0.05, 0.2, 0.8], [0, 0.2, 0, 0, 0, 0]])
CONDITIONS = np.array(  # prior, log-odds per dB, share of time clear, mean burst, whether clear now
    [(0.05, 0.25, 1, 0, 1), (0.15, 0.7, 1, 0, 1), (0.4, 2, 1, 0, 1)]
    + [(0.2 / 7, 2, share, 0, 1) for share in (0.93, 0.82, 0.68, 0.52, 0.36, 0.22, 0.1)]
    + [
        (0.2 / 6 * (share if is_clear else 1 - share), 2, share, burst_s, is_clear)
        for burst_s in (0.0015, 0.012, 0.15)
        for share in (0.9, 0.6)
        for is_clear in (1, 0)
    ]
)
STEADY_LOSS_S = 10  # in which loss at every rate may rise or fall by one of its steps
priors, _slopes, _shares, _bursts_s, _is_clear = CONDITIONS.T.astype("f")
ceilings = np.where(_bursts_s, _is_clear, _shares)  # each condition's success on a strong signal
fades_hz = 5 * DOPPLERS_HZ  # A level lasts about a fifth of a Doppler period.


class Curves:
    """`success` is by rate, condition and edge, and `prior` by the last two."""

    def __init__(self, rates_mbps: tuple[float, ...]) -> None:
        # From BPSK to 64QAM, the decibels that a rate needs grow about as its square root.
        self.needs_db = 29 * (np.sqrt(np.divide(rates_mbps, max(rates_mbps))) - 1)
        decoded = logistic(_slopes[:, None] * (EDGES_DB - self.needs_db[:, None, None]))
        self.success = (ceilings[:, None] * decoded).clip(1e-4, 0.999).astype("f")  # never certain
        self._mbps = self.success * np.array(rates_mbps)[:, None, None]
        edges = 1.0 * (self.needs_db.min() - 5 < EDGES_DB)  # Any lower edge is just as dead.
        edges[[0, -1]] += 4  # The two ends stand for all that lies beyond.
        self.prior = np.outer(priors, edges / edges.sum()).astype("f")
        self.mbps = cache(self._later_mbps)

    def _later_mbps(self, rates: tuple[int, ...], span_s: float, if_clear: bool = False) -> Array:
        """By rate and state, the throughput this much later. A blocked probe shows none."""
        step = condition_step(span_s).T * (_is_clear[:, None] if if_clear else 1)
        return np.asarray(step @ self._mbps[list(rates)], "f").reshape(len(rates), -1)


def logistic(log_odds: Array) -> Array:
    return np.asarray(0.5 + np.tanh(log_odds / 2) / 2)


def rounded(span_s: float) -> float:
    """To a power of two, from a microsecond to a day, so that few transition matrices are made."""
    return 2.0 ** round(math.log2(span_s + 1e-6)) if span_s < 1e5 else 1e5


def decay(span_s: float) -> Array:
    """By pace, -log of the correlation. Fading is smooth, so it grows mostly as a square."""
    return np.asarray(fades_hz * span_s * (0.1 + fades_hz * span_s))


@cache
def condition_step(span_s: float) -> Array:
    """The chance of each condition (rows) after each other (columns)."""
    flows = np.zeros((len(CONDITIONS),) * 2)
    for lossy in np.flatnonzero((_shares < 1) & (_bursts_s == 0)):
        flows[lossy, lossy - 1] = 1 / STEADY_LOSS_S
    for blocked in np.flatnonzero(_is_clear == 0):
        flows[blocked, blocked - 1] = 1 / _bursts_s[blocked]
    flows += flows.T * priors / priors[:, None]  # the flows back, which keep the prior steady
    return _evolved(flows, span_s).T.copy()


@lru_cache(maxsize=256)
def edge_step(span_s: float, usual_db: int, surprise_hz: float) -> tuple[Array, Array]:
    """By pace, the chance of fading from each edge (rows) to each other, and that of a jump."""
    per_db = math.log(10) / 10
    power = np.exp(per_db * (EDGES_DB[1:] - 0.5 - usual_db))
    rise = 2 * logistic(per_db * (1 - power))  # against a fall, to give Rayleigh's density
    speed = 1 / (per_db**2 * power.clip(0.2, 5))  # In decibels, a deep fade moves fastest.
    flows = np.diag(speed * rise, 1) + np.diag(speed * (2 - rise), -1)
    fades = np.array([_evolved(flows, time) for time in decay(span_s).clip(max=10)])
    jumps = -np.expm1(-span_s * (surprise_hz + JUMPS_HZ)).astype("f")[:, None, None]
    return fades * (1 - jumps), jumps


def _evolved(flows: Array, time: float) -> Array:
    """A Markov chain's transitions over this time, from steps too short for two moves."""
    generator = time * (flows - np.diag(flows.sum(1)))
    steps, stay = 16 + math.ceil(-4 * generator.min()), np.eye(len(flows))
    return np.asarray(np.linalg.matrix_power(stay + generator / steps, steps).round(9), "f")
