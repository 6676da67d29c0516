"""The tracker's choice: send on the best pair, unless a probe bids higher.

Most packets repeat the last choice. A review comes every few packets, and sooner after a probe
or a surprising loss. It refreshes the tracks that are due, names the leader and takes bids.

Four rules cover what the model leaves out:

- Channels recover together. When the leader's throughput doubles, the others are doubted.
- Anything can happen while the link is idle. After a long pause, every channel is doubted.
- Two trackers that start alike choose alike, and lose every packet. So a long run of NACKs has a
  channel doubted at random.
- The curves may be the wrong shape. Now and then an audit tries a pair that the model rules out.
"""

import math

from controller.policies.base import Policy
from controller.policies.graph import ladders
from controller.policies.options import Options
from controller.policies.tracker.audit import Audit
from controller.policies.tracker.pace import Pace
from controller.policies.tracker.track import Track
from radio_adapters.plan import PACKET_BITS

HOLD_PACKETS = 16  # between reviews, while all goes as expected
LOSS_PACKETS = 8  # an unexpected loss brings the review this much nearer: two call it at once
PATIENCE_PACKETS = 40  # a track waits so long for a probe's outcome before it bids again
REBID_CHANGE = 0.05  # a bid stands until the leader's throughput moves by this share
PAYBACK_PACKETS = 300  # a new leader must earn its retune within so many
RECOVERY_FACTOR = 2  # more than fading moves the best of several channels
RECOVERY_DOUBT = 0.7  # enough to earn a second probe, should the first be unlucky
DEADLOCK_NACKS = 40  # in a row: more than it takes to try the channels of a live link
IDLE_PACKETS = 1000  # a pause of this length leaves a third of each belief


class Tracker(Policy):
    """Learns each channel's success curve and how fast it moves. It has no settings."""

    def __init__(self, options: Options) -> None:
        super().__init__(options)
        rates = len(self.rates_mbps)
        self._all_tracks = self._tracks = [
            Track(c, [c * rates + k for k in ladder], [self.rates_mbps[k] for k in ladder])
            for c in range(self.channels)
            for ladder in ladders(rates, options.modes)
        ]
        self._places = {p: (t, k) for t in self._tracks for k, p in enumerate(t.pairs)}
        self._retune_per_mbps = options.retune_s * 1e6 / PACKET_BITS  # airtimes, at 1 Mbit/s
        self._pace = Pace()
        self._leader = self._tracks[0]
        self._held = self._leader.pairs[self._leader.best_rate]
        self._tuned = 0
        self._audit = Audit(len(self._pairs))
        self._lowest_mbps = math.inf  # the leader's throughput, since the last recovery
        self._review_tick = 0.0
        self._nacks_in_a_row = 0

    @property
    def leader(self) -> tuple[int, int]:
        return self._pairs[self._held]

    @property
    def window_packets(self) -> float:
        return self._leader.belief.memory_packets()

    def _choose(self, now: float) -> int:
        if pause := self._pace.step(now):
            for track in self._all_tracks:
                track.doubt(1 - math.exp(-((pause / IDLE_PACKETS) ** 2)))
        tick = self._pace.tick
        return self._held if tick < self._review_tick else self._review(tick)

    def _learn(self, pair: int, acked: bool, now: float) -> None:
        track, rate = self._places[pair]
        track.heard = True
        track.belief.observe(rate, acked, self._pace.tick)
        self._nacks_in_a_row = 0 if acked else self._nacks_in_a_row + 1
        if self._nacks_in_a_row == DEADLOCK_NACKS:
            self._nacks_in_a_row = 0
            self._random.choice(self._tracks).doubt(RECOVERY_DOUBT)
        if rate == track.awaited:
            track.awaited = None
        if pair == self._audit.pair:
            self._audit.settle(acked, self._leader.best_mbps / track.rates_mbps[rate])
        if pair != self._held:
            self._review_tick = track.due_tick = 0
        elif not acked:
            self._review_tick -= LOSS_PACKETS * track.best_mbps / track.rates_mbps[rate]

    def _success(self, pair: int) -> float | None:
        track, rate = self._places[pair]
        return track.belief.success(rate) if track.heard else None

    def _restrict(self, pairs: list[int]) -> None:
        allowed = set(pairs)
        self._tracks = [track for track in self._all_tracks if track.pairs[0] in allowed]
        if self._held not in allowed:
            self._leader = self._tracks[0]
        self._audit.pair = None
        self._review_tick = 0

    def _review(self, tick: int) -> int:
        self._leader.due_tick = 0
        for track in self._tracks:
            if tick >= track.due_tick:
                track.refresh(tick)
        self._elect(tick)
        self._notice_recovery()
        pair = self._audited(tick)
        if pair is None:
            pair = self._auction(tick)
        track, rate = self._places[pair]
        self._tuned = track.channel
        if pair == self._held:
            self._review_tick = tick + HOLD_PACKETS
        else:
            track.visited_tick = tick
            track.awaited, track.patient_tick = rate, tick + PATIENCE_PACKETS
            track.rival_mbps = math.inf
        return pair

    def _elect(self, tick: int) -> None:
        leader = self._leader
        best = max(self._tracks, key=lambda track: track.best_mbps)
        margin = self._retune_packets(best) / PAYBACK_PACKETS
        if best.best_mbps > leader.best_mbps * (1 + margin):
            leader.visited_tick, leader.due_tick = tick, 0
            self._leader = leader = best
        self._held = leader.pairs[leader.best_rate]

    def _notice_recovery(self) -> None:
        mbps = self._leader.best_mbps
        if mbps < self._lowest_mbps:
            self._lowest_mbps = mbps
        elif mbps > RECOVERY_FACTOR * self._lowest_mbps:
            self._lowest_mbps = mbps
            for track in self._all_tracks:
                if track is not self._leader:
                    track.doubt(RECOVERY_DOUBT)

    def _auction(self, tick: int) -> int:
        """The pair with the highest bid, net of retunes. The leader bids like any other."""
        leader = self._leader
        mbps = leader.best_mbps
        pair, highest = self._held, 0.0
        for track in self._tracks:
            if track.awaited is not None and tick < track.patient_tick:
                continue
            if abs(track.rival_mbps - mbps) > REBID_CHANGE * mbps:
                track.make_bid(leader, tick)
            bid = track.bid
            if bid > highest and track.channel != self._tuned:
                bid -= 2 * self._retune_packets(track) * mbps  # there and back
            if bid > highest:
                pair, highest = track.pairs[track.bid_rate], bid
        return pair

    def _audited(self, tick: int) -> int | None:
        """The pair that an audit claims this packet for, if any."""
        audit, leader = self._audit, self._leader
        if audit.pair == self._held:
            audit.pair = None
        if audit.earned:
            audit.earned = False
            return audit.pair
        if tick < audit.due_tick:
            return None
        contenders = [
            pair
            for track in self._tracks
            for pair, rate_mbps in zip(track.pairs, track.rates_mbps, strict=True)
            if rate_mbps > leader.best_mbps and pair != self._held
        ]
        pair = audit.begin(contenders, tick)
        track, rate = self._places[self._held if pair is None else pair]
        airtime = leader.rates_mbps[leader.best_rate] / track.rates_mbps[rate]
        audit.charge(tick, airtime + 2 * self._retune_packets(track))
        return pair

    def _retune_packets(self, track: Track) -> float:
        """How many of the leader's packets a hop from it to this track costs."""
        leader = self._leader
        if track.channel == leader.channel:
            return 0.0
        return self._retune_per_mbps * leader.rates_mbps[leader.best_rate]
