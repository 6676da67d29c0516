"""The payload's way to points and back: CRC-32, scrambler, code, interleaver, constellation."""

import zlib

import numpy as np

from flowgraphs.ofdm.arrays import Carriers
from flowgraphs.ofdm.constellation import demap, map_bits
from flowgraphs.ofdm.convolutional import TAIL_BITS, Viterbi, encode, quantise
from flowgraphs.ofdm.estimator import Channel
from flowgraphs.ofdm.header import Header
from flowgraphs.ofdm.interleaver import deinterleave, interleave
from flowgraphs.ofdm.scrambler import scramble
from radio_adapters.mcs import PREAMBLE_SAMPLES, SYMBOL_SAMPLES

CRC_BYTES = 4


def payload_symbols(header: Header) -> int:
    return (header.mcs.burst_samples(header.payload_bytes) - PREAMBLE_SAMPLES) // SYMBOL_SAMPLES


def encode_payload(payload: bytes, header: Header) -> Carriers:
    frame = b"".join([payload, _crc(payload)])
    bit_count = payload_symbols(header) * header.mcs.data_bits_per_symbol
    padded = np.frombuffer(frame.ljust(bit_count // 8 + 1, b"\0"), np.uint8)
    octets = scramble(padded, header.seq)
    octets[len(frame)] &= 0xFF >> TAIL_BITS
    coded = encode(octets.tobytes(), bit_count)
    return map_bits(interleave(coded, header.mcs), header.mcs.bits_per_carrier)


def decode_payload(
    points: Carriers, channel: Channel, header: Header, viterbi: Viterbi
) -> bytes | None:
    levels = deinterleave(quantise(demap(points, channel, header.mcs.bits_per_carrier)), header.mcs)
    frame = scramble(viterbi.decode(levels, header.payload_bytes + CRC_BYTES), header.seq).tobytes()
    payload, crc = frame[:-CRC_BYTES], frame[-CRC_BYTES:]
    return payload if crc == _crc(payload) else None


def _crc(payload: bytes) -> bytes:
    return zlib.crc32(payload).to_bytes(CRC_BYTES, "little")
