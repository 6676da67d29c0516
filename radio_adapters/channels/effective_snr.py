"""Effective SNR: the SNR at which a flat channel has the bit error rate of an uneven one.

At a linear SNR s, a Gray-coded constellation's bit error rate is about c Q(√(s/d)). We average
that over the subcarriers and solve for s; the constant c cancels. Q underflows above 29 dB for
BPSK, so all the work is done on its exponent, −ln Q. That is smooth and nearly linear in s, so one
small table serves in both directions.
"""

import math

import numpy as np
from numpy.typing import NDArray

# d: a constellation's mean power over twice the squared distance from a point to a boundary.
SNR_DIVISOR = {"bpsk": 0.5, "qpsk": 1.0, "16qam": 5.0, "64qam": 21.0, "256qam": 85.0}

# y = s/d against −ln Q(√y). The table stops short of erfc's underflow, and one far point
# continues it along the asymptote y/2.
_NEAR = np.geomspace(1e-12, 1e3, 1000)
_FAR = 1e40
_SCALED_SNRS = np.append(_NEAR, _FAR)
_EXPONENTS = np.array([-math.log(math.erfc(math.sqrt(y / 2)) / 2) for y in _NEAR] + [_FAR / 2])


def effective_snr_db(snr: NDArray[np.float64], modulation: str) -> NDArray[np.float64]:
    """Reduces the last axis of `snr`, which holds the subcarriers' linear SNRs."""
    divisor = SNR_DIVISOR[modulation]
    exponents = np.interp(snr / divisor, _SCALED_SNRS, _EXPONENTS)
    worst = exponents.min(axis=-1)
    of_mean = worst - np.log(np.exp(worst[..., None] - exponents).mean(axis=-1))
    return np.asarray(10 * np.log10(divisor * np.interp(of_mean, _EXPONENTS, _SCALED_SNRS)))
