"""The socket that stands for the air between two emulated stations.

The initiator's process sends each burst as it would arrive, and waits for the bursts that answer
it. Beside the samples go their frequency and timing, which only the two emulators read.
"""

import struct
from typing import NamedTuple

import numpy as np
import zmq

from flowgraphs.blocks.burst_relay import Burst
from flowgraphs.ofdm.arrays import Samples
from radio_adapters.sockets import bind_socket, open_socket

ATTACH_TIMEOUT_MS = 10  # for each burst, while no responder is running
ANSWER_TIMEOUT_MS = 500  # a responder that takes longer has stopped

_ARRIVAL = struct.Struct("<ddd")  # frequency, end and airtime; samples follow
_ANSWER = struct.Struct("<qd")  # rate or -1, and airtime; samples follow


class Arrival(NamedTuple):
    freq_hz: float
    end_s: float
    airtime_s: float
    samples: Samples


class AirClient:
    def __init__(self, endpoint: str) -> None:
        self._endpoint = endpoint
        self._connect()

    def exchange(self, burst: Burst, freq_hz: float, end_s: float) -> list[Burst]:
        if not self._socket.poll(ATTACH_TIMEOUT_MS, zmq.POLLOUT):
            return []
        arrival = _ARRIVAL.pack(freq_hz, end_s, burst.airtime_s) + burst.samples.tobytes()
        try:
            self._socket.send(arrival)
            parts = self._socket.recv_multipart()[1:]
            return [self._answer(part, burst) for part in parts]
        except (zmq.Again, struct.error, ValueError):
            self._socket.close()
            self._connect()
            return []

    @staticmethod
    def _answer(part: bytes, asked: Burst) -> Burst:
        rate, airtime_s = _ANSWER.unpack_from(part)
        samples = np.frombuffer(part, np.complex64, offset=_ANSWER.size)
        return Burst(samples, asked.channel, None if rate < 0 else asked.rate, airtime_s)

    def _connect(self) -> None:
        self._socket = open_socket(zmq.REQ)
        self._socket.immediate = 1
        self._socket.sndtimeo, self._socket.rcvtimeo = ATTACH_TIMEOUT_MS, ANSWER_TIMEOUT_MS
        self._socket.connect(self._endpoint)


class AirServer:
    def __init__(self, endpoint: str) -> None:
        self._socket = bind_socket(zmq.REP, endpoint)

    def receive(self, timeout_s: float) -> Arrival | None:
        """Each arrival must be answered before the next is received."""
        if not self._socket.poll(round(1000 * timeout_s)):
            return None
        message = self._socket.recv_multipart()[0]
        size = len(message) - _ARRIVAL.size
        if size <= 0 or size % 8 or not np.isfinite(header := _ARRIVAL.unpack_from(message)).all():
            self.answer([])
            return None
        return Arrival._make((*header, np.frombuffer(message, np.complex64, offset=_ARRIVAL.size)))

    def answer(self, bursts: list[Burst]) -> None:
        parts = [
            _ANSWER.pack(-1 if burst.rate is None else burst.rate, burst.airtime_s)
            + burst.samples.tobytes()
            for burst in bursts
        ]
        self._socket.send_multipart([b"", *parts])
