"""A link that does not adapt: the yardstick for those that do."""

from controller.policies.base import Policy
from controller.policies.options import Options
from controller.policies.window import make_window


class Static(Policy):
    """Holds one pair or, while its channel is disallowed, that rate on the first allowed one."""

    def __init__(self, options: Options) -> None:
        super().__init__(options)
        self._home = self._held = self._numbers[options.pair]
        self._outcomes = make_window(len(self._pairs), options.window)  # only to be reported

    @property
    def leader(self) -> tuple[int, int]:
        return self._pairs[self._held]

    @property
    def window_packets(self) -> float | None:
        return self._outcomes.packets

    def below_leader(self, steps: int) -> tuple[int, int]:
        return self.leader

    def _choose(self, now: float) -> int:
        self._outcomes.advance(now)
        return self._held

    def _learn(self, pair: int, acked: bool, now: float) -> None:
        self._outcomes.add(pair, acked, now)

    def _success(self, pair: int) -> float | None:
        return self._outcomes.success(pair)

    def _restrict(self, pairs: list[int]) -> None:
        _, rate = self._pairs[self._home]
        self._held = self._home if self._home in pairs else pairs[rate]
