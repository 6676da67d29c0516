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
        self._unplayed.clear()  # On a whole band, a first round of every pair takes seconds.
        self._restrict(list(range(len(self._pairs))))

    def _restrict(self, pairs: list[int]) -> None:
        super()._restrict(pairs)
        self._allowed_pairs, self._dodges = pairs, {}
        # Links that start together would collide in step if all began on the first channel.
        first = pairs[0] if self.retune_s else self._random.choice(pairs)
        self._first_channel = self._pairs[first][0]

    def _choose(self, now: float) -> int:
        """It begins with each rate of one channel in turn, until outcomes come."""
        self._packets += 1
        self._unanswered += 1
        if self._packets <= (rates := len(self.rates_mbps)) or not self._outcomes_seen:
            pair = self._first_channel * rates + -self._packets % rates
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
