"""Blanking impulses: a few samples of silence harm a symbol less than a few of a spark."""

import numpy as np

from flowgraphs.ofdm.arrays import Samples

SPAN_SAMPLES = 7
# In mean powers. OFDM's own peaks seldom hold the first for so long. Within such a stretch, a
# sample under the second is more use kept.
MIN_SPAN_POWER, MIN_SAMPLE_POWER = 4.0, 1.5


def blank_impulses(samples: Samples) -> Samples | None:
    """A copy with zeros in place of impulses, or None if there are none."""
    powers = samples.real.astype(float) ** 2 + samples.imag.astype(float) ** 2
    usual = np.median(powers[:: 1 + len(powers) // 1024]) / np.log(2)  # as if there were none
    spans = np.convolve(powers, np.ones(SPAN_SAMPLES) / SPAN_SAMPLES, "same")
    hit = (spans > MIN_SPAN_POWER * usual) & (powers > MIN_SAMPLE_POWER * usual)
    return np.where(hit, np.complex64(0), samples) if hit.any() else None
