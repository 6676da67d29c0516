"""A strict client of the radio protocol, which records every event for the checks to read."""

import itertools
import math
import random
import secrets
import time
from collections.abc import Callable
from contextlib import suppress
from typing import NamedTuple

import zmq

from controller.config import Setup
from radio_adapters.plan import PACKET_BYTES
from radio_adapters.protocol.messages import VERSION
from radio_adapters.protocol.pmt_codec import ProtocolError, Value, decode_pdu, encode_pdu
from radio_adapters.protocol.sockets import open_socket, receive_frame
from radio_adapters.zeromq import HELLO_INTERVAL_S

Fields = dict[str, Value]
PacketId = tuple[Value, Value]  # session and seq


class ViolationError(Exception):
    """The radio broke the protocol; the text says how."""


class Heard(NamedTuple):
    fields: Fields
    payload: bytes


def packet_id(fields: Fields) -> PacketId:
    return fields.get("session"), fields.get("seq")


class RadioUnderTest:
    def __init__(self, setup: Setup, wait_s: float) -> None:
        self.plan = setup.plan
        self.settings = setup.config.radio
        self.wait_s, self.timeout_s = wait_s, setup.timeout_s
        self.session = secrets.randbits(31)
        self.heard: list[Heard] = []
        self.unreadable: list[str] = []  # why, for each frame that was no PDU
        self.sent: dict[PacketId, int] = {}  # how many events had been heard before each send
        self.junk: set[PacketId] = set()  # A radio may answer these or not.
        self.payloads: set[bytes] = set()
        self._seqs = itertools.count()
        self._random = random.Random(setup.seed)
        self._commands, self._events = open_socket(zmq.PUSH), open_socket(zmq.SUB)
        self._events.subscribe(b"")
        self._commands.connect(self.settings.commands)
        self._events.connect(self.settings.events)

    def close(self) -> None:
        self._commands.close()
        self._events.close()

    def events(self, kind: str, since: int = 0) -> list[Fields]:
        return [fields for fields, _ in self.heard[since:] if fields.get("type") == kind]

    def post(self, frame: bytes) -> None:
        with suppress(zmq.Again):  # The wait for its answer will fail.
            self._commands.send(frame, zmq.NOBLOCK)

    def hello(self, timeout_s: float | None = None, **extra: Value) -> Fields:
        """Repeated until it is answered, as the daemon's is. An unasked hello serves as well."""
        timeout_s = timeout_s or self.timeout_s
        since, deadline = len(self.heard), time.monotonic() + timeout_s
        hello: Fields = {"type": "hello", "version": VERSION, "session": self.session}

        def is_echo(fields: Fields) -> bool:
            return fields.get("type") == "hello" and fields.get("session") == self.session

        while time.monotonic() < deadline:
            self.post(encode_pdu(hello | extra))
            if echo := self._await(is_echo, len(self.heard), HELLO_INTERVAL_S):
                return echo
        raise self._silence(f"hello with session {self.session}", "hello", since, timeout_s)

    def packet(self, channel: int = 0, rate: int = 0) -> tuple[Fields, bytes]:
        scheme, payload = self.plan.rates[rate], self._random.randbytes(PACKET_BYTES)
        fields: Fields = {"type": "send", "session": self.session, "seq": next(self._seqs)}
        fields |= {"freq_hz": float(self.plan.channels[channel].freq_hz), "mcs": scheme.mcs}
        self.payloads.add(payload)
        return fields | ({} if scheme.mode is None else {"mode": scheme.mode}), payload

    def send(self, channel: int = 0, rate: int = 0, /, **extra: Value) -> PacketId:
        fields, payload = self.packet(channel, rate)
        fields |= extra
        self.sent[packet_id(fields)] = len(self.heard)
        self.post(encode_pdu(fields, payload))
        return packet_id(fields)

    def outcome(self, packet: PacketId) -> Fields:
        def is_its(fields: Fields) -> bool:
            return fields.get("type") == "outcome" and packet_id(fields) == packet

        since, timeout_s = self.sent[packet], self.timeout_s
        if outcome := self._await(is_its, since, timeout_s):
            return outcome
        wanted = f"outcome with session {packet[0]} and seq {packet[1]}"
        raise self._silence(wanted, "outcome", since, timeout_s)

    def _await(self, wanted: Callable[[Fields], bool], since: int, wait_s: float) -> Fields | None:
        deadline = time.monotonic() + wait_s
        while True:
            for fields, _ in self.heard[since:]:
                if wanted(fields):
                    return fields
            since, left_s = len(self.heard), deadline - time.monotonic()
            if left_s <= 0 or not self._events.poll(math.ceil(1000 * left_s)):
                return None
            try:
                self.heard.append(Heard(*decode_pdu(receive_frame(self._events))))
            except ProtocolError as error:
                self.unreadable.append(str(error))

    def _silence(self, wanted: str, kind: str, since: int, waited_s: float) -> ViolationError:
        """A timeout's error. It names the nearest event that did come, which often shows why."""
        cause = f"no {wanted} came from {self.settings.events} in {waited_s:g} s"
        if others := self.events(kind, since):
            last = others[-1]
            keys = [f"{key} {last[key]!r:.40}" for key in ("session", "seq") if key in last]
            cause += f"; the last had {' and '.join(keys) or 'no session'}"
        elif self.unreadable:
            cause += f"; a frame was dropped, as {self.unreadable[-1]}"
        return ViolationError(cause)
