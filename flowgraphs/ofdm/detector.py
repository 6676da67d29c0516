"""Finding a short training field in the stream, by its likeness to itself one period later.

The likeness is a correlation over one field's length, divided by the energy there, so gain does
not matter. Its angle is the phase that the frequency offset adds in a period. A tone or a DC
offset repeats too, but does so after a quarter period as well, which the field does not.

This stage works in double precision: the gain is still unknown, and squares could overflow.
"""

import cmath
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from flowgraphs.ofdm.arrays import Samples
from flowgraphs.ofdm.symbols import FIELD_SAMPLES, SHORT_PERIOD

# A field at 0 dB scores 0.5 ± 0.06. Noise passes this about once in a million samples.
MIN_LIKENESS = 0.28
# Quarter-period over whole-period correlation: 1 for a tone, about 0.6 for a field with its worst
# echo. Half a period would not do: one echo can make a field repeat at that.
MAX_TONE_RATIO = 0.85
# A field may lie this far past the first window that it lifts over the threshold, and end as far
# again. So the last LOOKAHEAD_SAMPLES of a search are left for the next.
LOOKAHEAD_SAMPLES = 2 * FIELD_SAMPLES

_PERIODS = FIELD_SAMPLES // SHORT_PERIOD
_ONES = np.ones(_PERIODS)
_TINY = float(np.finfo(float).tiny)  # so that silence can be divided by


class Detection(NamedTuple):
    start: int  # right to within half a field
    offset_rad_per_sample: float
    amplitude: float


def detect(samples: Samples) -> Detection | None:
    """The first likely field. `samples` are whole periods, and more than LOOKAHEAD_SAMPLES."""
    stream = samples.astype(np.complex128)
    earlier = stream[:-SHORT_PERIOD].conj().reshape(-1, SHORT_PERIOD)
    whole = _window_sums(earlier, stream[SHORT_PERIOD:])
    parts = stream.view(np.float64).reshape(-1, 2 * SHORT_PERIOD)
    energies = np.correlate(np.einsum("ij,ij->i", parts, parts), _ONES) + _TINY
    likeness = np.abs(whole) / energies * (_PERIODS / (_PERIODS - 1))
    if likeness[likeness.argmax()] < MIN_LIKENESS:
        return None

    quarter = _window_sums(earlier, stream[SHORT_PERIOD // 4 :][: earlier.size])
    likeness[np.abs(quarter) > MAX_TONE_RATIO * np.abs(whole)] = 0
    first = int((likeness[:-_PERIODS] >= MIN_LIKENESS).argmax())
    if not likeness[first] >= MIN_LIKENESS:
        return None
    best = first + int(likeness[first : first + _PERIODS + 1].argmax())
    return Detection(
        start=best * SHORT_PERIOD,
        offset_rad_per_sample=cmath.phase(whole[best]) / SHORT_PERIOD,
        amplitude=(float(energies[best]) / FIELD_SAMPLES) ** 0.5,
    )


def _window_sums(
    periods: NDArray[np.complex128], later: NDArray[np.complex128]
) -> NDArray[np.complex128]:
    """The sum of their products over each field-long window, a period apart."""
    per_period = np.einsum("ij,ij->i", periods, later.reshape(periods.shape))
    sums: NDArray[np.complex128] = np.correlate(per_period, _ONES[1:])
    return sums
