"""Several links on the same channels. Packets that overlap on a channel are all lost."""

from collections import deque
from dataclasses import dataclass
from random import Random

from controller.config import Setup
from controller.link import Link
from radio_adapters.channels.replay import Replay
from radio_adapters.channels.trace import Trace
from radio_adapters.plan import PACKET_BYTES
from radio_adapters.radio import Outcome

MAX_PAUSE_AIRTIMES = 0.01  # at random after each packet, since no two links share a clock


@dataclass
class Transmission:
    seq: int
    channel: int
    start_s: float
    end_s: float
    arrives: bool


class SharedAir:
    """Every link meets the same trace. Its outcomes come in order, `late_packets` late."""

    def __init__(self, setup: Setup, trace: Trace, links: int, late_packets: int) -> None:
        self._plan, self._late_packets = setup.plan, late_packets
        self._random = Random(f"shared air {setup.seed}")
        seeds = (self._random.getrandbits(32) for _ in range(links))
        self.links = [Link(setup.plan, setup.seeded(seed).make_policy()) for seed in seeds]
        self._replays = [Replay(trace, setup.plan) for _ in self.links]
        self._unsettled: list[deque[Transmission]] = [deque() for _ in self.links]
        self._latest: dict[int, Transmission] = {}  # by link

    def run_until(self, packets: float, time_s: float) -> None:
        """Send until the link that is furthest behind in time has reached either limit."""
        while True:
            number = min(range(len(self.links)), key=lambda each: self._replays[each].time_s)
            if self.links[number].sent >= packets or self._replays[number].time_s >= time_s:
                return
            # No packet can now start before this link's last one ended, so its outcome is final.
            self._settle(number, self._late_packets)
            self._send(number)

    def finish(self) -> None:
        for number in range(len(self.links)):
            self._settle(number, 0)

    def _send(self, number: int) -> None:
        seq, channel, rate, _, _ = self.links[number].schedule(PACKET_BYTES, 0.0)
        replay, airtime_s = self._replays[number], self._plan.airtime_s(rate, PACKET_BYTES)
        replay.tune(channel)
        start_s = replay.time_s
        arrives = self._random.random() < replay.carry(channel, rate, airtime_s)
        sent = Transmission(seq, channel, start_s, replay.time_s, arrives)
        for other in self._latest.values():
            if other.channel == channel and other.start_s < sent.end_s and start_s < other.end_s:
                other.arrives = sent.arrives = False
        self._latest[number] = sent
        self._unsettled[number].append(sent)
        replay.advance(self._random.uniform(0, MAX_PAUSE_AIRTIMES) * airtime_s)

    def _settle(self, number: int, leave: int) -> None:
        unsettled = self._unsettled[number]
        while len(unsettled) > leave:
            sent = unsettled.popleft()
            airtime_s = sent.end_s - sent.start_s
            outcome = Outcome(sent.seq, "ack" if sent.arrives else "nack", sent.end_s, airtime_s)
            self.links[number].settle(outcome, 0.0)
