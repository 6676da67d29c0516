"""What must hold of all the events that the radio sent during the exchanges."""

import math
from collections import Counter

from controller.conformance.radio_under_test import RadioUnderTest, ViolationError, packet_id
from radio_adapters.protocol.pmt_codec import Value
from radio_adapters.radio import IGNORED_CAUSES, RESULTS, Readings

REQUIRED_INTEGERS = {
    "hello": ("session", "version"),
    "outcome": ("session", "seq"),
    "received": ("session",),
}
OPTIONAL_KEYS = {
    "outcome": dict.fromkeys(("time_s", "airtime_s", "snr_db", "oracle_mbps"), "finite number")
    | {"reason": "symbol", "more": "boolean", "ahead": "count"},
    "hello": {f"{cause}_frames": "whole number" for cause in IGNORED_CAUSES}
    | dict.fromkeys(Readings._fields, "finite number")
    | {"outage_cause": "symbol"}
    | dict.fromkeys(("ahead", "first_serial", "next_serial"), "count")
    | dict.fromkeys(("bookmark_stream", "bookmark_position"), "count"),
    "received": {"serial": "count"},
}
TYPES = {
    "finite number": (int, float),
    "whole number": (int,),
    "count": (int,),  # from 0 up
    "symbol": (str,),
    "boolean": (bool,),
}


def one_outcome_per_send(radio: RadioUnderTest) -> None:
    counts = Counter(map(packet_id, radio.events("outcome")))
    for session, seq in (*radio.sent, *counts):
        count, due = counts[session, seq], int((session, seq) in radio.sent)
        if count != due and (session, seq) not in radio.junk:
            packet = f"session {session!r:.40}, seq {seq!r:.40}"
            raise ViolationError(f"{packet} had {count} outcomes, not {due}")


def events_well_formed(radio: RadioUnderTest) -> None:
    if radio.unreadable:
        raise ViolationError(f"a frame was dropped, as {radio.unreadable[0]}")
    for fields, _ in radio.heard:
        kind, result = fields.get("type"), fields.get("result")
        if kind not in REQUIRED_INTEGERS:
            raise ViolationError(f"type is {kind!r:.40}, not hello, outcome or received")
        for key in REQUIRED_INTEGERS[str(kind)]:
            _require(key, fields.get(key), "whole number")
        if kind == "outcome" and result not in RESULTS:
            raise ViolationError(f"result is {result!r:.40}, not ack, nack or fault")


def received_intact(radio: RadioUnderTest) -> None:
    if radio.settings.traits.has_peer:
        return  # What a station receives is the other's, which is unknown here.
    for fields, payload in radio.heard:
        if fields.get("type") == "received" and payload not in radio.payloads:
            raise ViolationError(f"a received packet of {len(payload)} bytes is none that was sent")


def optional_keys_typed(radio: RadioUnderTest) -> None:
    for kind, expected in OPTIONAL_KEYS.items():
        for fields in radio.events(kind):
            for key in sorted(expected.keys() & fields.keys()):
                _require(key, fields[key], expected[key])


def time_runs_forwards(radio: RadioUnderTest) -> None:
    """A packet ends after those settled before it was sent. Those in flight together may swap."""
    ends = [
        (position, packet_id(fields), time_s)
        for position, (fields, _) in enumerate(radio.heard)
        if packet_id(fields) in radio.sent
        and isinstance(time_s := fields.get("time_s"), int | float)
    ]
    for _, packet, time_s in ends:
        for position, (session, _), earlier_s in ends:
            if session == packet[0] and position < radio.sent[packet] and earlier_s > time_s:
                raise ViolationError(f"time_s went from {earlier_s} back to {time_s}")


def _require(key: str, value: Value, expected: str) -> None:
    if (
        type(value) not in TYPES[expected]
        or (type(value) is float and not math.isfinite(value))
        or (type(value) is int and value < 0 and expected == "count")
    ):
        raise ViolationError(f"{key} is {value!r:.40}, not a {expected}")
