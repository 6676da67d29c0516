"""A check on the model that owes nothing to it.

A filter never probes a pair that it is sure of, and it can be surely wrong where success does not
fall with the rate. So a small share of link time goes in turn to each pair that is fast
enough to win. If its packet arrives, the pair is used for as long as it keeps up with the
leader, which gives the filter the evidence to change its mind.
"""

from collections.abc import Iterable

AUDIT_SHARE = 1 / 400  # of link time, for first tries
CREDIT_PACKETS = 3  # how far a pair may fall behind, in its own packets: a short run of bad luck


class Audit:
    def __init__(self, pairs: int) -> None:
        self.due_tick = 1 / AUDIT_SHARE
        self._audited_ticks = [0] * pairs
        self.pair: int | None = None  # under audit
        self.earned = False  # whether it has earned another packet
        self._credit_packets = 0.0

    def begin(self, contenders: Iterable[int], tick: int) -> int | None:
        self.pair = min(contenders, key=self._audited_ticks.__getitem__, default=None)
        if self.pair is not None:
            self._audited_ticks[self.pair] = tick
        self._credit_packets = 0.0
        return self.pair

    def charge(self, tick: int, cost_packets: float) -> None:
        self.due_tick = tick + cost_packets / AUDIT_SHARE

    def settle(self, acked: bool, par: float) -> None:
        """Take the audited pair's outcome. `par` is the success at which it equals the leader."""
        if acked and not self._credit_packets:
            self._credit_packets = CREDIT_PACKETS * par
        self._credit_packets = min(self._credit_packets + acked - par, CREDIT_PACKETS)
        self.earned = self._credit_packets > 0 and par < 1
        if not self.earned:
            self.pair = None
