"""The paper's three algorithms under `window: auto`, and the choice among their variants.

Each keeps its rule, but takes its counts from an `AutoWindow` and has a constant exploration
budget. KL-UCB-U also allows for outcomes that come many packets late.
"""

from itertools import pairwise

from controller.policies.base import Policy
from controller.policies.graph import Graph, max_degree, rate_groups
from controller.policies.options import Options
from controller.policies.ours.auto_window import AUTO_BUDGET, AutoWindow
from controller.policies.ours.burst_filter import BurstFilter
from controller.policies.ours.hopping import HoppingKlUcbU
from controller.policies.ours.opening import Opening
from controller.policies.paper.crs_t import CrsT
from controller.policies.paper.index_policy import IndexPolicy
from controller.policies.paper.kl_ucb import KlUcb
from controller.policies.paper.kl_ucb_u import KlUcbU
from controller.policies.window import AUTO, Window

OPENING_PACKETS_PER_CHANNEL = 20  # some five of which meet no other link's
LONGEST_NACK_RUN = 6  # about as many as a leader draws before it is dropped, if none is late


class SteppingWindow(AutoWindow):
    """When a pair fails, the rate below it starts with one ACK, which the pair's past implies.

    The lead then steps down one rate. With no counts at all it would fall to the lowest, and each
    step back up takes a round trip.
    """

    _max_memory_packets = 3500  # A leader has few neighbours, so it can try them more often.
    _least_outage_nacks = 50  # For the same reason, an outage piles its NACKs on few pairs.

    def __init__(self, options: Options, neighbours: int) -> None:
        rates = len(options.rates_mbps)
        super().__init__(options.channels, rates, neighbours)
        self._steps_down = {
            rate: rate - below
            for group in rate_groups(rates, options.modes)
            for below, rate in pairwise(group)
        }

    def _restart(self, pair: int, acked: bool) -> None:
        if self.success(pair) == acked:  # No change: a long run of like outcomes also trips a test.
            self._rise[pair] = self._fall[pair] = 1.0
            return
        super()._restart(pair, acked)
        if not acked and (step := self._steps_down.get(pair % self._rates)):
            self._count(pair - step, True, 1)


class Auto(IndexPolicy):
    def _make_window(self, options: Options, graph: Graph) -> Window:
        return AutoWindow(options.channels, len(options.rates_mbps), max_degree(graph))

    def _budget(self) -> float:
        return AUTO_BUDGET


class AutoKlUcb(Auto, KlUcb):
    pass


class AutoCrsT(Auto, CrsT):
    pass


class AutoKlUcbU(KlUcbU):
    def __init__(self, options: Options) -> None:
        super().__init__(options)
        self._nack_runs = [0] * len(self._pairs)

    def _make_window(self, options: Options, graph: Graph) -> Window:
        return SteppingWindow(options, max_degree(graph))

    def _count_lead(self, leader: int, now: float) -> float:
        return AUTO_BUDGET

    def _learn(self, pair: int, acked: bool, now: float) -> None:
        if pair in self._unplayed:  # The opening has tried it, so the first round need not.
            self._unplayed.remove(pair)
            self._first_round = [each for each in self._first_round if each != pair]
        if acked or self._outcomes.awaited[pair]:
            self._nack_runs[pair] = 0
        else:
            self._nack_runs[pair] += 1
            # What was in flight when a leader failed tells of one bad moment. Counted in full,
            # those NACKs would keep the pair from another try for thousands of packets.
            if self._nack_runs[pair] > LONGEST_NACK_RUN and pair != self._ranking.leader:
                return
        super()._learn(pair, acked, now)


class HoppingAutoKlUcbU(AutoKlUcbU, HoppingKlUcbU):
    pass


def make_kl_ucb_u(options: Options) -> Policy:
    if options.window == AUTO:
        policy = HoppingAutoKlUcbU(options) if options.retune_s else AutoKlUcbU(options)
        return BurstFilter(options, policy, Opening(options, OPENING_PACKETS_PER_CHANNEL))
    return HoppingKlUcbU(options) if options.retune_s else KlUcbU(options)


def make_kl_ucb(options: Options) -> Policy:
    return AutoKlUcb(options) if options.window == AUTO else KlUcb(options)


def make_crs_t(options: Options) -> Policy:
    return AutoCrsT(options) if options.window == AUTO else CrsT(options)
