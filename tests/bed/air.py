"""Streaming MACs on an air of whole frames: clocks, tuners and collisions, but no modem."""

import heapq
from collections import deque
from itertools import count
from random import Random
from typing import NamedTuple

from flowgraphs.mac.interface import Clock, Mute, Packet, RxFrame, Tune, Turn, TxStatus
from flowgraphs.mac.streaming import StreamingMac
from radio_adapters.mcs import MCS_BY_NAME
from radio_adapters.plan import Channel, Plan, Rate
from radio_adapters.radio import Received
from radio_adapters.spec import Band, RadioSpec
from radio_adapters.waveform import WAVEFORMS

KEY = b"k" * 32
RATE_HZ = 1_000_000
MS = RATE_HZ // 1000
SLOW, FAST = 0, 1
STATIONS = "initiator", "responder"


def other(role):
    return STATIONS[1 - STATIONS.index(role)]


def spec_for(
    role,
    channels=3,
    retunes=True,
    keyed=True,
    mcs=("qpsk-3/4", "64qam-5/6"),
    bandwidth_hz=RATE_HZ,
    waveform="short",
    settle_s=3e-3,
    **changes,
):
    plan = Plan(
        tuple(Channel(str(number), 510e6 + 20e6 * number) for number in range(channels)),
        tuple(Rate(name, number + 1) for number, name in enumerate(mcs)),
        bandwidth_hz,
        retune_s=settle_s * retunes,
        waveform=waveform,
    )
    band, key_path = Band(bandwidth_hz, None if retunes else 530e6), "key" if keyed else None
    return RadioSpec(plan, band, 0.0, mac="streaming", role=role, key_path=key_path, **changes)


class Sent(NamedTuple):
    role: str
    data: bytes
    channel: int
    rate: int | None
    burst_start: int
    end: int
    snr_db: float = 20.0


def hides(mute, channel, start, end):
    return mute.spared != channel and max(start, mute.start) < min(end, mute.end)


class Host:
    """One run of a station. Its clock starts at a time of its own."""

    def __init__(self, spec, mac, shift, lead):
        self.spec, self.mac, self.shift, self.lead = spec, mac, shift, lead
        self.tuned, self.tx_settled, self.rx_settled = Tune(0, 0), 0, 0
        self.turns = []  # the last few, as (start, end)
        self.offered, self.statuses, self.received = [], [], []
        self.mutes = deque(maxlen=24)
        self.frozen_until = self.hops = self.backlog = 0

    def clock(self, now):
        heard = now + self.shift
        sent_until = self.turns[-1][1] + self.shift if self.turns else heard
        earliest = max(heard + self.lead // 2, sent_until)
        return Clock(heard, earliest, heard + self.lead, self.backlog)


class Air:
    """`fate(sent)` lists the extra delay of each copy that arrives, and `snr(sent)` is its SNR.

    `specs` and `macs` give a role another spec than `spec_for`'s, or another MAC than today's.
    """

    def __init__(
        self, roles=STATIONS, seed=0, key=KEY, lead=10 * MS, specs=None, macs=None, **options
    ):
        self._random, self._key, self._macs = Random(seed), key, macs or {}
        self._specs = specs or {each: spec_for(each, keyed=bool(key), **options) for each in roles}
        self.timing = self._specs[roles[0]].turn_timing
        self.now, self.lead = 0, lead
        self.fate, self.snr = lambda sent: [0], lambda sent: sent.snr_db
        self.traffic = {}  # by role: gives a (channel, rate, size) for each packet that is wanted
        self.hosts, self.runs = {}, []
        self.sent, self.turns = [], []  # every frame; and each transmission, as a list of them
        self.collisions = 0
        self._flying, self._order = [], count()
        for role in roles:
            self.restart(role)

    @property
    def now_s(self):
        return self.now / self.timing.plan.bandwidth_hz

    def restart(self, role):
        spec, make_mac = self._specs[role], self._macs.get(role, StreamingMac)
        mac = make_mac(spec, self._key, Random(self._random.random()))
        self.hosts[role] = Host(spec, mac, self._random.randrange(10**6) - self.now, self.lead)
        self.runs.append(self.hosts[role])

    def offer(self, role, channel=0, rate=FAST, size=100, leads=False):
        host, seq = self.hosts[role], next(self._order)
        packet = Packet(0, seq, channel, rate, (b"<%06d>" % seq).ljust(size, b"."), leads=leads)
        host.offered.append(packet)
        host.mac.send(packet, host.clock(self.now))
        return packet

    def status(self, role, packet):
        """Run until the packet has one."""
        statuses = self.hosts[role].statuses
        self.run_until(lambda: any(each.packet is packet for each in statuses))
        return next(each for each in statuses if each.packet is packet)

    def run_until(self, condition, patience_ms=5000):
        """Returns how many milliseconds that took."""
        began_s = self.now_s
        while not condition():
            assert self.now_s - began_s < patience_ms / 1000, "the condition never held"
            self.tick()
        return 1000 * (self.now_s - began_s)

    def run(self, duration_ms):
        for _ in range(self.timing.samples(duration_ms / 1000) // self.timing.tick):
            self.tick()

    def meet(self, patience_ms=5000):
        def linked():
            return all(host.mac.peer_snr_db is not None for host in self.hosts.values())

        return self.run_until(linked, patience_ms)

    def replay(self, sent, delay=0):
        length = sent.end - sent.burst_start
        self._launch(sent._replace(burst_start=self.now, end=self.now + length), delay)

    def tick(self):
        self.now += self.timing.tick
        while self._flying and self._flying[0][0] <= self.now:
            self._arrive(heapq.heappop(self._flying)[2])
        for role, host in self.hosts.items():
            if self.now >= host.frozen_until:
                self.step(role, host, host.clock(self.now))

    def step(self, role, host, clock):
        host.mac.step(clock)
        self._perform(role, host)
        for _ in range(host.mac.wanted(clock) if role in self.traffic else 0):
            self.offer(role, *self.traffic[role]())

    def _launch(self, sent, delay):
        sent = sent._replace(burst_start=sent.burst_start + delay, end=sent.end + delay)
        heapq.heappush(self._flying, (sent.end, next(self._order), sent))

    def _arrive(self, sent):
        for role, host in self.hosts.items():
            if self.now < host.frozen_until or (role == sent.role != "bench"):
                continue
            elsewhere = host.tuned.rx != sent.channel or host.rx_settled > sent.burst_start
            if host.spec.band.retunes and elsewhere:
                continue
            overlaps = (start < sent.end and sent.burst_start < end for start, end in host.turns)
            if role != "bench" and any(overlaps):
                self.collisions += 1
                continue
            times = sent.burst_start + host.shift, sent.end + host.shift
            if any(hides(mute, sent.channel, *times) for mute in host.mutes):
                continue
            frame = RxFrame(sent.data, sent.channel, sent.rate, self.snr(sent), *times)
            host.mac.hear(frame, host.clock(self.now))

    def _perform(self, role, host):
        for action in host.mac.take_actions():
            if isinstance(action, Turn):
                self._transmit(role, host, action)
            elif isinstance(action, Tune):
                self._tune(host, action)
            elif isinstance(action, Mute):
                host.mutes.append(action)
            elif isinstance(action, TxStatus):
                host.statuses.append(action)
            elif isinstance(action, Received):
                host.received.append(action.payload)

    def _tune(self, host, tune):
        settled = self.now + self.timing.settle
        if tune.tx != host.tuned.tx:
            assert all(end <= self.now for _, end in host.turns), "a hop cut a turn short"
            host.tx_settled = settled
        if tune.rx != host.tuned.rx:
            host.rx_settled = settled
        host.tuned, host.hops = tune, host.hops + 1

    def _transmit(self, role, host, turn):
        shape, start = WAVEFORMS[host.spec.plan.waveform], turn.start - host.shift
        assert start >= max(self.now + host.lead // 2, host.tx_settled)
        assert all(end <= start for _, end in host.turns)
        end, before = start, len(self.sent)
        for channel, frames in turn.bursts:
            assert channel in host.mac.allowed
            assert channel == host.tuned.tx or not host.spec.band.retunes
            burst_start, end = end, end + shape.training_samples
            for data, rate, _ in frames:
                end += shape.frame_samples(MCS_BY_NAME[host.spec.mcs(rate)], len(data))
                self.sent.append(sent := Sent(role, data, channel, rate, burst_start, end))
                for delay in self.fate(sent):
                    self._launch(sent, delay)
        self.turns.append(self.sent[before:])
        host.turns = [*host.turns[-3:], (start, end)]
