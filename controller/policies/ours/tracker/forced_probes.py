"""Forced exploration: probes that do not depend on the model.

The filter never probes a pair that it is sure of, and it can be sure and wrong where success does
not fall with the rate. So a small share of link time goes in turn to each pair that is fast
enough to win. If its packet arrives, the pair is used for as long as it keeps up with the
leader, which gives the filter the evidence to change its estimate.
"""

from collections.abc import Iterable

TIME_SHARE = 1 / 400  # of link time, for first tries
CREDIT_PACKETS = 3  # how far a pair may fall behind, in its own packets: a short run of bad luck


class ForcedProbes:
    def __init__(self, pairs: int) -> None:
        self.due_tick = 1 / TIME_SHARE
        self._tried_ticks = [0] * pairs
        self.pair: int | None = None  # being tried
        self.keeps_up = False  # if so, it gets another packet
        self._credit_packets = 0.0

    def begin(self, pairs: Iterable[int], tick: int) -> int | None:
        """Choose the one of these pairs that was tried longest ago."""
        self.pair = min(pairs, key=self._tried_ticks.__getitem__, default=None)
        if self.pair is not None:
            self._tried_ticks[self.pair] = tick
        self._credit_packets = 0.0
        return self.pair

    def schedule_next(self, tick: int, cost_packets: float) -> None:
        self.due_tick = tick + cost_packets / TIME_SHARE

    def observe(self, acked: bool, break_even: float) -> None:
        """Take the pair's outcome. `break_even` is the success at which it equals the leader."""
        if acked and not self._credit_packets:
            self._credit_packets = CREDIT_PACKETS * break_even
        self._credit_packets = min(self._credit_packets + acked - break_even, CREDIT_PACKETS)
        self.keeps_up = self._credit_packets > 0 and break_even < 1
        if not self.keeps_up:
            self.pair = None
