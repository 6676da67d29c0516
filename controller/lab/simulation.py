"""One policy on one emulated channel, through the daemon's own link core."""

import math
import random
from dataclasses import dataclass, replace
from statistics import fmean
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from controller.config import Setup
from controller.lab.baselines import best_static_mbps, shared_oracle_mbps, time_mean
from controller.lab.shared_air import SharedAir
from controller.lab.streaming import StreamingLoopback, as_streaming
from controller.link import Link
from controller.link.core import SentPacket
from controller.link.summary import Summary, summarise
from radio_adapters.channels.trace import Trace
from radio_adapters.loopback import LoopbackRadio
from radio_adapters.plan import PACKET_BYTES
from radio_adapters.radio import Outcome

STATIONARY_PACKETS = 100_000  # a table has no end of its own
MAX_PACKETS = 10**15  # centuries of simulation, and still exact as a float
TIME_SNAPSHOTS = 120
SLOT_SNAPSHOTS_PER_DECADE = 10
MAX_CHOICES = 16  # channels in a snapshot, so that its size does not grow with the plan


@dataclass(frozen=True)
class Job:
    """One run to simulate. It ends at either limit, or with neither after one pass of the trace."""

    setup: Setup
    packets: int | None = None
    duration_s: float | None = None
    late_packets: int = 0  # outcomes come this many packets late on average, in any order
    links: int = 1  # that share the channels, each with a policy of its own
    keeps_choices: bool = True  # Thousands of runs would fill the memory with them.
    streaming: bool = False  # with a streaming link's turns and hops


class Choice(NamedTuple):
    """A channel that was used in some interval."""

    channel: int
    rate: int  # the one used most on it
    share: float  # of the interval's packets


class Snapshot(NamedTuple):
    """Totals from the start of a run, and the choices since the snapshot before."""

    packets: int
    time_s: float
    megabits: float
    oracle_megabits: float
    regret: float | None  # in Mbit/s × slots, on a stationary table
    choices: tuple[Choice, ...]  # the busiest channel first


@dataclass(frozen=True)
class Run:
    summary: Summary
    static_mbps: float
    snapshots: list[Snapshot]  # evenly in link time, or on a stationary table in log(packets)

    @property
    def is_stationary(self) -> bool:
        return self.snapshots[-1].regret is not None


class _LateOutcomes:
    """Holds `count` outcomes back from a link, and for each new one gives it any one of them."""

    def __init__(self, link: Link, setup: Setup, trace: Trace, count: int) -> None:
        self._link, self._count = link, count
        self._radio = LoopbackRadio(setup.plan, trace, setup.seed)
        self._pick = random.Random(f"order {setup.seed}").randrange
        self._held: list[Outcome] = []

    def send(self, packet: SentPacket) -> None:
        outcome = self._radio.transmit(packet.seq, packet.channel, packet.rate, PACKET_BYTES)
        if not self._count:
            self._link.settle(outcome, 0.0)
            return
        self._held.append(outcome)
        if len(self._held) > self._count:
            self._link.settle(self._held.pop(self._pick(len(self._held))), 0.0)

    def finish(self) -> None:
        while self._held:
            self._link.settle(self._held.pop(0), 0.0)


class _OutcomesByTurn:
    """Gives a link its outcomes as a streaming radio does."""

    def __init__(self, link: Link, setup: Setup, trace: Trace) -> None:
        self._link, self._radio = link, StreamingLoopback(setup, trace)

    def send(self, packet: SentPacket) -> None:
        for outcome in self._radio.queue(packet.seq, packet.channel, packet.rate):
            self._link.settle(outcome, 0.0)

    def finish(self) -> None:
        for outcome in self._radio.drain():
            self._link.settle(outcome, 0.0)


def simulate(job: Job) -> Run:
    run = (_simulate_shared if job.links > 1 else _simulate_alone)(job, job.setup.trace())
    if job.keeps_choices:
        return run
    return replace(run, snapshots=[snapshot._replace(choices=()) for snapshot in run.snapshots])


def _simulate_alone(job: Job, trace: Trace) -> Run:
    setup = as_streaming(job.setup) if job.streaming else job.setup
    link = Link(setup.plan, setup.make_policy())
    air = (
        _OutcomesByTurn(link, setup, trace)
        if job.streaming
        else _LateOutcomes(link, setup, trace, job.late_packets)
    )
    if job.streaming or job.late_packets:
        # Link time starts with the first packet, and not with the first outcome.
        link.clock.advance(0, 0.0, 0.0, 0.0)
    snapshots: list[Snapshot] = []
    plays = earlier_plays = _plays(link)  # at the last snapshot, and at the one before

    for packets, time_s in _checkpoints(job, trace):
        while link.sent < packets and link.clock.now_s < time_s:
            air.send(link.schedule(PACKET_BYTES, 0.0))
        if link.clock.now_s > (snapshots[-1].time_s if snapshots else 0):
            snapshots.append(_snapshot(link, trace, plays))
            earlier_plays, plays = plays, _plays(link)
    air.finish()
    snapshots[-1:] = [_snapshot(link, trace, earlier_plays)]

    summary = summarise(link, setup.config.policy.name, "loopback", setup.seed)
    return Run(summary, best_static_mbps(trace, setup.plan, summary.link_time_s), snapshots)


def _simulate_shared(job: Job, trace: Trace) -> Run:
    """Every figure is a mean over the links. Their oracle gives each a channel to itself."""
    setup, air = job.setup, SharedAir(job.setup, trace, job.links, job.late_packets)
    oracle_mbps = shared_oracle_mbps(trace, setup.plan, job.links)
    snapshots: list[Snapshot] = []
    checkpoints, plays = _checkpoints(job, trace), _plays(air.links[0])
    for packets, time_s in checkpoints:
        air.run_until(packets, time_s)
        if (packets, time_s) == checkpoints[-1]:
            air.finish()
        now_s = fmean(link.clock.now_s for link in air.links)
        if now_s > (snapshots[-1].time_s if snapshots else 0):
            megabits = fmean(link.tally.delivered_megabits for link in air.links)
            sent = round(fmean(link.sent for link in air.links))
            oracle_megabits = now_s * time_mean(trace, oracle_mbps, now_s)
            earlier_plays, plays = plays, _plays(air.links[0])
            choices = _choices(plays - earlier_plays)
            snapshots.append(Snapshot(sent, now_s, megabits, oracle_megabits, None, choices))
    last = snapshots[-1]
    each = [summarise(link, setup.config.policy.name, "loopback", setup.seed) for link in air.links]
    summary = replace(
        each[0],
        packets=round(fmean(one.packets for one in each)),
        acked=round(fmean(one.acked for one in each)),
        channel_switches=round(fmean(one.channel_switches for one in each)),
        link_time_s=last.time_s,
        throughput_mbps=last.megabits / last.time_s,
        oracle_mbps=last.oracle_megabits / last.time_s,
        efficiency=last.megabits / last.oracle_megabits if last.oracle_megabits else None,
    )
    return Run(summary, best_static_mbps(trace, setup.plan, last.time_s, job.links), snapshots)


def _checkpoints(job: Job, trace: Trace) -> list[tuple[float, float]]:
    """When to take snapshots: at a count of packets or a link time, whichever comes first."""
    stationary = math.isinf(trace.duration_s)
    if job.packets is None and (job.duration_s or not stationary):
        end_s = job.duration_s or trace.duration_s
        return [(math.inf, time_s) for time_s in np.linspace(0, end_s, TIME_SNAPSHOTS + 1).tolist()]
    packets = min(job.packets or STATIONARY_PACKETS, MAX_PACKETS)
    if stationary:
        counts = np.geomspace(
            1, packets, round(SLOT_SNAPSHOTS_PER_DECADE * math.log10(packets)) + 2
        )
    else:
        counts = np.linspace(0, packets, TIME_SNAPSHOTS + 1)
    return [(count, job.duration_s or math.inf) for count in counts.round().tolist()]


def _snapshot(link: Link, trace: Trace, earlier_plays: NDArray[np.int64]) -> Snapshot:
    tally, plays, regret = link.tally, _plays(link), None
    if math.isinf(trace.duration_s):
        throughput = trace.success[0] * link.plan.effective_mbps
        regret = float((plays * (throughput.max() - throughput)).sum())
    megabits = tally.delivered_megabits, tally.oracle_megabits or 0.0
    choices = _choices(plays - earlier_plays)
    return Snapshot(int(plays.sum()), link.clock.now_s, *megabits, regret, choices)


def _plays(link: Link) -> NDArray[np.int64]:
    """How many packets have had an outcome, by channel and rate."""
    return np.asarray(np.add(link.tally.packets["ack"], link.tally.packets["nack"]))


def _choices(plays: NDArray[np.int64]) -> tuple[Choice, ...]:
    by_channel, total = plays.sum(axis=1), plays.sum()
    busiest = np.argsort(-by_channel, kind="stable")[:MAX_CHOICES].tolist()
    return tuple(
        Choice(channel, int(plays[channel].argmax()), float(by_channel[channel] / total))
        for channel in busiest
        if by_channel[channel]
    )
