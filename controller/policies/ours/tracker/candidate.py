"""One channel in one MIMO mode: its best rate, and the value of a probe of it.

A probe of a rate loses, for one airtime, whatever that rate is expected to fall short of the
leader. Should the rate turn out better, the link gains the difference over some horizon:

    value = horizon × E[max(throughput - leader's, 0)] - airtime × (leader's - E[throughput])

The horizon grows with the time since the last probe, since the next would be about as far off.
Probes thus go to the rates most likely to beat the leader, and most often on a channel that
changes fast.
"""

import math
from collections.abc import Sequence

from controller.policies.ours.tracker.belief import Belief

HORIZON_PACKETS = 40  # about what it takes to confirm that a pair is better
HORIZON_PER_AGE = 0.3  # half would be right for a sudden change, if one probe settled it
REFRESH_PACKETS = 8  # with the next: how long an estimate is kept, unless an outcome comes
REFRESH_PER_AGE = 0.25
REVALUE_CHANGE = 0.05  # a probe's value is kept until the leader's throughput moves by this share
OUTCOME_TIMEOUT_PACKETS = 40  # after which a probe's outcome is no longer waited for


class Candidate:
    def __init__(self, channel: int, pairs: list[int], rates_mbps: Sequence[float]) -> None:
        self.channel = channel
        self.pairs = pairs
        self.rates_mbps = rates_mbps
        self.belief = Belief(rates_mbps)
        self.has_outcomes = False
        self.used_tick = 0  # when it was last probed, or last led
        self.refresh_tick = 0.0
        self.probe_rate = 0
        self._probe_value = -math.inf
        self._horizon_packets: float = HORIZON_PACKETS
        self._awaited: set[int] = set()  # the rates of probes whose outcomes have yet to come
        self._timeout_tick = 0
        self.refresh(0)

    @property
    def best_pair(self) -> int:
        return self.pairs[self.best_rate]

    def refresh(self, tick: int) -> None:
        self.belief.refresh(tick)
        self.best_mbps = max(self.belief.mbps)
        self.best_rate = self.belief.mbps.index(self.best_mbps)
        self.refresh_tick = tick + REFRESH_PACKETS + REFRESH_PER_AGE * (tick - self.used_tick)
        self._valued_against_mbps = math.inf

    def forget(self, share: float) -> None:
        self.belief.forget(share)
        self.refresh_tick = 0

    def probed(self, rate: int, tick: int) -> None:
        self._awaited.add(rate)
        self.used_tick, self._timeout_tick = tick, tick + OUTCOME_TIMEOUT_PACKETS
        self._valued_against_mbps = math.inf

    def observe(self, rate: int, acked: bool, tick: int) -> None:
        self.has_outcomes = True
        self._awaited.discard(rate)
        self.belief.observe(rate, acked, tick)

    def probe_value(self, leader: "Candidate", tick: int, scanning: bool) -> float:
        """The value of a probe at `probe_rate`, in Mbit/s × airtimes of the leader.

        A probe waits for the outcome of the last, unless the radio is `scanning` this channel:
        it has paid for a hop, so it goes on with other rates, at the horizon that it came for.
        """
        if self._awaited and tick >= self._timeout_tick:
            self._awaited.clear()
        if self._awaited and not scanning:
            return -math.inf
        if abs(self._valued_against_mbps - leader.best_mbps) > REVALUE_CHANGE * leader.best_mbps:
            if not scanning:
                self._horizon_packets = HORIZON_PACKETS + HORIZON_PER_AGE * (tick - self.used_tick)
            self._revalue(leader.best_mbps, leader.rates_mbps[leader.best_rate])
        return self._probe_value

    def _revalue(self, leader_mbps: float, leader_rate_mbps: float) -> None:
        values = [
            self._horizon_packets * gain - (leader_mbps - mbps) * leader_rate_mbps / rate_mbps
            for gain, mbps, rate_mbps in zip(
                self.belief.gains_mbps(leader_mbps), self.belief.mbps, self.rates_mbps, strict=True
            )
        ]
        for rate in self._awaited:
            values[rate] = -math.inf
        self._probe_value = max(values)
        self.probe_rate = values.index(self._probe_value)
        self._valued_against_mbps = leader_mbps
