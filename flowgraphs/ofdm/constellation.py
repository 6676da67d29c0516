"""Gray-coded constellations of unit mean power, and soft bits weighted by the channel.

Each axis is an amplitude from ±1, ±3, ... half-steps. Its first bit is the sign. Each further
bit folds the axis about the last decision boundary, and says whether the point lies outside the
next one. Unfolding maps bits to points; folding gives the usual approximation to their
log-likelihood ratios.
"""

import numpy as np
from numpy.typing import NDArray

from flowgraphs.ofdm.arrays import Bits, Carriers, SoftBits

_HALF_STEP = {1: 1.0, 2: 2**-0.5, 4: 10**-0.5, 6: 42**-0.5}  # by bits per carrier


def map_bits(bits: Bits, bits_per_carrier: int) -> Carriers:
    """A row of points for each row of bit planes."""
    planes = max(bits_per_carrier // 2, 1)
    signs = (2 * bits.view(np.int8) - 1).reshape(len(bits), planes, -1)
    amplitudes = signs[:, -1]
    for fold in range(1, planes):
        amplitudes = signs[:, -1 - fold] * (2**fold + amplitudes)
    axes = amplitudes.astype(np.float32) * np.float32(_HALF_STEP[bits_per_carrier])
    return axes.astype(np.complex64) if bits_per_carrier == 1 else axes.view(np.complex64)


def demap(points: Carriers, channel: NDArray[np.complex64], bits_per_carrier: int) -> SoftBits:
    """A row of bit planes for each row of points, as they came through `channel`.

    Multiplying by the channel's conjugate, not dividing by it, leaves each bit scaled by its
    carrier's power: a faded carrier says little, where it would otherwise shout noise.
    """
    power = np.abs(channel) ** 2
    mean_power = power.mean()
    weights = channel.conj() / np.float32(mean_power * _HALF_STEP[bits_per_carrier])
    matched = np.multiply(points, weights, order="C")
    if bits_per_carrier == 1:
        return matched.real
    half_step = np.repeat(power / mean_power, 2)
    planes = [matched.view(np.float32)]
    for fold in range(bits_per_carrier // 2 - 1, 0, -1):
        planes.append(np.abs(planes[-1]) - 2**fold * half_step)
    return np.concatenate(planes, axis=1)
