"""Both ends of the radio protocol, written from its table with GNU Radio's own `pmt`."""

import threading

import pmt
import zmq

from tests.support import wait_until


def pdu(payload=b"", **fields):
    vector = pmt.init_u8vector(len(payload), list(payload))
    return pmt.serialize_str(pmt.cons(pmt.to_pmt(fields), vector))


def parse(frame):
    message = pmt.deserialize_str(frame)
    return pmt.to_python(pmt.car(message)), bytes(pmt.u8vector_elements(pmt.cdr(message)))


def junk_frames():
    """One of each kind that must be counted and dropped."""
    good = pdu(b"x" * 100, type="send", session=1, seq=1, freq_hz=510e6, mcs="qpsk-1/2")
    deep = b"\x07\x09\x07\x02\x00\x01k" + b"\x07" * 30_000 + b"\x06" * 30_002
    return [
        b"",
        b"\xff junk",
        good[:-10],
        good[:20],
        good + b"more",
        pdu(bytes(100_000), type="send", session=1),
        deep + pdu()[2:],
        b"\x07" * 1_000_000,
        b"\x07\x06\x0a\x00\xff\xff\xff\xff\x01\x00",
        pdu(type="dance", session=1),
    ]


def overlong_lease():
    return pdu(type="hello", version=1, session=1, granted_hz=",".join(["5e8"] * 6000))


class MinimalRadio:
    """Uses only the required keys. `decide(fields)` gives a send's result, or None for silence."""

    def __init__(self, decide, commands, events):
        self.sends = []
        self.extra_frames = []
        self._decide = decide
        self._context = zmq.Context()
        self._commands = self._context.socket(zmq.PULL)
        self._commands.bind(commands)
        self._events = self._context.socket(zmq.PUB)
        self._events.bind(events)
        self._stop = threading.Event()
        self._thread = threading.Thread(target=self._serve)

    def _serve(self):
        while not self._stop.is_set():
            while self.extra_frames:
                self._events.send(self.extra_frames.pop())
            if not self._commands.poll(20):
                continue
            fields = pmt.to_python(pmt.car(pmt.deserialize_str(self._commands.recv())))
            session = fields["session"]
            if fields["type"] == "hello":
                self._events.send(pdu(type="hello", version=1, session=session))
                continue
            self.sends.append(fields)
            if result := self._decide(fields):
                seq = fields["seq"]
                self._events.send(pdu(type="outcome", session=session, seq=seq, result=result))

    def __enter__(self):
        self._thread.start()
        return self

    def __exit__(self, *_):
        self._stop.set()
        self._thread.join()
        self._context.destroy(linger=0)


class MinimalDaemon:
    SESSION = 7

    def __init__(self, commands, events):
        self._context = zmq.Context()
        self.commands = self._context.socket(zmq.PUSH)
        self.commands.connect(commands)
        self._events = self._context.socket(zmq.SUB)
        self._events.subscribe(b"")
        self._events.connect(events)
        self.received = []
        self._seq = 0

    def hello(self, **extra):
        self.commands.send(pdu(type="hello", version=1, session=self.SESSION, **extra))
        return self._await("hello", 200)

    def post(self, payload, mcs, freq_hz=510e6, **extra):
        self._seq += 1
        fields = {"session": self.SESSION, "seq": self._seq, "freq_hz": freq_hz, "mcs": mcs}
        self.commands.send(pdu(payload, type="send", **fields, **extra))

    def send(self, *arguments, **extra):
        self.post(*arguments, **extra)
        outcome = self._await("outcome", 30_000)
        assert outcome["seq"] == self._seq
        return outcome

    def _await(self, kind, patience_ms):
        while self._events.poll(patience_ms):
            fields, payload = parse(self._events.recv())
            if fields["type"] == "received":
                self.received.append(payload)
            if fields["type"] == kind:
                return fields
        return None

    def __enter__(self):
        wait_until(self.hello)
        return self

    def __exit__(self, *_):
        self._context.destroy(linger=0)
