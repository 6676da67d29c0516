"""Subtracting a steady tone, whose amplitude and frequency a Kalman filter follows.

What is left of each block shows the error in the amplitude, and its power shows how far to trust
that. So the filter learns on quiet air and coasts through a burst, where a plain notch would eat
the carriers beside the tone. Its second state is the slope: how far the tone turns in a block
beyond what `cycles` says, times its magnitude.
"""

import math

import numpy as np

from flowgraphs.ofdm.arrays import Doubles, Samples
from flowgraphs.ofdm.kernels.binding import kernel

BLOCK = 64
# What the two variances gain in a block, as shares of the tone's power.
PHASE_WANDER, FREQUENCY_WANDER = 1e-6, 1e-12
# An error of this many variances means that the tone has jumped. Two close together mean that its
# frequency has.
SURPRISE, SURPRISE_DECAY = 25, 0.9

TONE = np.dtype(
    [
        ("amplitude", complex),  # at the middle of the current block
        ("correlation", complex),  # of the tone with what is left of this block so far
        ("cycles", float),  # per sample
        ("amplitude_variance", float),
        ("covariance", float),
        ("slope_variance", float),
        ("least_wander", float),  # keeps the filter awake once the tone has gone
        ("surprised", float),
        ("filled", float),  # how many samples of this block have passed
        ("energy", float),  # of what is left of them
    ]
)


@kernel
def cancel_tone(samples: Samples, state: Doubles) -> None:
    """In place. `state` holds one TONE."""
    tone = state.view(TONE)[0]
    while len(samples):
        filled = int(tone["filled"])
        piece, samples = samples[: BLOCK - filled], samples[BLOCK - filled :]
        times = np.arange(filled, filled + len(piece)) - (BLOCK - 1) / 2
        wave = np.exp(2j * np.pi * tone["cycles"] * times)
        piece -= tone["amplitude"] * wave
        tone["correlation"] += np.vdot(wave, piece)
        tone["energy"] += np.vdot(piece, piece).real
        tone["filled"] += len(piece)
        if tone["filled"] == BLOCK:
            _correct(tone)
            predict(tone, blocks=1)


def _correct(tone: np.void) -> None:
    error = tone["correlation"] / BLOCK
    miss = abs(error) ** 2
    variance = max(tone["energy"] / BLOCK - miss, 1e-6 * miss) / BLOCK
    if not math.isfinite(tone["energy"]):
        tone["amplitude"] = 0  # It may be what overflowed, and could never be corrected.
        return
    if not variance > 0:
        return
    if miss > SURPRISE * (tone["amplitude_variance"] + variance):
        tone["amplitude_variance"] += miss
        tone["slope_variance"] += miss * tone["surprised"]
        tone["surprised"] = 1
    share = 1 / (tone["amplitude_variance"] + variance)
    strength = abs(tone["amplitude"]) ** 2 + tone["amplitude_variance"]
    turn_rad = (error * tone["amplitude"].conjugate()).imag / strength
    tone["cycles"] += share * tone["covariance"] * turn_rad / (math.tau * BLOCK)
    tone["amplitude"] += share * tone["amplitude_variance"] * error
    tone["slope_variance"] -= share * tone["covariance"] ** 2
    tone["covariance"] *= share * variance
    tone["amplitude_variance"] *= share * variance


def predict(tone: np.void, blocks: float) -> None:
    """Begin a new block, so many blocks after the start of the current one."""
    strength = abs(tone["amplitude"]) ** 2
    tone["amplitude"] *= np.exp(2j * np.pi * tone["cycles"] * BLOCK * blocks)
    growth = 2 * tone["covariance"] + blocks * tone["slope_variance"]
    tone["amplitude_variance"] += blocks * (growth + PHASE_WANDER * strength + tone["least_wander"])
    tone["covariance"] += blocks * tone["slope_variance"]
    tone["slope_variance"] += blocks * FREQUENCY_WANDER * strength
    tone["surprised"] *= SURPRISE_DECAY**blocks
    tone["correlation"] = tone["energy"] = tone["filled"] = 0
