"""The socket that stands for the air between two emulated stations.

The initiator's process keeps the time. For each step of it, it sends the signals that are on their
way, as they will arrive. The responder takes the step, and replies with what it has radiated.
Times are counted from the step's end, so either process may restart.
"""

import json
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
import zmq

from flowgraphs.frontends.emulated.signal import Signal, Span
from radio_adapters.sockets import bind_socket, open_socket

ATTACH_TIMEOUT_S = 0.01  # for each signal, while no responder is running
MAX_STEP = 1 << 52


class Step(NamedTuple):
    length: int
    signals: Sequence[Signal] = ()


class Reply(NamedTuple):
    stop: int | None = None  # where the next step must end, at the latest
    is_busy: bool = False
    signals: Sequence[Signal] = ()


class AirClient:
    """A responder that has not replied in `patience_s` has stopped."""

    def __init__(self, endpoint: str, patience_s: float, awaited: bool) -> None:
        self._endpoint, self._patience_s = endpoint, patience_s
        self._awaited = awaited  # A responder is known to be starting.
        self.is_asked = False
        self._connect()

    def send(self, step: Step) -> None:
        wait_s = self._patience_s if self._awaited else ATTACH_TIMEOUT_S * bool(step.signals)
        self._awaited, self.is_asked = (
            False,
            bool(self._socket.poll(round(1e3 * wait_s), zmq.POLLOUT)),
        )
        try:
            if self.is_asked:
                self._socket.send_multipart(_pack([step.length], step.signals), zmq.NOBLOCK)
        except zmq.Again:
            self.is_asked = False

    def receive(self) -> Reply:
        """Once for each step that `is_asked`."""
        self.is_asked = False
        try:
            (stop, is_busy), signals = _unpack(self._socket.recv_multipart())
            return Reply(None if stop < 0 else stop, bool(is_busy), signals)
        except (zmq.Again, ValueError):
            self._socket.close()
            self._connect()
        return Reply()

    def _connect(self) -> None:
        self._socket = open_socket(zmq.REQ)
        self._socket.immediate = 1
        self._socket.rcvtimeo = round(1e3 * self._patience_s)
        self._socket.connect(self._endpoint)


class AirServer:
    def __init__(self, endpoint: str) -> None:
        self._socket = bind_socket(zmq.REP, endpoint)

    def receive(self, timeout_s: float) -> Step | None:
        """Each step must be replied to before the next is received."""
        if not self._socket.poll(round(1000 * timeout_s)):
            return None
        try:
            (length,), signals = _unpack(self._socket.recv_multipart())
        except ValueError:
            self.reply(Reply())
            return None
        return Step(min(max(length, 0), MAX_STEP), signals)

    def reply(self, reply: Reply) -> None:
        stop = -1 if reply.stop is None else reply.stop
        self._socket.send_multipart(_pack([stop, reply.is_busy], reply.signals))


def moved(signals: Sequence[Signal], samples: int) -> list[Signal]:
    return [signal._replace(start=signal.start + samples) for signal in signals]


def _pack(numbers: list[int], signals: Sequence[Signal]) -> list[bytes]:
    described = [(each.tuning_hz, each.start, each.factor, each.spans) for each in signals]
    return [json.dumps([numbers, described]).encode(), *(s.samples.tobytes() for s in signals)]


def _unpack(parts: list[bytes]) -> tuple[list[int], list[Signal]]:
    """Raises ValueError for anything that `_pack` did not make."""
    try:
        numbers, described = json.loads(parts[0])
        signals = [
            Signal(
                float(tuning_hz),
                int(start),
                max(1, int(factor)),
                np.frombuffer(part, np.complex64),
                [Span(*map(int, span)) for span in spans],
            )
            for (tuning_hz, start, factor, spans), part in zip(described, parts[1:], strict=True)
        ]
        return list(map(int, numbers)), signals
    except (TypeError, OverflowError, RecursionError) as error:
        raise ValueError(error) from None
