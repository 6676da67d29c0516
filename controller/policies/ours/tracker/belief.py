"""The filter: a probability for each speed and state of one group of rates."""

from collections.abc import Sequence
from functools import lru_cache

import numpy as np

from controller.policies.ours.tracker.model import (
    EDGE_VARIANCE,
    PLATEAUS,
    SPEEDS,
    Array,
    drift,
    model_for,
)

SHORTEST_DRIFT_PACKETS = 8  # even the top speed moves little in less
LONGEST_DRIFT_PACKETS = 2**22  # even the lowest speed has forgotten everything by then
MOST_UNSCALED = 32  # so many of the least likely outcomes still fit in a float
MEMORY_RATES = 0.5  # an outcome is stale once the edge has drifted this far
_EACH_SPEED = np.ones(SPEEDS)  # a product with this is a sum, at a third of the cost


@lru_cache(maxsize=16)
def _throughputs_mbps(rates_mbps: tuple[float, ...]) -> Array:
    """By rate and state. Every channel shares one copy."""
    return np.asarray(model_for(len(rates_mbps)).success * np.array(rates_mbps)[:, None])


class Belief:
    """`tick` is the time in packets. `refresh` brings `mbps` and `gains_mbps` up to date."""

    def __init__(self, rates_mbps: Sequence[float]) -> None:
        self._model = model_for(len(rates_mbps))
        self._throughput_mbps = _throughputs_mbps(tuple(rates_mbps))
        self._weights = self._model.prior.copy()  # in proportion to the probabilities
        self._unscaled = 0
        self._tick = 0
        self.refresh(0)

    def observe(self, rate: int, acked: bool, tick: int) -> None:
        self._unscaled += 1
        if self._unscaled > MOST_UNSCALED:
            self.refresh(tick)
        self._weights *= self._model.likelihood[rate][acked]

    def observe_possible_collision(self, rate: int, clear_chance: float) -> None:
        self._weights *= 1 - clear_chance * self._model.success[rate]

    def refresh(self, tick: int) -> None:
        self._drift_to(tick)
        states = _EACH_SPEED.dot(self._weights)
        scale = 1 / states.sum()
        self._weights *= scale
        self._unscaled = 0
        self._states: Array = states * scale
        self.mbps: list[float] = self._throughput_mbps.dot(self._states).tolist()

    def forget(self, share: float) -> None:
        """Allow that, with this chance, the channel has become any other."""
        self._weights *= (1 - share) / self._weights.sum()
        self._weights += share * self._model.prior

    def gains_mbps(self, leader_mbps: float) -> list[float]:
        """For each rate, the mean of max(throughput - the leader's, 0)."""
        best_of_both = np.maximum(self._throughput_mbps, leader_mbps).dot(self._states)
        gains: list[float] = (best_of_both - leader_mbps).tolist()
        return gains

    def success(self, rate: int) -> float:
        return float(self._weights.dot(self._model.success[rate]).sum() / self._weights.sum())

    def memory_packets(self) -> float:
        log_variance = np.average(np.log(EDGE_VARIANCE), weights=self._weights.sum(axis=1))
        return float(MEMORY_RATES**2 / np.exp(log_variance))

    def _drift_to(self, tick: int) -> None:
        owed = min(tick - self._tick, LONGEST_DRIFT_PACKETS)
        if owed < SHORTEST_DRIFT_PACKETS:
            return
        packets = 1 << owed.bit_length() - 1  # few spans, so few matrices; the rest stays owed
        self._tick = tick - (owed - packets)
        edges, total = self._model.edges, self._weights.sum()
        step = drift(edges, packets)
        weights = self._weights.reshape(SPEEDS, -1, edges) @ step.edge
        weights = step.plateau @ weights.reshape(SPEEDS, -1, PLATEAUS, edges)
        weights = step.speed.dot(weights.reshape(SPEEDS, -1))
        weights += (total - weights.sum()) * self._model.prior  # what has jumped
        self._weights = weights
