"""What the stations tell each other, as the bodies of frames. See docs/mac.md."""

from collections.abc import Sequence
from itertools import groupby
from typing import NamedTuple

from flowgraphs.mac.interface import RejectedFrameError
from flowgraphs.mac.streaming import varint
from flowgraphs.mac.streaming.frames import NONCE_BYTES
from flowgraphs.mac.streaming.schedule import GRAIN, Cycle, grains

MAX_CYCLES = 128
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


class Call(NamedTuple):
    nonce: bytes
    cycles: Sequence[Cycle]  # one, whose second turn is for the answer


class Answer(NamedTuple):
    nonce: bytes
    lead: int
    settle: int  # what its device takes over a hop
    called_on: int


def pack_control(control: Control) -> bytes:
    level = min(max(round((control.snr_db - LOWEST_SNR_DB) / SNR_STEP_DB), 0), SNR_LEVELS - 1)
    (highest, holes), demand = control.bitmap, control.demand
    flagged = 4 * control.unsettled + 2 * control.was_deaf + control.refusing
    head = varint.pack(highest, flagged, level)
    head += _pack_lengths(control.lead, control.backlog, control.stay)
    if demand:
        head += varint.pack(demand.home, demand.extra_channel)
        head += _pack_lengths(demand.length, demand.extra_length)
    else:
        head += _pack_cycles(control.cycles)
    return head + holes.to_bytes((holes.bit_length() + 7) // 8, "little")


def unpack_control(body: bytes, channels: int, from_initiator: bool) -> Control:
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
    bitmap = Bitmap(highest, int.from_bytes(reader.rest(), "little"))
    refusing, was_deaf = bool(flags & 1), bool(flags & 2)
    return Control(bitmap, unsettled, refusing, was_deaf, snr_db, *lengths, demand, cycles)


def pack_call(call: Call) -> bytes:
    return call.nonce + _pack_cycles(call.cycles)


def unpack_call(body: bytes, channels: int) -> Call:
    reader = varint.Reader(body)
    return Call(reader.octets(NONCE_BYTES), _cycles(reader, channels))


def pack_answer(answer: Answer) -> bytes:
    return answer.nonce + _pack_lengths(answer.lead, answer.settle) + varint.pack(answer.called_on)


def unpack_answer(body: bytes, channels: int) -> Answer:
    reader = varint.Reader(body)
    nonce, lengths = reader.octets(NONCE_BYTES), (_length(reader), _length(reader))
    return Answer(nonce, *lengths, reader.number(channels))


def shifted(cycles: Sequence[Cycle], samples: int) -> list[Cycle]:
    return [cycle._replace(start=cycle.start + samples) for cycle in cycles]


def _pack_cycles(cycles: Sequence[Cycle]) -> bytes:
    """How long ago the first began, and then each run of equal cycles."""
    runs = [(len(list(run)), shape) for shape, run in groupby(cycle[1:] for cycle in cycles)]
    return varint.pack(-cycles[0].start, len(runs)) + b"".join(
        varint.pack(count, *channels) + _pack_lengths(gap, *lengths)
        for count, (gap, channels, lengths) in runs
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


def _pack_lengths(*samples: int) -> bytes:
    return varint.pack(*map(grains, samples))


def _length(reader: varint.Reader) -> int:
    return GRAIN * reader.number(MAX_GRAINS)
