"""Finding a short training field in the stream, by its likeness to itself one period later.

The likeness is a correlation over one field's length, divided by the energy there, so gain does
not matter. Its angle is the phase that the frequency offset adds in a period. A tone or a DC
offset repeats too, but does so after a quarter period as well, which the field does not.

This stage works in double precision: the gain is still unknown, and squares could overflow.
"""

from dataclasses import dataclass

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


@dataclass(frozen=True)
class Detection:
    start: int  # right to within half a field
    offset_rad_per_sample: float
    amplitude: float


def detect(samples: Samples) -> Detection | None:
    """The first likely field. `samples` are whole periods, and more than LOOKAHEAD_SAMPLES."""
    stream = samples.astype(np.complex128)
    earlier = stream[:-SHORT_PERIOD].conj()
    whole = _window_sums(earlier, stream[SHORT_PERIOD:])
    parts = stream.view(np.float64).reshape(-1, 2 * SHORT_PERIOD)
    energies = np.convolve(np.einsum("ij,ij->i", parts, parts), np.ones(_PERIODS), "valid")
    power = energies / FIELD_SAMPLES + np.finfo(float).tiny
    likeness = np.abs(whole) / (power * (FIELD_SAMPLES - SHORT_PERIOD))
    if likeness.max() < MIN_LIKENESS:
        return None

    quarter = _window_sums(earlier, stream[SHORT_PERIOD // 4 :][: len(earlier)])
    likeness[np.abs(quarter) > MAX_TONE_RATIO * np.abs(whole)] = 0
    likely = np.flatnonzero(likeness[:-_PERIODS] >= MIN_LIKENESS)
    if not len(likely):
        return None
    best = int(likely[0] + likeness[likely[0] :][: _PERIODS + 1].argmax())
    return Detection(
        start=best * SHORT_PERIOD,
        offset_rad_per_sample=float(np.angle(whole[best])) / SHORT_PERIOD,
        amplitude=float(power[best]) ** 0.5,
    )


def _window_sums(a: NDArray[np.complex128], b: NDArray[np.complex128]) -> NDArray[np.complex128]:
    """The sum of a·b over each field-long window, a period apart."""
    per_period = np.einsum("ij,ij->i", a.reshape(-1, SHORT_PERIOD), b.reshape(-1, SHORT_PERIOD))
    sums: NDArray[np.complex128] = np.convolve(per_period, np.ones(_PERIODS - 1), "valid")
    return sums
