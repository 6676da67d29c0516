"""A user's policy, behind the interface of ours. Nothing that it answers is used unchecked."""

import math
import reprlib
from collections.abc import Callable
from typing import Any

import numpy as np

from controller.policies.base import Policy
from controller.policies.graph import Pair
from controller.policies.options import Options, is_whole
from controller.policies.user.user_class import USER_ERRORS, UserClass, describe_error
from controller.policies.window import make_window
from radio_adapters.support.errors import InputError, RunError
from radio_adapters.support.logs import printable

NEEDED = {"select": "select(now, allowed=None)", "update": "update(channel, rate, acked, now)"}


class UserPolicy(Policy):
    """Only `select` and `update` are needed, and the user's other members are optional."""

    def __init__(self, user_class: UserClass, options: Options, overhead_s: float) -> None:
        super().__init__(options)
        self._name = user_class.name
        self._user = _build(user_class, options, overhead_s)
        self._overhead_s, self._latest = overhead_s, (0, 0)
        self._outcomes = make_window(len(self._pairs), options.window)  # only to be reported

    @property
    def has_leader(self) -> bool:
        return self._optional("leader") is not None

    @property
    def leader(self) -> Pair:
        """Its own, or else its latest choice."""
        leader = self._optional("leader")
        return self._latest if leader is None else self._checked_pair("leader", leader)

    @property
    def window_packets(self) -> None:
        return None

    def _learn_snr(self, channel: int, snr_db: float, now: float) -> None:
        self._tell("observe_snr", channel, snr_db, now)

    def set_retune(self, retune_s: float) -> None:
        super().set_retune(retune_s)
        self._tell("set_costs", overhead_s=self._overhead_s, retune_s=retune_s)

    def below_leader(self, steps: int) -> Pair:
        """No packet goes on a pair that the user's policy did not name."""
        return self.leader

    def estimates(self) -> list[list[float | None]]:
        """Its own, or else each pair's recent share of ACKs."""
        if (estimates := self._optional("estimates")) is None:
            return super().estimates()
        shape = self.channels, len(self.rates_mbps)
        try:
            table = np.array(estimates, dtype=float)  # None becomes NaN
        except USER_ERRORS:
            table = np.empty(0)
        if table.shape != shape or (table < 0).any() or (table > 1).any():
            right = f"give {shape[0]} rows of {shape[1]} probabilities, with None where unknown"
            raise self._wrong("estimates", estimates, right)
        return [[None if math.isnan(cell) else cell for cell in row] for row in table.tolist()]

    def _choose(self, now: float) -> int:
        self._outcomes.advance(now)
        answer = self._call("select", self._user.select, now, self._allowed)
        pair = self._checked_pair("select", answer)
        if self._allowed is not None and pair[0] not in self._allowed:
            allowed = reprlib.repr(sorted(self._allowed))
            raise self._wrong("select", pair, f"channel {pair[0]} is not allowed, only {allowed}")
        self._latest = pair
        return pair[0] * len(self.rates_mbps) + pair[1]

    def _learn(self, pair: int, acked: bool, now: float) -> None:
        self._outcomes.add(pair, acked, now)
        self._call("update", self._user.update, *self._pairs[pair], acked, now)

    def _success(self, pair: int) -> float | None:
        return self._outcomes.success(pair)

    def _restrict(self, pairs: list[int]) -> None:
        pass  # The user's policy is told with every `select`.

    def _optional(self, member: str) -> Any:
        """The value of an attribute, property or method, or None if it has none."""
        value = self._call(member, getattr, self._user, member, None)
        return self._call(member, value) if callable(value) else value

    def _tell(self, member: str, *arguments: object, **keywords: object) -> None:
        """Call a method, if it has one of that name."""
        if (method := self._call(member, getattr, self._user, member, None)) is not None:
            self._call(member, lambda: method(*arguments, **keywords))

    def _call(self, member: str, function: Callable[..., Any], *arguments: object) -> Any:
        try:
            return function(*arguments)
        except USER_ERRORS as error:
            raise RunError(
                f"policy {self._name}: {member} raised {describe_error(error)}"
            ) from error

    def _checked_pair(self, member: str, answer: object) -> Pair:
        pair = answer.tolist() if isinstance(answer, np.ndarray) else answer
        if not isinstance(pair, tuple | list) or len(pair) != 2 or not all(map(is_whole, pair)):
            raise self._wrong(member, answer, "give (channel, rate) as two whole indices")
        channel, rate, rates = int(pair[0]), int(pair[1]), len(self.rates_mbps)
        if not (0 <= channel < self.channels and 0 <= rate < rates):
            right = f"channels are 0 to {self.channels - 1} and rates 0 to {rates - 1}"
            raise self._wrong(member, (channel, rate), right)
        return channel, rate

    def _wrong(self, member: str, answer: object, right: str) -> RunError:
        shown = printable(reprlib.repr(answer))
        return RunError(f"policy {self._name}: {member} gave {shown}: {right}")


def _build(user_class: UserClass, options: Options, overhead_s: float) -> Any:
    name, cls = user_class.name, user_class.load()
    try:
        user = cls(channels=options.channels, rates_mbps=options.rates_mbps, seed=options.seed)
        missing = [NEEDED[key] for key in NEEDED if not callable(getattr(user, key, None))]
        if hasattr(user, "set_costs"):
            user.set_costs(overhead_s=overhead_s, retune_s=options.retune_s)
    except USER_ERRORS as error:
        raise InputError(
            f"policy {name} cannot be built from channels, rates_mbps and seed: "
            f"{describe_error(error)}"
        ) from error
    if missing:
        raise InputError(f"policy {name} needs {' and '.join(missing)}")
    return user
