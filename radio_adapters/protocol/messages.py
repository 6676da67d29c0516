"""The messages of the radio protocol, version 1. See docs/protocol.md."""

import math
from collections.abc import Mapping
from typing import Any, NamedTuple

from radio_adapters.protocol.outages import OUTAGE_CAUSES
from radio_adapters.protocol.pmt_codec import (
    ProtocolError,
    Value,
    begin_pdu,
    decode_pdu,
    encode_pdu,
    finish_pdu,
)
from radio_adapters.radio import (
    IGNORED_CAUSES,
    RESULTS,
    Bookmark,
    Outcome,
    Readings,
    Received,
    SendTiming,
)

VERSION = 1
MAX_GRANTED_CHANNELS = 4096


class GrantedFrequencies(NamedTuple):
    """The grant in a daemon's hello: where its radio may transmit, and for how long."""

    granted_hz: tuple[float, ...]
    until_s: float  # its end in Unix time, which counts only where there is no `for_s`
    for_s: float | None = None
    at_s: float | None = None  # when it was given, on the daemon's monotonic clock


class Receipt(NamedTuple):
    """A daemon's request that received packets be kept, and how far it has got with them."""

    read_serial: int | None = None  # the next that it expects
    done_serial: int | None = None  # Those below this may be forgotten.
    bookmark: Bookmark | None = None
    replay: bool = False  # It wants them again from `read_serial`.
    quiet: bool = False  # It wants no answer.


class Retained(NamedTuple):
    """The received packets that a radio is keeping."""

    first_serial: int
    next_serial: int
    bookmark: Bookmark | None = None


class Hello(NamedTuple):
    version: int = VERSION
    ignored: Mapping[str, int] | None = None  # frames that the radio has set aside, by cause
    grant: GrantedFrequencies | None = None
    ahead: int | None = None  # how many packets without an outcome the radio wants to hold
    readings: Readings | None = None
    receipt: Receipt | None = None
    retained: Retained | None = None


class Send(NamedTuple):
    seq: int
    freq_hz: float
    mcs: str
    payload: bytes
    mode: str | None = None
    idle_s: float | None = None
    backlog: bool | None = None  # Another send follows as soon as the radio has room for it.
    life_s: float | None = None  # It should not arrive later than this from now.
    leads: bool | None = None  # Its channel is that of the policy's leader.


Command = Hello | Send
Message = Hello | Send | Outcome | Received

_TYPES = {Hello: "hello", Send: "send", Outcome: "outcome", Received: "received"}


def encode(session: int, message: Message) -> bytes:
    fields: dict[str, Any] = {"type": _TYPES[type(message)], "session": session}
    for key, value in zip(message._fields, message, strict=False):
        if value is not None:
            fields[key] = value
    if isinstance(message, Hello):
        _flatten_hello(fields)
    return encode_pdu(fields, fields.pop("payload", b""))


def _flatten_hello(fields: dict[str, Any]) -> None:
    """A PDU's dict is flat, so each group in a hello is replaced by its members."""
    fields |= {f"{cause}_frames": count for cause, count in fields.pop("ignored", {}).items()}
    if "receipt" in fields:
        fields["retain"] = True
    for group in ("readings", "receipt", "retained"):
        if members := fields.pop(group, None):
            fields |= {k: v for k, v in members._asdict().items() if not (v is None or v is False)}
    if bookmark := fields.pop("bookmark", None):
        fields["bookmark_stream"], fields["bookmark_position"] = bookmark
    if grant := fields.pop("grant", None):
        fields["granted_hz"] = ",".join(map(repr, grant.granted_hz))
        times = {"until_s": grant.until_s, "for_s": grant.for_s, "at_s": grant.at_s}
        fields |= {f"granted_{key}": value for key, value in times.items() if value is not None}


class SendEncoder:
    """A faster `encode` for the sends on one pair: the keys that they share are encoded once."""

    def __init__(self, session: int, freq_hz: float, mcs: str, mode: str | None) -> None:
        fields: dict[str, Value] = {
            "type": "send",
            "session": session,
            "freq_hz": freq_hz,
            "mcs": mcs,
        }
        self._beginning = begin_pdu(fields if mode is None else fields | {"mode": mode})

    def encode(self, seq: int, payload: bytes, timing: SendTiming) -> bytes:
        life_s, idle_s, backlog, leads = timing
        fields: dict[str, Value] = {"seq": seq, "idle_s": idle_s} if idle_s else {"seq": seq}
        if backlog:
            fields["backlog"] = True
        if leads:
            fields["leads"] = True
        if life_s is not None:
            fields["life_s"] = life_s
        return finish_pdu(self._beginning, fields, payload)


def decode_command(frame: bytes) -> tuple[int, Command]:
    """The session and the message in a frame sent to the radio."""
    fields, payload = decode_pdu(frame)
    session, kind = _integer(fields, "session"), fields.get("type")
    if kind == "send":
        freq_hz, mcs = _number(fields, "freq_hz"), fields.get("mcs")
        if freq_hz is None or not isinstance(mcs, str):
            raise ProtocolError("a send needs a freq_hz and an mcs")
        backlog, leads = (fields.get(key) is True or None for key in ("backlog", "leads"))
        seq, mode = _integer(fields, "seq"), _text(fields, "mode")
        idle_s, life_s = _number(fields, "idle_s"), _number(fields, "life_s")
        return session, Send(seq, freq_hz, mcs, payload, mode, idle_s, backlog, life_s, leads)
    if kind == "hello":
        return session, Hello(
            _integer(fields, "version"), grant=_grant(fields), receipt=_receipt(fields)
        )
    raise ProtocolError("its type is not a command")


def decode_event(frame: bytes) -> tuple[int, Hello | Outcome | Received]:
    """The session and the message in a frame sent by the radio."""
    fields, payload = decode_pdu(frame)
    session, kind = _integer(fields, "session"), fields.get("type")
    if kind == "outcome":
        return session, _outcome(fields)
    if kind == "received":
        return session, Received(payload, _count(fields, "serial"))
    if kind == "hello":
        return session, _radios_hello(fields)
    raise ProtocolError("its type is not an event")


def _radios_hello(fields: dict[str, Value]) -> Hello:
    counts = {cause: _number(fields, f"{cause}_frames") for cause in IGNORED_CAUSES}
    readings = Readings._make(_reading(fields, key) for key in Readings._fields)
    return Hello(
        _integer(fields, "version"),
        ignored={cause: int(count) for cause, count in counts.items() if count} or None,
        ahead=_count(fields, "ahead"),
        readings=None if readings == Readings() else readings,
        retained=_retained(fields),
    )


def _reading(fields: dict[str, Value], key: str) -> float | str | None:
    if key != "outage_cause":
        return _number(fields, key)
    return cause if (cause := _text(fields, key)) in OUTAGE_CAUSES else None


def _receipt(fields: dict[str, Value]) -> Receipt | None:
    if fields.get("retain") is not True:
        return None
    return Receipt(
        _count(fields, "read_serial"),
        _count(fields, "done_serial"),
        _bookmark(fields),
        fields.get("replay") is True,
        fields.get("quiet") is True,
    )


def _retained(fields: dict[str, Value]) -> Retained | None:
    first, end = _count(fields, "first_serial"), _count(fields, "next_serial")
    return None if first is None or end is None else Retained(first, end, _bookmark(fields))


def _bookmark(fields: dict[str, Value]) -> Bookmark | None:
    stream, position = _count(fields, "bookmark_stream"), _count(fields, "bookmark_position")
    return None if stream is None or position is None else Bookmark(stream, position)


def _grant(fields: dict[str, Value]) -> GrantedFrequencies | None:
    if (text := _text(fields, "granted_hz")) is None:
        return None
    try:
        granted_hz = tuple(map(float, filter(None, text.split(","))))
    except ValueError:
        raise ProtocolError("its granted_hz is not a list of numbers") from None
    if len(granted_hz) > MAX_GRANTED_CHANNELS:
        raise ProtocolError(f"its granted_hz lists more than {MAX_GRANTED_CHANNELS} frequencies")
    until_s, for_s, at_s = (_number(fields, f"granted_{key}_s") for key in ("until", "for", "at"))
    return GrantedFrequencies(granted_hz, until_s or 0.0, for_s, at_s)


def _outcome(fields: dict[str, Value]) -> Outcome:
    result = fields.get("result")
    if result not in RESULTS:
        raise ProtocolError("its result is not ack, nack or fault")
    return Outcome(
        _integer(fields, "seq"),
        result,
        _number(fields, "time_s"),
        _number(fields, "airtime_s"),
        _number(fields, "snr_db"),
        _number(fields, "oracle_mbps"),
        _text(fields, "reason"),
        fields.get("more") is True or None,
        _count(fields, "ahead"),
        fields.get("expired") is True or None,
        _number(fields, "freq_hz"),
        _text(fields, "mcs"),
        fields.get("unheard") is True or None,
    )


def _integer(fields: dict[str, Value], key: str) -> int:
    value = fields.get(key)
    if type(value) is not int:
        raise ProtocolError(f"its {key} is not an integer")
    return value


def _count(fields: dict[str, Value], key: str) -> int | None:
    value = fields.get(key)
    return value if type(value) is int and value >= 0 else None


def _text(fields: dict[str, Value], key: str) -> str | None:
    value = fields.get(key)
    return value if isinstance(value, str) else None


def _number(fields: dict[str, Value], key: str) -> float | None:
    """A value that is absent, or that is no finite number, reads as None."""
    value = fields.get(key)
    if type(value) is float:
        return value if math.isfinite(value) else None
    return float(value) if type(value) is int else None
