"""What the stations tell each other, as the bodies of frames. See docs/mac.md."""

from collections.abc import Sequence
from typing import NamedTuple

from flowgraphs.mac.interface import RejectedFrameError
from flowgraphs.mac.streaming import varint
from flowgraphs.mac.streaming.fallback import Fallback
from flowgraphs.mac.streaming.fields import (
    Ability,
    Field,
    pack_abilities,
    pack_fields,
    unpack_abilities,
    unpack_fields,
)
from flowgraphs.mac.streaming.frames import NONCE_BYTES
from flowgraphs.mac.streaming.schedule import GRAIN, Cycle, grains, runs

MAX_CYCLES = 128
MAX_RUNS = 4  # in a schedule of ours: the present cycle, a visit, the return and the open cycle
MAX_GRAINS = 1 << 21  # over half a second at the widest bandwidth that a device has
LOWEST_SNR_DB, SNR_STEP_DB, SNR_LEVELS = -10, 0.5, 128


class Demand(NamedTuple):
    """The turns that a station asks for, in samples."""

    home: int  # the channel that it uses unless it asks otherwise
    length: int  # of every turn there
    extra_channel: int = 0
    extra_length: int = 0  # of one turn, for packets that those would not carry


class Bitmap(NamedTuple):
    highest: int = 0  # the number of the last frame to arrive
    holes: int = 0  # Bit n is set if frame `highest` - n did not.

    @property
    def size(self) -> int:
        """The bytes that its holes take."""
        return (self.holes.bit_length() + 7) // 8

    def cut(self, size: int) -> "Bitmap":
        """One that fits in so many bytes, since it leaves the newest frames for a later one."""
        left_out = max(0, self.holes.bit_length() - 8 * size)
        return Bitmap(self.highest - left_out, self.holes >> left_out)


class Control(NamedTuple):
    bitmap: Bitmap
    unsettled: int  # how many frames back the sender's oldest one with no outcome is
    refusing: bool  # It has no room for packets.
    was_deaf: bool  # Its receiver has just failed, so these holes say nothing of the channel.
    snr_db: float  # at which it hears the other station
    lead: int
    backlog: int  # how far its host is behind its receiver
    stay: int  # for how long, from this frame's start, it stays on this channel
    demand: Demand | None = None  # the responder's
    cycles: Sequence[Cycle] = ()  # the initiator's, timed from this frame's start
    fallback: Fallback | None = None  # the same, now and then
    quiet_snr_db: float | None = None  # now and then: its last control frame over our noise


class Call(NamedTuple):
    nonce: bytes
    cycles: Sequence[Cycle]  # one, whose second turn is for the answer
    abilities: Ability = Ability.NONE


class Answer(NamedTuple):
    nonce: bytes
    lead: int
    settle: int  # what its device takes over a hop
    called_on: int
    abilities: Ability = Ability.NONE


def pack_control(control: Control, has_fields: bool = False) -> bytes:
    level = min(max(round((control.snr_db - LOWEST_SNR_DB) / SNR_STEP_DB), 0), SNR_LEVELS - 1)
    (highest, holes), demand = control.bitmap, control.demand
    flagged = 4 * control.unsettled + 2 * control.was_deaf + control.refusing
    head = varint.pack(highest, flagged, level)
    head += _pack_lengths(control.lead, control.backlog, control.stay)
    if demand:
        head += varint.pack(demand.home, demand.extra_channel)
        head += _pack_lengths(demand.length, demand.extra_length)
    elif control.cycles:
        head += _pack_cycles(control.cycles)
    if has_fields:
        fields = pack_fields(_optional_fields(control))
        head += varint.pack(len(fields)) + fields
    return head + holes.to_bytes(control.bitmap.size, "little")


def unpack_control(
    body: bytes, channels: int, from_initiator: bool, has_fields: bool = False
) -> Control:
    reader = varint.Reader(body)
    highest, (unsettled, flags) = reader.number(), divmod(reader.number(), 4)
    snr_db = LOWEST_SNR_DB + SNR_STEP_DB * reader.number(SNR_LEVELS)
    lengths = _length(reader), _length(reader), _length(reader)
    demand, cycles = None, []
    if from_initiator:
        cycles = _cycles(reader, channels)
    else:
        home, extra_channel = reader.number(channels), reader.number(channels)
        demand = Demand(home, _length(reader), extra_channel, _length(reader))
    fields = unpack_fields(reader.octets(reader.number())) if has_fields else {}
    fallback = _fallback(fields[Field.FALLBACK], channels) if Field.FALLBACK in fields else None
    quiet_db = None
    if Field.QUIET_SNR in fields:
        quiet_db = varint.Reader(fields[Field.QUIET_SNR]).number(SNR_LEVELS)
    bitmap = Bitmap(highest, int.from_bytes(reader.rest(), "little"))
    refusing, was_deaf = bool(flags & 1), bool(flags & 2)
    return Control(
        bitmap, unsettled, refusing, was_deaf, snr_db, *lengths, demand, cycles, fallback, quiet_db
    )


def pack_call(call: Call) -> bytes:
    return call.nonce + _pack_cycles(call.cycles) + pack_abilities(call.abilities)


def unpack_call(body: bytes, channels: int) -> Call:
    reader = varint.Reader(body)
    nonce, cycles = reader.octets(NONCE_BYTES), _cycles(reader, channels)
    return Call(nonce, cycles, unpack_abilities(reader.rest()))


def pack_answer(answer: Answer) -> bytes:
    fixed = answer.nonce + _pack_lengths(answer.lead, answer.settle) + varint.pack(answer.called_on)
    return fixed + pack_abilities(answer.abilities)


def unpack_answer(body: bytes, channels: int) -> Answer:
    reader = varint.Reader(body)
    nonce, lengths = reader.octets(NONCE_BYTES), (_length(reader), _length(reader))
    return Answer(nonce, *lengths, reader.number(channels), unpack_abilities(reader.rest()))


def _optional_fields(control: Control) -> dict[Field, bytes]:
    fields = {Field.FALLBACK: _pack_fallback(control.fallback)} if control.fallback else {}
    if control.quiet_snr_db is not None:
        whole_db = min(max(round(control.quiet_snr_db), 0), SNR_LEVELS - 1)
        fields[Field.QUIET_SNR] = varint.pack(whole_db)
    return fields


def _pack_cycles(cycles: Sequence[Cycle]) -> bytes:
    """How long ago the first began, and then each run of equal cycles."""
    counted = runs(cycles)
    return varint.pack(-cycles[0].start, len(counted)) + b"".join(
        varint.pack(count, *channels) + _pack_lengths(gap, *lengths)
        for count, (_, gap, channels, lengths) in counted
    )


def _cycles(reader: varint.Reader, channels: int) -> list[Cycle]:
    start = -reader.number()
    cycles: list[Cycle] = []
    for _ in range(reader.number(MAX_CYCLES + 1)):
        count = reader.number(MAX_CYCLES + 1 - len(cycles))
        pair = reader.number(channels), reader.number(channels)
        gap, lengths = _length(reader), (_length(reader), _length(reader))
        for _ in range(count):
            cycles.append(Cycle(start, gap, pair, lengths))
            start = cycles[-1].end
    if not cycles:
        raise RejectedFrameError("foreign")
    return cycles


def _pack_fallback(fallback: Fallback) -> bytes:
    """Whether it is under way, a slot's length, how long ago a round began, and the channels."""
    since = -fallback.origin % (fallback.slot * len(fallback.channels))
    lengths = grains(fallback.slot), since // GRAIN
    return varint.pack(fallback.is_under_way, *lengths, *fallback.channels)


def _fallback(value: bytes, channels: int) -> Fallback:
    reader = varint.Reader(value)
    is_under_way, slot, since = reader.number() & 1, GRAIN * reader.number(), reader.number()
    order = [reader.number(channels)]
    while reader.rest():
        order.append(reader.number(channels))
    if not slot:
        raise RejectedFrameError("foreign")
    return Fallback(-GRAIN * since, slot, tuple(order), bool(is_under_way))


def _pack_lengths(*samples: int) -> bytes:
    return varint.pack(*map(grains, samples))


def _length(reader: varint.Reader) -> int:
    return GRAIN * reader.number(MAX_GRAINS)
