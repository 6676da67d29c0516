"""Puts a stop-and-wait station on the sample clock: each frame gets a start, and each hop a time.

Both directions hop together, once the last frame has left. So a responder's ACK goes out on the old
channel, and its transmitter has settled on the new one by the time that it is next needed.
"""

import math
from collections import deque
from collections.abc import Iterable

from flowgraphs.mac.interface import (
    Burst,
    Clock,
    Mac,
    Packet,
    RxFrame,
    Tune,
    Turn,
    TxFrame,
    TxStatus,
)
from flowgraphs.mac.stop_and_wait.station import Request, Station, Transmit
from radio_adapters.spec import RadioSpec

MAX_WAITING_FRAMES = 2  # an ACK and a packet; any more have missed their deadlines


class StopAndWait(Mac):
    def __init__(self, spec: RadioSpec, station: Station) -> None:
        super().__init__(len(spec.plan.channels))
        self.ignored = station.ignored
        self._spec, self._station = spec, station
        self._rate_hz = spec.plan.bandwidth_hz
        self._waiting: deque[Transmit] = deque(maxlen=MAX_WAITING_FRAMES)
        self._tuned = Tune(0, 0)
        self._settled = self._turn_start = self._turn_end = 0
        self._awaits_turn_end = False  # before it can tune

    def send(self, packet: Packet, clock: Clock) -> None:
        self._perform(self._station.send(packet, self._update_station(clock)), clock)

    def hear(self, frame: RxFrame, clock: Clock) -> str | None:
        now_s = self._update_station(clock)
        self._perform(self._station.hear(frame.data, frame.rate, frame.snr_db, now_s), clock)
        return self._station.rejection

    def step(self, clock: Clock) -> None:
        deadline_s, now_s = self._station.deadline_s, self._update_station(clock)
        self._actions += self._station.drop_expired()
        expired = deadline_s is not None and now_s >= deadline_s
        self._perform(self._station.expire(now_s) if expired else (), clock)

    def timer(self, clock: Clock) -> int | None:
        times = []
        if self._station.deadline_s is not None:
            times.append(math.ceil(self._station.deadline_s * self._rate_hz))
        if self._awaits_turn_end:
            times.append(self._turn_end)
        return min(times, default=None)

    def wanted(self, clock: Clock) -> None:
        return None

    def airtime(self, packet: Packet) -> int:
        airtime_s = self._spec.burst_s(packet.rate, len(packet.payload))
        return round((airtime_s + self._spec.plan.overhead_s) * self._rate_hz)

    def _update_station(self, clock: Clock) -> float:
        """Tell the station what it may do, and return the link time in seconds."""
        self._station.allowed, self._station.accepting = self.allowed, self.accepting
        self._station.on_air_s = self.wall_s + clock.lead / self._rate_hz
        return clock.heard / self._rate_hz

    def _perform(self, requests: Iterable[Request], clock: Clock) -> None:
        for request in requests:
            if isinstance(request, Transmit):
                self._waiting.append(request)
            elif isinstance(request, TxStatus):
                self._actions.append(self._checked(request, clock))
            else:
                self._actions.append(request)
        if self._spec.band.retunes:
            self._tune(clock)
        if self._waiting and self._can_send_on(self._waiting[0].channel):
            self._transmit(clock)

    def _checked(self, status: TxStatus, clock: Clock) -> TxStatus:
        """A timeout is no NACK if the frame was still waiting for the transmitter."""
        if status.result == "nack" and (self._waiting or clock.heard < self._turn_end):
            return TxStatus(status.packet, "fault", reason="the burst had not left by its deadline")
        return status._replace(since=self._turn_start)

    def _can_send_on(self, channel: int) -> bool:
        return channel == self._tuned.tx or not self._spec.band.retunes

    def _tune(self, clock: Clock) -> None:
        self._awaits_turn_end = clock.heard < self._turn_end
        if self._awaits_turn_end:
            return
        rx = self._station.listening(clock.heard / self._rate_hz)
        tx = self._waiting[0].channel if self._waiting else rx
        if self._waiting and tx != rx:
            rx = self._tuned.rx
        if tx != self._tuned.tx:
            self._settled = clock.due + math.ceil(self._spec.plan.retune_s * self._rate_hz)
        if (tx, rx) != self._tuned:
            self._tuned = Tune(tx, rx)
            self._actions.append(self._tuned)

    def _transmit(self, clock: Clock) -> None:
        """A frame has a preamble of its own, which is all that older stations can read."""
        self._turn_start = self._turn_end = max(clock.due, clock.earliest, self._settled)
        bursts = []
        while self._waiting and self._can_send_on(self._waiting[0].channel):
            data, seq, channel, rate, airtime_s = self._waiting.popleft()
            bursts.append(Burst(channel, [TxFrame(data, rate, seq)]))
            self._turn_end += round(airtime_s * self._rate_hz)
        self._awaits_turn_end = self._spec.band.retunes
        self._actions.append(Turn(self._turn_start, bursts))
