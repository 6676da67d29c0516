"""An emulator's place in a trace."""

import math

import numpy as np

from radio_adapters.channels.trace import Trace
from radio_adapters.plan import Plan


class Replay:
    """Keeps link time, and the success table and oracle's throughput that hold at that time."""

    def __init__(self, trace: Trace, plan: Plan) -> None:
        self.time_s = 0.0
        self._trace = trace
        self._rates_mbps = np.array(plan.effective_mbps)
        self._retune_s = plan.retune_s
        self._channel: int | None = None
        self._oracle_megabits = self._oracle_s = 0.0
        self._enter_step()

    def tune(self, channel: int) -> None:
        """Charge the retune time, if this is a change of channel. The oracle never pays it."""
        if channel != self._channel:
            self.advance(0.0 if self._channel is None else self._retune_s)
            self._channel = channel

    def advance(self, duration_s: float) -> None:
        self.time_s += duration_s
        self._oracle_s += duration_s
        self._oracle_megabits += duration_s * self._oracle_mbps
        if self.time_s >= self._step_end_s:
            self._enter_step()

    def carry(self, channel: int, rate: int, airtime_s: float) -> float:
        """Let a packet's airtime pass, and return its chance of success."""
        success, trace = self.success[channel][rate], self._trace
        if trace.has_bursts and self.time_s + airtime_s > self._step_end_s:
            first, last = trace.step_at(self.time_s), trace.step_at(self.time_s + airtime_s)
            count = len(trace.times_s)
            crossed = count if airtime_s >= trace.duration_s else (last - first) % count
            steps = np.arange(first, first + crossed + 1) % count
            success = float(trace.success[steps, channel, rate].min())
        self.advance(airtime_s)
        return success

    def take_oracle_mbps(self) -> float:
        """The oracle's mean throughput since the last call."""
        mean = self._oracle_megabits / self._oracle_s if self._oracle_s else self._oracle_mbps
        self._oracle_megabits = self._oracle_s = 0.0
        return mean

    def _enter_step(self) -> None:
        trace = self._trace
        step = trace.step_at(self.time_s)
        table = trace.success[step]
        self.success: list[list[float]] = table.tolist()
        self._oracle_mbps = float((table * self._rates_mbps).max())
        end_s = trace.times_s[step + 1] if step + 1 < len(trace.times_s) else trace.duration_s
        laps_s = self.time_s - math.fmod(self.time_s, trace.duration_s)
        self._step_end_s: float = laps_s + end_s
