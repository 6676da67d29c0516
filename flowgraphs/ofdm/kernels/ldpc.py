"""From bytes to constellation points by the LDPC code, and from soft bits back to bytes.

A block's codeword is its message, known zeros up to 22 columns, and then parity. As in NR, the
first two columns and the zeros are not sent. The rest is sent in order for as long as the frame
has room, starting again if it runs out, so one code serves every rate.

The blocks take turns, bit by bit. Their bits fill the most reliable plane of the whole frame
first, so the message gets the best. Within a plane, neighbours are a golden section of the frame
apart, which spreads a fade, a notch or an impulse evenly.

The decoder is layered offset-min-sum. A *belief* is a bit's log-likelihood ratio, positive for 0.
"""

import math
from itertools import count, pairwise

import numpy as np
from numpy.typing import NDArray

from flowgraphs.ofdm.arrays import Carriers, Levels, Octets
from flowgraphs.ofdm.kernels.binding import kernel
from flowgraphs.ofdm.kernels.coding import bits_per_axis, map_planes
from flowgraphs.ofdm.ldpc_code import MESSAGE_COLUMNS, LdpcCode

PUNCTURED_COLUMNS = 2
CORE_ROWS = 4  # They hold every message bit. Each later row adds one column of parity.
MAX_ITERATIONS = 30  # which bounds the cost of a hopeless frame
BELIEF_PER_LEVEL = 4
OFFSET = 7  # by which min-sum overstates a check's message: nearly half a nat
MAX_MESSAGE = 500  # So no sum of a column's messages overflows 16 bits.
KNOWN_ZERO = 8000

Numbers = NDArray[np.int64]


@kernel
def ldpc_encode(code: LdpcCode, octets: Octets, points: Carriers) -> None:
    """Fill `points`, and leave 0 on the pilots."""
    planes = bits_per_axis(code.bits_per_carrier)
    signs = np.zeros((2 * points.size // code.axes, planes, code.axes), np.float32)
    places, size = _places(code, len(signs)), -(-len(octets) // code.blocks)
    for block in range(code.blocks):
        word = _codeword(code, np.unpackbits(octets[block * size :][:size]))
        own = places[block :: code.blocks]
        signs.flat[own] = 2 * word[np.resize(_sent_bits(code, 8 * size), len(own))] - 1
    map_planes(signs, code.bits_per_carrier, points)


@kernel
def ldpc_decode(code: LdpcCode, levels: Levels, octets: Octets) -> int:
    """Returns how many iterations it took. It stops at a block that fails, and leaves zeros."""
    rows = levels.size // (code.axes * bits_per_axis(code.bits_per_carrier))
    heard, size = levels.ravel()[_places(code, rows)], -(-len(octets) // code.blocks)
    octets[:], total = 0, 0
    for block in range(code.blocks):
        own = heard[block :: code.blocks].astype(np.int64)
        bits = np.resize(_sent_bits(code, 8 * size), len(own))
        beliefs = np.zeros((MESSAGE_COLUMNS + len(code.row_starts) - 1) * code.lifting, np.int64)
        np.subtract.at(beliefs, bits, own)
        beliefs = (BELIEF_PER_LEVEL * beliefs).clip(-MAX_MESSAGE, MAX_MESSAGE)
        beliefs[8 * size : MESSAGE_COLUMNS * code.lifting] = KNOWN_ZERO
        layers = max(int(bits.max()) // code.lifting + 1 - MESSAGE_COLUMNS, CORE_ROWS)
        iterations = _iterate(beliefs, _checks(code)[:layers])
        total += iterations or MAX_ITERATIONS
        if not iterations:
            break
        message = octets[block * size :][:size]
        message[:] = np.packbits(beliefs[: 8 * len(message)] < 0)
    return total


def _places(code: LdpcCode, rows: int) -> Numbers:
    """Where each of the frame's coded bits lies among its rows, planes and axes."""
    total, planes = rows * len(code.slots), bits_per_axis(code.bits_per_carrier)
    stride = next(n for n in count(total * 382 // 1000) if math.gcd(n, total) == 1)
    row, slot = np.divmod(np.argsort(np.arange(total) * stride % total), len(code.slots))
    return np.ravel((row * planes + np.arange(planes)[:, None]) * code.axes + code.slots[slot])


def _sent_bits(code: LdpcCode, message_bits: int) -> Numbers:
    size, columns = code.lifting, MESSAGE_COLUMNS + len(code.row_starts) - 1
    parity = np.arange(MESSAGE_COLUMNS * size, columns * size)
    return np.concatenate([np.arange(PUNCTURED_COLUMNS * size, message_bits), parity])


def _checks(code: LdpcCode) -> list[Numbers]:
    """For each row of the base graph, the bits in its checks: a check in each column."""
    size = code.lifting
    bits = code.columns[:, None] * size + (np.arange(size) + code.shifts[:, None]) % size
    return [bits[first:last] for first, last in pairwise(code.row_starts)]


def _codeword(code: LdpcCode, message: Octets) -> Numbers:
    """The core rows' sum has one unknown column, the first of parity. Each row then has one."""
    checks, size = _checks(code), code.lifting
    word = np.zeros((MESSAGE_COLUMNS + len(checks)) * size, np.int64)
    word[: len(message)] = message
    core = np.concatenate(checks[:CORE_ROWS])
    # Of that column's three entries, two are alike and cancel.
    first = np.bitwise_xor.reduce(core[core[:, 0] // size == MESSAGE_COLUMNS])
    word[first] = word[core].sum(0) % 2
    for bits in checks[: CORE_ROWS - 1] + checks[CORE_ROWS:]:
        word[bits[-1]] = word[bits].sum(0) % 2
    return word


def _iterate(beliefs: Numbers, checks: list[Numbers]) -> int:
    """The iteration after which the core's checks hold, or 0 if they never do."""
    messages = [np.zeros_like(bits) for bits in checks]
    for iteration in range(1, MAX_ITERATIONS + 1):
        for bits, sent in zip(checks, messages, strict=True):
            others = beliefs[bits] - sent  # what all but this check say
            sizes, is_one = np.abs(others), others < 0
            least, second = np.sort(sizes, axis=0)[:2]
            size = (np.where(sizes == least, second, least) - OFFSET).clip(0, MAX_MESSAGE)
            sent[:] = np.where(is_one.sum(0) % 2 != is_one, -size, size)
            beliefs[bits] = others + sent
        if all(_hold(beliefs[bits]) for bits in checks[:CORE_ROWS]):
            return iteration
    return 0


def _hold(beliefs: Numbers) -> bool:
    """A bit of which nothing is known satisfies no check."""
    return bool(beliefs.all() and not ((beliefs < 0).sum(0) % 2).any())
