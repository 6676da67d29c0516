"""A trace: the success probability of every pair, over link time."""

import math
from bisect import bisect_right
from dataclasses import dataclass, fields
from functools import cached_property

import numpy as np
from numpy.typing import NDArray


@dataclass(frozen=True, eq=False)
class Trace:
    """Step `i` holds from `times_s[i]` until the next. After the last step the trace repeats."""

    times_s: tuple[float, ...]  # rising from 0
    channels: tuple[str, ...]
    rates_mbps: tuple[float, ...]  # rising within each mode
    success: NDArray[np.float64]  # indexed by step, channel and rate
    modes: tuple[str, ...] | None = None  # the MIMO mode of each rate
    has_bursts: bool = False  # If so, a packet meets the worst of the steps that it lasts into.

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Trace) and all(
            np.array_equal(getattr(self, key.name), getattr(other, key.name))
            for key in fields(self)
        )

    @cached_property
    def duration_s(self) -> float:
        """The last step is as long as the one before it. A lone step lasts for ever."""
        return 2 * self.times_s[-1] - self.times_s[-2] if len(self.times_s) > 1 else math.inf

    def step_at(self, time_s: float) -> int:
        return bisect_right(self.times_s, time_s % self.duration_s) - 1
