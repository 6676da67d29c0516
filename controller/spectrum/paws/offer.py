"""Which of a plan's channels a PAWS offer allows, and the report of their use.

Times here are by the database's clock.
"""

import math
from collections.abc import Iterable, Iterator
from itertools import pairwise
from typing import NamedTuple

from controller.spectrum.grants import Grant, edges_hz
from controller.spectrum.paws.replies import Schedule, Spec
from radio_adapters.plan import Plan
from radio_adapters.waveform import parse_waveform

# With no power configured, a range must allow this much in a channel. Databases mark a forbidden
# range by a very low limit, such as -999 dBm, or the level that may leak into it.
LEAST_USEFUL_DBM = -20.0

Range = tuple[float, float]


class _Period(NamedTuple):
    """What one schedule allows on one channel."""

    start_s: float
    stop_s: float
    limits_dbm: dict[float, float]  # by resolution bandwidth
    most_dbm: float  # the total power that meets all of them


class Offer:
    """The part of `spec` that the link can use between two times."""

    def __init__(
        self, spec: Spec, plan: Plan, power_dbm: float | None, from_s: float, until_s: float
    ) -> None:
        self.refusals: dict[str, str] = {}  # why not, by a channel's label
        self._spec, self._power_dbm = spec, power_dbm
        self._occupied_hz = occupied_hz(plan)
        self._periods: dict[Range, list[_Period]] = {}
        schedules = [
            each
            for each in spec.spectrum_schedules
            if max(from_s, each.event_time.start_time) < min(until_s, each.event_time.stop_time)
        ]
        offered = [
            (channel.label, edges, sorted(self._periods_in(schedules, edges), key=lambda s: s[:2]))
            for channel, edges in zip(plan.channels, edges_hz(plan), strict=True)
        ]
        # Where bandwidth is short, it goes first to channels that can be used soonest.
        offered.sort(key=lambda each: max(from_s, _first_start_s(self._usable(each[2]))))
        for label, edges, periods in offered:
            if refusal := self._lack_of_power(periods) or self._lack_of_bandwidth(edges):
                self.refusals[label] = refusal
            else:
                self._periods[edges] = self._usable(periods)

    def grants(self) -> list[Grant]:
        return [
            Grant(*edges, *span)
            for edges, periods in self._periods.items()
            for span in _joined(period[:2] for period in periods)
        ]

    def report(self) -> list[object]:
        """The `spectra` of a report of use: every granted channel, as the policy may use any."""
        levels_dbm: dict[float, dict[Range, float]] = {}
        for edges, periods in self._periods.items():
            # With no power configured, all that we can say is that we keep within the offer.
            most_dbm = min(period.most_dbm for period in periods)
            power_dbm = most_dbm if self._power_dbm is None else self._power_dbm
            for period in periods:
                for resolution_hz, limit_dbm in period.limits_dbm.items():
                    levels = levels_dbm.setdefault(resolution_hz, {})
                    level_dbm = round(power_dbm + self._share_db(resolution_hz), 9)
                    levels[edges] = min(level_dbm, limit_dbm, levels.get(edges, math.inf))
        return [
            {"resolutionBwHz": resolution_hz, "profiles": list(_profiles(levels))}
            for resolution_hz, levels in sorted(levels_dbm.items())
        ]

    def _share_db(self, resolution_hz: float) -> float:
        """How much of the total power one resolution bandwidth holds."""
        return 10 * min(0.0, math.log10(resolution_hz) - math.log10(self._occupied_hz))

    def _periods_in(self, schedules: Iterable[Schedule], edges: Range) -> Iterator[_Period]:
        for schedule in schedules:
            limits_dbm = schedule.limits_dbm(*edges)
            totals_dbm = [dbm - self._share_db(hz) for hz, dbm in limits_dbm.items()]
            if (most_dbm := min(totals_dbm, default=-math.inf)) > -math.inf:
                times = schedule.event_time
                yield _Period(times.start_time, times.stop_time, limits_dbm, most_dbm)

    def _usable(self, periods: Iterable[_Period]) -> list[_Period]:
        needed_dbm = LEAST_USEFUL_DBM if self._power_dbm is None else self._power_dbm
        return [period for period in periods if period.most_dbm >= needed_dbm]

    def _lack_of_power(self, periods: list[_Period]) -> str | None:
        if not periods:
            return "the offer does not cover the whole channel"
        if self._usable(periods):
            return None
        most_dbm = max(period.most_dbm for period in periods)
        allowed = f"the offer allows a power of {most_dbm:.1f} dBm"
        if self._power_dbm is None:
            return f"{allowed}, which is too little to use"
        return f"{allowed}, and spectrum.power is {self._power_dbm:g}"

    def _lack_of_bandwidth(self, edges: Range) -> str | None:
        """The limits hold for all that we report, though one channel is on the air at a time."""
        width_hz = edges[1] - edges[0]
        blocks_hz = [high - low for low, high in _joined([*self._periods, edges])]
        for name, limit_hz, used_hz in (
            ("maxContiguousBwHz", self._spec.max_contiguous_bw_hz, max(blocks_hz)),
            ("maxTotalBwHz", self._spec.max_total_bw_hz, sum(blocks_hz)),
        ):
            if limit_hz is not None and round(used_hz) > round(limit_hz):
                limit = f"the database's {name} is {limit_hz / 1e6:g} MHz"
                if round(width_hz) > round(limit_hz):
                    return f"{limit}, and link.bandwidth is {width_hz / 1e6:g} MHz"
                return f"{limit}, which other channels have taken"
        return None


def occupied_hz(plan: Plan) -> float:
    """The occupied bandwidth: the width of the subcarriers, over which the power is spread."""
    waveform = parse_waveform(plan.waveform)
    carriers = waveform.data_carriers + 2 * len(waveform.pilot_bins)
    return plan.bandwidth_hz * carriers / waveform.fft_size


def _first_start_s(periods: list[_Period]) -> float:
    return periods[0].start_s if periods else math.inf


def _joined(ranges: Iterable[Range]) -> list[Range]:
    """The ranges in order, with those that touch or overlap made one."""
    joined: list[Range] = []
    for low, high in sorted(ranges):
        if joined and low <= joined[-1][1]:
            joined[-1] = joined[-1][0], max(high, joined[-1][1])
        else:
            joined.append((low, high))
    return joined


def _profiles(levels_dbm: dict[Range, float]) -> Iterator[object]:
    """The RFC wants profiles in order and disjoint, and channels may overlap."""
    for low_hz, high_hz in pairwise(sorted({hz for edges in levels_dbm for hz in edges})):
        if here := [dbm for (low, high), dbm in levels_dbm.items() if low <= low_hz < high]:
            yield [{"hz": hz, "dbm": max(here)} for hz in (low_hz, high_hz)]
