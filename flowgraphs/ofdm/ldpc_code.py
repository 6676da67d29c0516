"""Which LDPC code a payload gets: 5G NR's base graph 1, lifted to fit (3GPP TS 38.212, 5.3.2).

Each entry of the base graph stands for an identity matrix of Z × Z, turned by a shift. Z is the
*lifting size*. A payload is cut into as few equal blocks as will fit, and each takes the least of
the standard's lifting sizes that holds it, among those that are whole vectors of 16.
"""

from dataclasses import dataclass
from functools import cache
from pathlib import Path

import numpy as np

from flowgraphs.ofdm.arrays import Indices
from flowgraphs.ofdm.kernels.binding import Tables
from flowgraphs.ofdm.layout import Layout

BASE_GRAPH = Path(__file__).with_name("base_graph.txt")
MESSAGE_COLUMNS = 22
LIFTINGS = (*range(16, 256, 16), *range(256, 385, 32))
SET_BY_ODD_PART = {1: 0, 3: 1, 5: 2, 7: 3, 9: 4, 11: 5, 13: 6, 15: 7}  # of a lifting size


@dataclass(frozen=True, eq=False)
class LdpcCode(Tables):
    """`struct code` in kernels/ldpc.c has the same numbers and arrays, in the same order."""

    lifting: int
    blocks: int
    bits_per_carrier: int
    axes: int  # in a row of carriers: I and Q of each
    slots: Indices  # the axes that carry data
    row_starts: Indices  # each row's first entry, and then the number of entries
    columns: Indices  # of each entry
    shifts: Indices


def ldpc_code(message_bytes: int, bits_per_carrier: int, layout: Layout) -> LdpcCode:
    blocks = -(-8 * message_bytes // (MESSAGE_COLUMNS * LIFTINGS[-1]))
    block_bits = 8 * -(-message_bytes // blocks)
    lifting = next(size for size in LIFTINGS if MESSAGE_COLUMNS * size >= block_bits)
    return _lifted(lifting, blocks, bits_per_carrier, layout)


@cache
def _lifted(lifting: int, blocks: int, bits_per_carrier: int, layout: Layout) -> LdpcCode:
    rows, columns, *shifts_by_set = _base_graph()
    odd_part = lifting // (lifting & -lifting)
    slots = 2 * layout.data[:, None] + np.arange(min(bits_per_carrier, 2))
    return LdpcCode(
        lifting,
        blocks,
        bits_per_carrier,
        axes=2 * layout.width,
        slots=slots.astype(np.int32).ravel(),
        row_starts=np.searchsorted(rows, range(rows[-1] + 2)).astype(np.int32),
        columns=columns,
        shifts=shifts_by_set[SET_BY_ODD_PART[odd_part]] % lifting,
    )


@cache
def _base_graph() -> Indices:
    return np.ascontiguousarray(np.loadtxt(BASE_GRAPH, np.int32).T)
