"""A model of one TCP upload and a ping beside it, as the users of a `Bed`.

It has CUBIC's window (RFC 9438), selective ACKs and a timeout, and no handshake or pacing. The link
delivers in order, so a gap in what has been acknowledged is a loss.
"""

import struct
from collections import deque

from controller.traffic.tun import MTU
from tests.bed.link import Users

DATA, ACK, PING, PONG = range(4)
BETA, SCALE = 0.7, 0.4
HEADER_BYTES, PING_S, TIMEOUT_S = 52, 0.2, 2.5
_START = struct.Struct(">B8xB14xII")  # as an IPv4 header, with the kind for its protocol


class Host(Users):
    def __init__(self, air):
        super().__init__(air)
        self.outbox, self.received_bytes, self.pings_s = deque(), 0, []

    @property
    def has_more(self):
        return bool(self.outbox)

    def read(self):
        if not self.outbox:
            raise BlockingIOError
        return self.outbox.popleft()

    def post(self, kind, number, size, count=0):
        self.outbox.append(_START.pack(0x45, kind, number, count).ljust(size, b"."))


class Server(Host):
    def __init__(self, air):
        super().__init__(air)
        self._count = 0

    def write(self, datagram):
        _, kind, number, _ = _START.unpack_from(datagram)
        if kind == PING:
            self.post(PONG, number, 84)
        else:
            self.received_bytes += len(datagram) - HEADER_BYTES
            self._count += 1
            self.post(ACK, number, HEADER_BYTES, self._count)


class Client(Host):
    def __init__(self, air):
        super().__init__(air)
        self.window, self._peak, self._reno = 10.0, None, 0.0
        self._sent = self._acked = self._lost = self._recovered_by = 0
        self._cut_s = self._heard_s = self._ping_s = air.now_s

    @property
    def has_more(self):
        now_s = self._air.now_s
        if now_s >= self._ping_s:
            self._ping_s += PING_S
            self.post(PING, round(1000 * now_s), 84)
        if now_s - self._heard_s > TIMEOUT_S:
            self._cut(now_s)
            self.window, self._acked, self._heard_s = 1.0, self._sent, now_s
        while self._sent - self._acked < int(self.window):
            self._sent += 1
            self.post(DATA, self._sent, MTU)
        return bool(self.outbox)

    def write(self, datagram):
        now_s, (_, kind, number, count) = self._air.now_s, _START.unpack_from(datagram)
        if kind == PONG:
            self.pings_s.append(now_s - number / 1000)
            return
        acked, self._acked, self._heard_s = number - self._acked, max(number, self._acked), now_s
        is_loss, self._lost = number - count > self._lost, number - count
        if number <= self._recovered_by:
            return
        if is_loss:
            self._cut(now_s)
        elif self._peak is None:
            self.window += acked
        else:
            self._grow(acked, now_s - self._cut_s)

    def _cut(self, now_s):
        self._peak, self._cut_s, self._recovered_by = self.window, now_s, self._sent
        self.window = self._reno = max(2.0, BETA * self.window)

    def _grow(self, acked, since_s):
        cubic = SCALE * (since_s - (self._peak * (1 - BETA) / SCALE) ** (1 / 3)) ** 3 + self._peak
        self._reno += 3 * (1 - BETA) / (1 + BETA) * acked / self.window
        target = min(max(cubic, self.window), 1.5 * self.window)
        self.window = max(self._reno, self.window + (target - self.window) * acked / self.window)


def upload(bed, seconds):
    """Mbit/s from the initiator, and the pings' times in rising order."""
    client, server = bed.seat("initiator", Client(bed)), bed.seat("responder", Server(bed))
    bed.run(1000 * seconds)
    return 8e-6 * server.received_bytes / seconds, sorted(client.pings_s)
