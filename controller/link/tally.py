"""What a link has done so far, in plain numbers that the packet path can add to cheaply."""

from radio_adapters.plan import Plan
from radio_adapters.radio import RESULTS, Result


class Tally:
    def __init__(self, plan: Plan) -> None:
        self.packets = {
            result: [[0] * len(plan.rates) for _ in plan.channels] for result in RESULTS
        }
        self.delivered_bytes = 0
        self.channel_switches = 0
        self.stray_outcomes = 0  # doubled, overdue or never asked for
        self.oracle_megabits: float | None = None

    @property
    def delivered_megabits(self) -> float:
        return 8e-6 * self.delivered_bytes

    def of_pair(self, channel: int, rate: int) -> list[int]:
        """Its ACKs, NACKs and faults."""
        return [self.packets[result][channel][rate] for result in RESULTS]

    def total(self, result: Result) -> int:
        return sum(map(sum, self.packets[result]))
