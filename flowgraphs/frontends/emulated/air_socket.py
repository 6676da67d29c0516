"""The socket that stands for the air between two emulated stations.

The initiator's process keeps the time. For each step of it, it sends the signals that are on their
way, as they will arrive. The responder takes the step, and replies with what it has radiated.

A message's first part is JSON, and each signal's samples follow. An older station's first part is
a whole number of samples long, or empty, which ours never is.
"""

import json
from collections.abc import Sequence

import numpy as np
import zmq

from flowgraphs.frontends.emulated.legacy_air import LegacyInitiator, LegacyResponder
from flowgraphs.frontends.emulated.signal import Reply, Signal, Span, Step
from radio_adapters.protocol.sockets import bind_socket, open_socket
from radio_adapters.spec import RadioSpec

ATTACH_S = 0.01  # the wait for each signal, while no responder is running
# A responder that takes longer has stopped, unless it was started together with this radio.
REPLY_S, SIBLING_REPLY_S = 0.5, 30.0
MAX_STEP = 1 << 52
SAMPLE_BYTES = 8


class AirClient:
    def __init__(self, spec: RadioSpec) -> None:
        self.is_asked = False  # A step awaits its reply.
        self._spec = spec
        self._is_awaited = spec.parent_pid is not None
        self._patience_s = SIBLING_REPLY_S if self._is_awaited else REPLY_S
        self._old: LegacyResponder | None = None
        self._signals: Sequence[Signal] = ()
        self._connect()

    def send(self, step: Step, now: int) -> None:
        wait_s = self._patience_s if self._is_awaited else ATTACH_S * bool(step.signals)
        self._is_awaited, self._signals = False, step.signals
        if not self._socket.poll(round(1e3 * wait_s), zmq.POLLOUT):
            self._old = None
        elif not self._old:
            self._post(_pack([step.length], step.signals))
        elif step.signals:
            self._post([self._old.request(step.signals[0], now)])

    def receive(self) -> Reply:
        self.is_asked = False
        try:
            first, *rest = self._socket.recv_multipart()
            if first:
                (stop, is_busy), signals = _unpack([first, *rest])
                return Reply(None if stop < 0 else stop, bool(is_busy), signals)
            if self._old:
                return self._old.reply(self._signals[0], rest)
            if not self._spec.traits.keeps_schedule:
                self._old = LegacyResponder(self._spec)
        except (zmq.Again, ValueError):
            self._socket.close()
            self._connect()
        return Reply()

    def _post(self, parts: list[bytes]) -> None:
        try:
            self._socket.send_multipart(parts, zmq.NOBLOCK)
            self.is_asked = True
        except zmq.Again:
            return  # The responder has just gone.

    def _connect(self) -> None:
        self._socket = open_socket(zmq.REQ)
        self._socket.immediate = 1
        self._socket.rcvtimeo = round(1e3 * self._patience_s)
        self._socket.connect(self._spec.air_socket)


class AirServer:
    """Each step must be replied to before the next is received."""

    def __init__(self, spec: RadioSpec) -> None:
        self._socket = bind_socket(zmq.REP, spec.air_socket)
        self._old = LegacyInitiator(spec)
        self._serves_old = False

    def receive(self, timeout_s: float) -> Step | None:
        if self._old.has_steps:
            return self._old.next_step()
        if not self._socket.poll(round(1000 * timeout_s)):
            return None
        parts = self._socket.recv_multipart()
        self._serves_old = len(parts[0]) % SAMPLE_BYTES == 0
        try:
            if self._serves_old:
                self._old.take_request(parts[0])
                return self._old.next_step()
            (length,), signals = _unpack(parts)
        except ValueError:
            self.reply(Reply())
            return None
        return Step(min(max(length, 0), MAX_STEP), signals)

    def reply(self, reply: Reply) -> None:
        if not self._serves_old:
            stop = -1 if reply.stop is None else reply.stop
            self._socket.send_multipart(_pack([stop, reply.is_busy], reply.signals))
        elif parts := self._old.take_reply(reply):
            self._socket.send_multipart(parts)


def _pack(numbers: list[int], signals: Sequence[Signal]) -> list[bytes]:
    described = [(each.tuning_hz, each.start, each.factor, each.spans) for each in signals]
    text = json.dumps([numbers, described])
    text += " " * (len(text) % SAMPLE_BYTES == 0)
    return [text.encode(), *(signal.samples.tobytes() for signal in signals)]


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
