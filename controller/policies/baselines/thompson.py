"""Discounted Thompson sampling over all pairs: our implementation, as a peer to compare with.

Each pair's success has a Beta posterior whose counts fade with link time. Every packet draws from
each posterior, and goes to the pair whose draw promises the most throughput.
"""

import math

import numpy as np
from numpy.typing import NDArray

from controller.policies.base import Policy
from controller.policies.options import Options

DECAY_HZ = 1.0  # as in ns-3's Thompson sampling manager


class Thompson(Policy):
    def __init__(self, options: Options) -> None:
        super().__init__(options)
        self._rng = np.random.default_rng(self._random.getrandbits(64))
        self._pair_mbps = np.tile(self.rates_mbps, self.channels)
        self._counts = np.zeros((2, len(self._pairs)))  # ACKs, and NACKs
        self._decayed_s = -math.inf
        self._candidates = np.arange(len(self._pairs))

    @property
    def leader(self) -> tuple[int, int]:
        acks, nacks = self._counts
        mbps = self._pair_mbps * acks / (acks + nacks + 1)
        return self._pairs[self._best(mbps)]

    @property
    def window_packets(self) -> float | None:
        return float(self._counts.sum())

    def _choose(self, now: float) -> int:
        self._decay(now)
        return self._best(self._pair_mbps * self._rng.beta(*(self._counts + 1)))

    def _learn(self, pair: int, acked: bool, now: float) -> None:
        self._decay(now)
        self._counts[0 if acked else 1, pair] += 1

    def _success(self, pair: int) -> float | None:
        acks, nacks = self._counts[:, pair].tolist()
        return acks / (acks + nacks) if acks + nacks else None

    def _restrict(self, pairs: list[int]) -> None:
        self._candidates = np.array(pairs)

    def _best(self, mbps: NDArray[np.float64]) -> int:
        return int(self._candidates[mbps[self._candidates].argmax()])

    def _decay(self, now: float) -> None:
        if now > self._decayed_s:
            self._counts *= math.exp(DECAY_HZ * (self._decayed_s - now))
            self._decayed_s = now
