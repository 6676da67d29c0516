"""Gray-coded constellations of unit mean power, and soft bits weighted by the channel.

Each axis is an amplitude from ±1, ±3, ... half-steps. Its first bit is the sign. Each further
bit folds the axis about the last decision boundary, and says whether the point lies outside the
next one. Unfolding maps bits to points; folding gives the usual approximation to their
log-likelihood ratios.
"""

import numpy as np

from flowgraphs.ofdm.arrays import TINY, Bits, Carriers, SoftBits
from flowgraphs.ofdm.estimator import Channel
from flowgraphs.ofdm.symbols import DATA

_HALF_STEP = {1: 1.0, 2: 2**-0.5, 4: 10**-0.5, 6: 42**-0.5}  # by bits per carrier

# With a half-step this far above the noise, a carrier errs once in a thousand and gains no more
# weight. Otherwise the strong would leave the merely good none of the decoder's few levels.
SURE_SNR = 5.0


def map_bits(bits: Bits, bits_per_carrier: int) -> Carriers:
    """A row of points for each row of bit planes."""
    planes = max(bits_per_carrier // 2, 1)
    signs = bits.astype(np.float32)
    signs -= np.float32(0.5)  # so amplitudes are in whole steps
    signs = signs.reshape(len(bits), planes, -1)
    axes = signs[:, -1]
    for fold in range(1, planes):
        axes = signs[:, -1 - fold] * (2**fold + 2 * axes)
    axes *= np.float32(2 * _HALF_STEP[bits_per_carrier])
    return axes.astype(np.complex64) if bits_per_carrier == 1 else axes.view(np.complex64)


def demap(points: Carriers, channel: Channel, bits_per_carrier: int) -> SoftBits:
    """A row of bit planes for each row of points, as they came through `channel`.

    Each bit is weighted by its carrier's power: a faded carrier says little, where it would
    otherwise shout noise.
    """
    half_step = _HALF_STEP[bits_per_carrier]
    gains = channel.gains[DATA]
    power = np.abs(gains) ** 2 + TINY
    weights = np.minimum(power, np.float32(SURE_SNR * channel.noise / half_step**2))
    weights *= np.float32(len(weights)) / np.add.reduce(weights)
    matched = np.multiply(points, gains.conj() * (weights / power / half_step), order="C")
    if bits_per_carrier == 1:
        return matched.real
    planes = [matched.view(np.float32)]
    for fold in range(bits_per_carrier // 2 - 1, 0, -1):
        planes.append(np.abs(planes[-1]) - np.repeat(2**fold * weights, 2))
    return np.concatenate(planes, axis=1) if len(planes) > 1 else planes[0]
