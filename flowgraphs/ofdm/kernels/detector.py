"""Taking samples in, and searching them for a short training field (STF).

The search is Schmidl and Cox's: the STF correlates with itself one period later. The metric is that
correlation over the field's length, divided by the energy there, so gain does not matter. Its angle
is the phase that the carrier frequency offset (CFO) adds in a period. A tone repeats too, but does
so after a quarter period as well, which the STF does not.
"""

import numpy as np

from flowgraphs.ofdm.arrays import Doubles, Octets, Samples
from flowgraphs.ofdm.kernels.binding import kernel

FULL_SCALE = 0.99  # an 8-bit converter stops at 127/128
FIELD_PERIODS = 10
MAX_PERIODS = 1024  # in one search
# Quarter-period over whole-period correlation: 1 for a tone, about 0.6 for an STF in the worst
# multipath. Half a period would not do: one echo can make the STF repeat at that.
MAX_TONE_RATIO = 0.85
NOTHING, FIELD, TONE = range(3)


@kernel
def admit(samples: Samples, out: Samples, clipped: Octets) -> None:
    """Copy samples, with zero for NaN and infinity, and mark those at full scale."""
    out[:] = np.where(np.isfinite(samples), samples, 0)
    clipped[:] = np.maximum(np.abs(out.real), np.abs(out.imag)) >= np.float32(FULL_SCALE)


@kernel
def search(
    samples: Samples, period: int, threshold: float, tone_windows: int, found: Doubles
) -> int:
    """Look at field-long windows, a period apart, and say what came first.

    FIELD: `found` is its start, its CFO modulo 1 / `period`, and its amplitude. The best window may
    lie a field past the first that passes, so the last two fields' worth of `samples` start none.
    TONE: `tone_windows` windows, if that is not zero, held a tone. `found` has the last's start.
    """
    stream = samples.astype(np.complex128)
    periods, ones = stream.reshape(-1, period), np.ones(FIELD_PERIODS)
    early = periods[:-1].conj()
    whole = np.convolve((early * periods[1:]).sum(1), ones[1:], "valid")
    late = stream[period // 4 :][: early.size].reshape(early.shape)
    quarter = np.convolve((early * late).sum(1), ones[1:], "valid")
    energies = np.convolve((np.abs(periods) ** 2).sum(1), ones, "valid")
    perfect = energies * (FIELD_PERIODS - 1) / FIELD_PERIODS
    metric = np.abs(whole) / np.maximum(perfect, np.finfo(float).tiny)

    tonal = (metric > threshold) & (np.abs(quarter) > MAX_TONE_RATIO * np.abs(whole))
    metric[tonal] = 0
    fields = np.flatnonzero(metric[:-FIELD_PERIODS] > threshold)
    tones = np.flatnonzero(tonal[: fields[0] if len(fields) else -FIELD_PERIODS])
    if 0 < tone_windows <= len(tones):
        found[0] = tones[tone_windows - 1] * period
        return TONE
    if not len(fields):
        return NOTHING
    best = fields[0] + metric[fields[0] :][: FIELD_PERIODS + 1].argmax()
    cfo = np.angle(whole[best]) / (2 * np.pi * period)
    found[:] = best * period, cfo, np.sqrt(energies[best] / (FIELD_PERIODS * period))
    return FIELD
