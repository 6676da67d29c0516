"""`window: auto`: the paper's indices on counts that fade, and KL-UCB-U for late outcomes."""

from controller.policies.base import Policy
from controller.policies.options import Options
from controller.policies.ours.auto_window import AutoWindow
from controller.policies.ours.hops import HoppingKlUcbU
from controller.policies.ours.recent_window import RecentWindow
from controller.policies.paper.crs_t import CrsT
from controller.policies.paper.kl_ucb import KlUcb
from controller.policies.window import AUTO

FAILURE_NACKS = 4  # in a row, which show that a pair has failed
DODGE_PACKETS_PER_NACK = 4  # A burst that has lasted long is likely to last longer.


class AutoKlUcbU(HoppingKlUcbU):
    _outcomes: AutoWindow

    def __init__(self, options: Options) -> None:
        super().__init__(options, AutoWindow(options))
        self._nack_runs = [0] * len(self._pairs)
        self._packets = self._unanswered = 0  # chosen in all, and since the last outcome
        self._dodges: dict[int, int] = {}  # by channel: for how many more packets it is avoided
        self._restrict(list(range(len(self._pairs))))

    def observe_unheard(self, channel: int, now: float) -> None:
        self._outcomes.recent.lose(channel)
        self._refresh()

    def _restrict(self, pairs: list[int]) -> None:
        self._ranking.restrict(pairs)
        self._allowed_pairs, self._dodges, self._first_round = pairs, {}, []
        # With hops, a first round of a whole band takes seconds, so it keeps to one channel.
        # Without, its order is random, or links that start together would collide in step.
        rates = len(self.rates_mbps)
        self._opening = pairs[:rates] if self.retune_s else self._random.sample(pairs, len(pairs))

    def _choose(self, now: float) -> int:
        """The opening is played once, and then again until outcomes come."""
        self._packets += 1
        self._unanswered += 1
        if self._packets <= len(self._opening) or not self._outcomes_seen:
            pair = self._opening[-self._packets % len(self._opening)]
            self._ranking.tune(pair)
            return pair
        if self._dodges:
            self._set_dodges({c: left - 1 for c, left in self._dodges.items() if left > 1})
        return super()._choose(now)

    def _learn(self, pair: int, acked: bool, now: float) -> None:
        is_prompt, self._unanswered = self._unanswered == 1, 0
        if acked or self._outcomes.awaited[pair]:
            self._nack_runs[pair] = 0
            super()._learn(pair, acked, now)
            if acked and self._dodges and self._pairs[pair][0] in self._dodges:
                self._set_dodges({})  # All channels were blocked, and the burst has ended.
            return
        run = self._nack_runs[pair] = self._nack_runs[pair] + 1
        leads = pair == self._ranking.leader
        # What was in flight when a leader failed tells of one bad moment. Counted in full,
        # those NACKs would keep the pair from another try for too long.
        if leads or run <= FAILURE_NACKS:
            super()._learn(pair, False, now)
        else:
            self._outcomes.add_to_usual(pair, False, now)
        can_dodge = is_prompt and not self.retune_s and not self._outcomes.changes_last
        if can_dodge and leads and run >= FAILURE_NACKS:
            self._set_dodges(self._dodges | {self._pairs[pair][0]: DODGE_PACKETS_PER_NACK * run})

    def _set_dodges(self, dodges: dict[int, int]) -> None:
        """With prompt outcomes and free hops, even a short burst is worth a change of channel."""
        if dodges.keys() != self._dodges.keys():
            rates = len(self.rates_mbps)
            clear = [pair for pair in self._allowed_pairs if pair // rates not in dodges]
            self._ranking.restrict(clear or self._allowed_pairs)
        self._dodges = dodges


def make_kl_ucb_u(options: Options) -> Policy:
    return AutoKlUcbU(options) if options.window == AUTO else HoppingKlUcbU(options)


def make_kl_ucb(options: Options) -> Policy:
    return KlUcb(options, RecentWindow(options) if options.window == AUTO else None)


def make_crs_t(options: Options) -> Policy:
    return CrsT(options, RecentWindow(options) if options.window == AUTO else None)
