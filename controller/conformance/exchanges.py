"""Checks that send commands to the radio. Every packet is on a planned channel and rate."""

from controller.conformance.radio_under_test import (
    Fields,
    RadioUnderTest,
    ViolationError,
    packet_id,
)
from radio_adapters.protocol.messages import VERSION
from radio_adapters.protocol.pmt_codec import Value, encode_pdu

ATTEMPTS = 3  # One fault may be an underrun; this many in a row are a refusal.
IN_FLIGHT = 4  # or the config's, if that is more
LARGE = 2**62 + 1  # survives neither 32 bits nor a double
UNKNOWN_KEYS: Fields = {"x_symbol": "text", "x_integer": 7, "x_double": 0.5, "x_flag": True}
# GNU Radio's stock source logs and drops this: its first byte is no PMT tag.
NOT_A_PMT = b"\xff junk"


def hello_echoed(radio: RadioUnderTest) -> None:
    if (version := radio.hello(radio.wait_s).get("version")) != VERSION:
        raise ViolationError(f"its hello has version {version!r:.40}, not {VERSION}")


def repeated_hello(radio: RadioUnderTest) -> None:
    for _ in range(ATTEMPTS):
        radio.hello()


def send_answered(radio: RadioUnderTest) -> None:
    radio.outcome(radio.send())


def whole_plan_accepted(radio: RadioUnderTest) -> None:
    """Every channel at the first rate, and every rate on the first channel."""
    for channel in range(len(radio.plan.channels)):
        _require_accepted(radio, channel, 0)
    for rate in range(1, len(radio.plan.rates)):
        _require_accepted(radio, 0, rate)


def several_in_flight(radio: RadioUnderTest) -> None:
    for packet in [radio.send() for _ in range(max(IN_FLIGHT, radio.settings.in_flight))]:
        radio.outcome(packet)


def unknown_keys_ignored(radio: RadioUnderTest) -> None:
    radio.hello(None, **UNKNOWN_KEYS)
    _require_accepted(radio, 0, 0, **UNKNOWN_KEYS)


def optional_keys_accepted(radio: RadioUnderTest) -> None:
    """A radio may honour these or ignore them. `backlog` announces the second send."""
    radio.hello(None, retain=True)
    for packet in (radio.send(backlog=True), radio.send()):
        radio.outcome(packet)
    radio.hello()


def new_session(radio: RadioUnderTest) -> None:
    """A daemon that restarts counts from 0 again."""
    radio.session ^= 1
    radio.hello()
    radio.outcome(radio.send(seq=0))


def large_seq_and_session(radio: RadioUnderTest) -> None:
    usual = radio.session
    radio.session += LARGE
    try:
        radio.hello()
        radio.outcome(radio.send(seq=LARGE))
    finally:
        radio.session = usual


def junk_survived(radio: RadioUnderTest) -> None:
    """Only a radio that counts malformed frames is sent any. Others get only unknown types."""
    radio.hello()
    for kind in ("x_unknown", "outcome"):
        fields, payload = radio.packet()
        radio.junk.add(packet_id(fields))
        radio.post(encode_pdu(fields | {"type": kind}, payload))
    radio.outcome(radio.send())
    if "malformed_frames" in radio.hello():
        for frame in (NOT_A_PMT, encode_pdu({}), encode_pdu({"type": "send"})):
            radio.post(frame)
        radio.outcome(radio.send())
        radio.hello()


def _require_accepted(radio: RadioUnderTest, channel: int, rate: int, /, **extra: Value) -> None:
    for _ in range(ATTEMPTS):
        outcome = radio.outcome(radio.send(channel, rate, **extra))
        if outcome.get("result") != "fault":
            return
    pair = f"{radio.plan.channels[channel].label} at {radio.plan.rates[rate].label}"
    reason = outcome.get("reason", "no reason given")
    raise ViolationError(f"{pair} gave {ATTEMPTS} faults in a row: {reason!s:.200}")
