"""What a link has done so far, in plain numbers that the packet path can add to cheaply."""

from copy import copy

from radio_adapters.plan import Plan
from radio_adapters.radio import RESULTS, Result


class Tally:
    def __init__(self, plan: Plan) -> None:
        self.plan = plan
        self.packets = {
            result: [[0] * len(plan.rates) for _ in plan.channels] for result in RESULTS
        }
        self.delivered_bytes = 0
        self.channel_switches = 0
        self.explorations = 0
        self.leader: tuple[int, int] | None = None  # at the last packet
        self.stray_outcomes = 0  # doubled, overdue or never asked for
        self.oracle_megabits: float | None = None
        self._retired = dict.fromkeys(RESULTS, 0)  # on pairs that have left the plan

    @property
    def delivered_megabits(self) -> float:
        return 8e-6 * self.delivered_bytes

    def of_pair(self, channel: int, rate: int) -> list[int]:
        """Its ACKs, NACKs and faults."""
        return [self.packets[result][channel][rate] for result in RESULTS]

    def total(self, result: Result) -> int:
        return self._retired[result] + sum(map(sum, self.packets[result]))

    def replanned(self, plan: Plan) -> "Tally":
        """The same counts under another plan. Pairs are matched by their labels."""
        new, old_pairs = copy(self), _pairs_by_label(self.plan)
        new.plan, new.packets, new.leader = plan, Tally(plan).packets, None
        for label, (channel, rate) in _pairs_by_label(plan).items():
            if label in old_pairs:
                for result, count in zip(RESULTS, self.of_pair(*old_pairs[label]), strict=True):
                    new.packets[result][channel][rate] = count
        new._retired = {r: self.total(r) - sum(map(sum, new.packets[r])) for r in RESULTS}
        return new


def _pairs_by_label(plan: Plan) -> dict[tuple[str, str], tuple[int, int]]:
    return {
        (channel.label, rate.label): (c, k)
        for c, channel in enumerate(plan.channels)
        for k, rate in enumerate(plan.rates)
    }
