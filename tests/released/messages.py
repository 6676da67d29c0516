"""Recorded messages of the radio protocol: making them, and playing them to a daemon."""

import threading
from contextlib import contextmanager

import pmt
import zmq

from tests.protocol_peers import parse
from tests.support import PATIENCE_S


def with_every_key():
    """A message of each type and direction, with every optional key and no value twice."""
    from radio_adapters.protocol import messages
    from radio_adapters.protocol.messages import Hello, Receipt, Retained, Send
    from radio_adapters.radio import IGNORED_CAUSES, Bookmark, Outcome, Readings, Received

    serial, bookmark = 2**60, Bookmark(3_000_000_001, 77_000)
    grant = messages.GrantedFrequencies((510e6, 530.5e6), 1_800_000_002.5, 2.75, 4321.125)
    receipt = Receipt(serial + 9, serial + 4, bookmark, replay=True)
    readings = Readings(21.5, 18.25, -1830.5, -24.75, 0.002, 0.012, 31, 29, 0.0033, 0.0071, "noise")
    ignored = {cause: 101 + place for place, cause in enumerate(IGNORED_CAUSES)}
    retained = Retained(serial + 2, serial + 11, bookmark)
    fault = Outcome(42, "fault", reason="too old", ahead=0, expired=True)
    ack = Outcome(41, "ack", 12.5, 0.0014, 17.5, 3.25, None, True, 6, None, 530e6, "qpsk-3/4")
    ways = {
        "commands": {
            "hello": Hello(grant=grant, receipt=receipt),
            "quiet hello": Hello(receipt=Receipt(serial + 9, quiet=True)),
            "send": Send(41, 510e6, "qpsk-1/2", b"there", "2ss", 0.25, True, 1.5),
        },
        "events": {
            "hello": Hello(ignored=ignored, ahead=24, readings=readings, retained=retained),
            "ack": ack,
            "fault": fault,
            "received": Received(b"back", serial + 10),
        },
    }
    return {
        way: {name: messages.encode(1234, each).hex() for name, each in named.items()}
        for way, named in ways.items()
    }


def meaning_of(way, frame):
    """What linkpilot reads in a message, as `.readings.lead_s = 0.012`."""
    from radio_adapters.protocol.messages import decode_command, decode_event

    def values(path, value):
        if hasattr(value, "_asdict") or isinstance(value, dict):
            for key, each in (value if isinstance(value, dict) else value._asdict()).items():
                yield from values(f"{path}.{key}", each)
        elif value is not None:
            yield f"{path} = {value!r}"

    return values("", (decode_command if way == "commands" else decode_event)(frame)[1])


def renewed(frame, **values):
    """A recorded message, with those values replaced that belong to one run."""
    message = pmt.deserialize_str(frame)
    fields = pmt.car(message)
    for key, value in values.items():
        if pmt.dict_has_key(fields, pmt.intern(key)):
            fields = pmt.dict_add(fields, pmt.intern(key), pmt.to_pmt(value))
    return pmt.serialize_str(pmt.cons(fields, pmt.cdr(message)))


@contextmanager
def sockets(*kinds):
    context = zmq.Context()
    context.rcvtimeo = 1000 * PATIENCE_S
    try:
        yield map(context.socket, kinds)
    finally:
        context.destroy(linger=0)


@contextmanager
def replaying_radio(events, ends):
    """Answers with the recorded events. Gives the last command of each type."""
    stop, commands = threading.Event(), {}

    def serve():
        with sockets(zmq.PULL, zmq.PUB) as (pull, pub):
            pull.bind(ends["commands"])
            pub.bind(ends["events"])
            while not stop.is_set():
                if pull.poll(20):
                    fields, payload = parse(pull.recv())
                    commands[fields["type"]] = fields, payload
                    run = {key: fields[key] for key in ("session", "seq") if key in fields}
                    for kind in ["received", "outcome"] if "seq" in run else ["hello"]:
                        pub.send(renewed(events[kind], **run))

    (thread := threading.Thread(target=serve)).start()
    try:
        yield commands
    finally:
        stop.set()
        thread.join()
