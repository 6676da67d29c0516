"""An emulated device's sample clock. A bench or an initiator leads, and a responder follows.

Time moves in steps, each of which ends when either station has something to do. A step waits until
both hosts have finished with the last, and until the daemon has sent what it promised. So nothing
depends on how fast the machine is, and a seeded run repeats.
"""

import threading
import time
from abc import ABC, abstractmethod
from typing import Protocol

from flowgraphs.frontends.emulated.air_socket import AirClient, AirServer
from flowgraphs.frontends.emulated.antenna import Antenna, next_stop
from flowgraphs.frontends.emulated.propagation import TwoWayPath
from flowgraphs.frontends.emulated.signal import Reply, Signal, Step, moved
from flowgraphs.ofdm.arrays import Samples
from radio_adapters.spec import RadioSpec

POLL_S = 0.02
PROMISE_S = 2.0  # A daemon that owes a send for this long has stopped.
LONGEST_LAG_S = 0.05  # Time lost beyond this is written off, not made up in a rush.
LONGEST_SLEEP_S = 1.0


class Host(Protocol):
    """The transceiver, as the clock that waits for it sees it. Read it under `changed`."""

    changed: threading.Condition
    samples_taken: int

    @property
    def timer(self) -> int | None:
        """When its MAC must next take a step."""

    @property
    def is_busy(self) -> bool:
        """Whether it holds packets that have no outcome yet, or has been promised more."""

    @property
    def is_owed_a_send(self) -> bool:
        """Whether its daemon has a backlog, and has yet to send what it was asked for."""

    def stop_expecting(self) -> None:
        """The daemon has not sent what it promised."""


class EmulatedClock(ABC):
    host: Host

    def __init__(self, spec: RadioSpec) -> None:
        self.now = self.piece_start = 0
        self.antenna = Antenna(spec.tuning_hz(0), spec.factor)
        self.radiated: list[Signal] = []  # since the last step
        self.closed = False
        self._spec = spec
        self._samples_given = 0
        self._started = threading.Event()

    def serve(self, host: Host) -> None:
        self.host = host
        self._started.set()

    def close(self) -> None:
        self.closed = True
        if self._started.is_set():
            with self.host.changed:
                self.host.changed.notify_all()
        self._started.set()

    def next_piece(self) -> Samples | None:
        """Wait for the host, take a step, and give what the antenna received. None once closed."""
        self._started.wait()
        if self.closed:
            return None
        host = self.host
        with host.changed:
            host.changed.wait_for(lambda: self.closed or host.samples_taken == self._samples_given)
        while not self.closed:
            with host.changed:
                if not host.changed.wait_for(
                    lambda: self.closed or not host.is_owed_a_send, PROMISE_S
                ):
                    host.stop_expecting()
            if (before := self._advance()) is not None:
                self.piece_start, samples = self.antenna.read(before, self.now)
                self._samples_given += len(samples)
                return samples
        return None

    @abstractmethod
    def _advance(self) -> int | None:
        """Move `now` and return what it was, or wait a little and return None."""

    def _own_stop(self) -> int | None:
        """The next time at which this station has something to do."""
        stops = [next_stop(signal, self.now) for signal in self.antenna.arriving]
        timer = self.host.timer
        return min(stops if timer is None else [*stops, timer], default=None)


class LeaderClock(EmulatedClock):
    def __init__(self, spec: RadioSpec, paths: TwoWayPath) -> None:
        super().__init__(spec)
        self._paths = paths
        self._reply = Reply()
        self._peer_now = 0
        self._started_s: float | None = None
        self._peer = AirClient(spec) if spec.traits.has_peer else None

    def _advance(self) -> int | None:
        self._take_reply()
        self._pace()
        scheduled = self._spec.traits.keeps_schedule
        with self.host.changed:
            wanted = self.host.is_busy or (scheduled and (self._spec.paced or self._reply.is_busy))
            if not wanted:
                self.host.changed.wait(POLL_S)
            before = self.now
            # After idle time, the responder is first brought up to date.
            moves = wanted and not self.host.is_owed_a_send and before == self._peer_now
            signals = self._step() if moves else []
            now = self.now
        if self._peer and (scheduled or now != self._peer_now):
            self._peer.send(Step(now - self._peer_now, moved(signals, -now)), now)
            self._reply = self._reply if self._peer.is_asked else Reply()
        self._peer_now = now
        return before if moves else None

    def _step(self) -> list[Signal]:
        """Move `now` to the next stop, and return what is on its way to the responder."""
        signals, self.radiated = [self._paths.forward.carry(each) for each in self.radiated], []
        if not self._peer:
            self.antenna.arriving += signals
        stops = [self._own_stop(), *(next_stop(signal, self.now) for signal in signals)]
        if self._reply.stop is not None:
            stops.append(self.now + self._reply.stop)
        self.now = max(self.now + 1, min((each for each in stops if each is not None), default=0))
        return signals

    def _take_reply(self) -> None:
        if self._peer and self._peer.is_asked:
            self._reply = self._peer.receive()
            signals = moved(self._reply.signals, self._peer_now)
            self.antenna.arriving += [self._paths.reverse.carry(signal) for signal in signals]

    def _pace(self) -> None:
        """Keep link time from running ahead of the wall clock, if the config asks for that."""
        if self._spec.paced:
            link_s = self.now / self._spec.plan.bandwidth_hz
            ahead_s = link_s - (time.monotonic() - (self._started_s or 0.0))
            if self._started_s is None or not -LONGEST_LAG_S < ahead_s < LONGEST_SLEEP_S:
                self._started_s = time.monotonic() - link_s
            elif ahead_s > 0:
                time.sleep(ahead_s)


class FollowerClock(EmulatedClock):
    def __init__(self, spec: RadioSpec) -> None:
        super().__init__(spec)
        self._server = AirServer(spec)
        self._owes_reply = False

    def _advance(self) -> int | None:
        if self._owes_reply:
            with self.host.changed:
                stop, is_busy = self._own_stop(), self.host.is_busy
                signals, self.radiated = moved(self.radiated, -self.now), []
            self._server.reply(Reply(stop and max(0, stop - self.now), is_busy, signals))
        step = self._server.receive(POLL_S)
        self._owes_reply = step is not None
        if step is None:
            return None
        with self.host.changed:
            before, self.now = self.now, self.now + step.length
        self.antenna.arriving += moved(step.signals, self.now)
        return before if step.length else None
