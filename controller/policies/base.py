"""What every policy offers its caller, and the checks that all of them share."""

import math
from abc import ABC, abstractmethod
from collections.abc import Collection
from itertools import product
from numbers import Real
from random import Random

from controller.policies.graph import rate_groups
from controller.policies.options import Options, checked_seconds, is_whole
from radio_adapters.support.errors import InputError

UNHEARD_SNR_DB = -3.0  # about where the modem loses a frame at its most robust MCS


class Policy(ABC):
    """Chooses a (channel, rate) pair for each packet. Indices start at 0; `now` is link time.

    A subclass knows a pair by one number, `channel * len(rates_mbps) + rate`.
    """

    def __init__(self, options: Options) -> None:
        self.channels = options.channels
        self.rates_mbps = options.rates_mbps
        self.retune_s = options.retune_s
        self._random = Random(options.seed)
        self._rate_groups = rate_groups(len(self.rates_mbps), options.modes)
        self._pairs = list(product(range(self.channels), range(len(self.rates_mbps))))
        self._numbers = {pair: number for number, pair in enumerate(self._pairs)}
        self._allowed: frozenset[int] | None = None

    def select(self, now: float, allowed: Collection[int] | None = None) -> tuple[int, int]:
        """The next packet's pair, on one of the `allowed` channels (None allows all).

        Passing the same frozenset each time costs nothing.
        """
        if allowed is not self._allowed:
            self._allow(allowed)
        return self._pairs[self._choose(now)]

    def update(self, channel: int, rate: int, acked: bool, now: float) -> None:
        """Learn one packet's outcome. Outcomes may come late, out of order, or never."""
        try:
            pair = self._numbers[channel, rate]
        except (KeyError, TypeError):
            raise InputError(
                f"no pair has channel {channel!r} and rate {rate!r}: channel indices are "
                f"0 to {self.channels - 1} and rate indices 0 to {len(self.rates_mbps) - 1}"
            ) from None
        self._learn(pair, bool(acked), now)

    def below_leader(self, steps: int) -> tuple[int, int]:
        """So many rates slower than the leader in its mode, for data that keeps being lost."""
        channel, rate = self.leader
        group = next(each for each in self._rate_groups if rate in each)
        return channel, group[max(0, group.index(rate) - steps)]

    def observe_snr(self, channel: int, snr_db: float, now: float) -> None:
        """The other station has measured this SNR, just before the outcomes that follow."""
        if not is_whole(channel) or not 0 <= channel < self.channels:
            raise InputError(f"channel indices are 0 to {self.channels - 1}, not {channel!r}")
        if not isinstance(snr_db, Real) or not math.isfinite(snr_db):
            raise InputError(f"snr_db must be a finite number of decibels, not {snr_db!r}")
        self._learn_snr(channel, snr_db, now)

    def observe_unheard(self, channel: int, now: float) -> None:
        """A control frame was NACKed on this channel, so no rate would have got through."""
        self.observe_snr(channel, UNHEARD_SNR_DB, now)

    def set_retune(self, retune_s: float) -> None:
        """A hop has been measured to cost this much. What the policy has learnt is kept."""
        self.retune_s = checked_seconds("retune_s", retune_s)

    def estimates(self) -> list[list[float | None]]:
        """The chance of success by channel and rate, None where it is unknown."""
        return [
            [self._success(self._numbers[channel, rate]) for rate in range(len(self.rates_mbps))]
            for channel in range(self.channels)
        ]

    @property
    def has_leader(self) -> bool:
        """If not, `leader` is only for show, and every packet's pair must come from `select`."""
        return True

    @property
    @abstractmethod
    def leader(self) -> tuple[int, int]:
        """The pair believed best, among the channels that the last `select` allowed."""

    @property
    @abstractmethod
    def window_packets(self) -> float | None:
        """How many packets it remembers at present, or None if it never forgets."""

    @abstractmethod
    def _choose(self, now: float) -> int:
        """The pair for the next packet."""

    @abstractmethod
    def _learn(self, pair: int, acked: bool, now: float) -> None:
        """Take in one outcome."""

    def _learn_snr(self, channel: int, snr_db: float, now: float) -> None:  # noqa: B027
        """Take in one reading, if the policy has a use for it."""

    @abstractmethod
    def _success(self, pair: int) -> float | None:
        """The estimate for one pair."""

    @abstractmethod
    def _restrict(self, pairs: list[int]) -> None:
        """Choose only among these pairs from here on. Until the first call, all are allowed."""

    def _allow(self, allowed: Collection[int] | None) -> None:
        # A frozen copy, since the caller may change a list or a set between two calls.
        channels = None if allowed is None else self._checked_channels(allowed)
        if channels != self._allowed:
            self._restrict(
                [n for n, (c, _) in enumerate(self._pairs) if channels is None or c in channels]
            )
        self._allowed = channels

    def _checked_channels(self, allowed: Collection[int]) -> frozenset[int]:
        try:
            channels = frozenset(allowed)
        except TypeError:
            raise InputError(f"allowed must hold channel indices, not {allowed!r}") from None
        if not channels:
            raise InputError("allowed is empty: give at least one channel, or None for all")
        for channel in channels:
            if not is_whole(channel) or not 0 <= channel < self.channels:
                raise InputError(
                    f"allowed holds {channel!r}, but channel indices are 0 to {self.channels - 1}"
                )
        return channels
