"""From bytes to constellation points, and from soft bits back to bytes.

The code has K=7 and rate 1/2. Its output is cut into rows of `coded_bits`. Each row is sent as
planes, most significant first, each with a bit for I and for Q of every carrier. `sources` says
which coded bit goes in each of those places, or -1 for none, so it punctures, repeats and
interleaves.

Constellations are Gray-coded, with unit mean power. Each axis is an amplitude of ±1, ±3, ...
half-steps. Its first bit is the sign. Each further bit folds the axis about the last decision
boundary, and says whether the point lies outside the next one.
"""

import numpy as np
from numpy.typing import NDArray

from flowgraphs.ofdm.arrays import Carriers, Indices, Levels, Octets, Reals
from flowgraphs.ofdm.kernels.binding import kernel

TAIL_BITS = 6  # zeros, which return the encoder to its first state
POLYNOMIALS = (109, 79)  # 133 and 171 in octal, reversed: bit n taps the input n steps back
MAX_LEVEL = 63  # of a soft bit
HALF_STEP = {1: 1.0, 2: 2**-0.5, 4: 10**-0.5, 6: 42**-0.5, 8: 170**-0.5}  # by bits per carrier


def bits_per_axis(bits_per_carrier: int) -> int:
    return max(bits_per_carrier // 2, 1)


def map_planes(signs: Reals, bits_per_carrier: int, points: Carriers) -> None:
    """`signs` are ±1 by row, plane and axis. Where they are 0, so is the point."""
    axes = signs[:, -1]
    for fold in range(1, signs.shape[1]):
        axes = signs[:, -1 - fold] * (2**fold + axes)
    points.view(np.float32).reshape(axes.shape)[:] = HALF_STEP[bits_per_carrier] * axes


def _convolve(bits: Octets) -> NDArray[np.float32]:
    """Two coded bits, as ±1, for each of `bits`."""
    taps = np.array(POLYNOMIALS)[:, None] >> np.arange(TAIL_BITS + 1) & 1
    coded = np.stack([np.convolve(bits, row)[: len(bits)] % 2 for row in taps], axis=1)
    return np.asarray(2 * coded.ravel() - 1, np.float32)


@kernel
def encode(
    octets: Octets, sources: Indices, coded_bits: int, bits_per_carrier: int, points: Carriers
) -> None:
    """Fill `points` from the start of `octets`. The caller supplies the tail."""
    planes = bits_per_axis(bits_per_carrier)
    rows = 2 * points.size * planes // len(sources)
    coded = _convolve(np.unpackbits(octets, count=rows * coded_bits // 2)).reshape(rows, -1)
    signs = np.where(sources < 0, 0, coded[:, sources])
    map_planes(signs.reshape(rows, planes, -1), bits_per_carrier, points)


# The coded bits for every run of ten input bits: six that set the state, then a nibble.
_RUNS = np.array(
    [_convolve(bits) for bits in (np.arange(1024)[:, None] >> np.arange(9, -1, -1) & 1)]
)


@kernel
def decode(levels: Levels, sources: Indices, coded_bits: int, octets: Octets) -> None:
    """The likeliest `octets`, which a tail followed: Viterbi's algorithm, a nibble at a step."""
    rows = levels.reshape(-1, len(sources))
    sums = np.zeros((len(rows), coded_bits + 1), np.float32)
    np.add.at(sums.T, sources, rows.T)
    coded = sums[:, :-1].clip(-MAX_LEVEL, MAX_LEVEL).ravel()

    # A run's first nibble leaves the encoder as its last enters. The six last bits are the state.
    opening = 2 * TAIL_BITS
    metrics = _RUNS[::16, :opening] @ coded[:opening]
    branches = coded[opening:][: 16 * len(octets)].reshape(-1, 8) @ _RUNS[:, opening:].T
    survivors = []
    for branch in branches:
        paths = (metrics[:, None] + branch.reshape(64, 16)).reshape(16, 64)
        survivors.append(15 - paths[::-1].argmax(axis=0))  # A tie goes to the larger nibble.
        metrics = paths.max(axis=0)

    state, nibbles = 0, []
    for leaving in reversed(survivors):
        nibbles.append(leaving[state])
        state = leaving[state] << 2 | state >> 4
    octets[:] = np.reshape(nibbles[::-1], (-1, 2)) @ [16, 1]
