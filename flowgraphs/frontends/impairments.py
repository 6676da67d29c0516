"""What lies between two radios besides the channel: delay, unequal oscillators, and noise."""

import math

import numpy as np
from numpy.lib.stride_tricks import as_strided, sliding_window_view
from numpy.typing import NDArray

from flowgraphs.ofdm import BURST_POWER, TAIL_SAMPLES
from flowgraphs.ofdm.arrays import Samples, phasors

# Crystals 20 ppm apart, on a carrier of 500 MHz sampled at 10 MS/s.
CLOCK_OFFSET_PPM = 20.0
FREQUENCY_OFFSET = 0.001  # cycles per sample
MAX_DELAY_SAMPLES = 200.0

# The resampler holds its delay for a block. Each of these keeps its error 50 dB down at 40 ppm.
BLOCK_SAMPLES = 128
TAPS = 20
PHASES = 1024
KAISER_BETA = 5.5


def _interpolators() -> NDArray[np.float32]:
    """Row p reads the signal p / PHASES of a sample after tap TAPS / 2 - 1."""
    distance = np.arange(TAPS) - (TAPS // 2 - 1) - np.arange(PHASES)[:, None] / PHASES
    window = np.i0(KAISER_BETA * np.sqrt(1 - (2 * distance / TAPS) ** 2)) / np.i0(KAISER_BETA)
    return np.asarray(np.sinc(distance) * window, np.float32)


_INTERPOLATORS = _interpolators()


def impair(
    burst: Samples,
    snr_db: float,
    rng: np.random.Generator,
    *,
    frequency_offset: float = FREQUENCY_OFFSET,
    clock_offset_ppm: float = CLOCK_OFFSET_PPM,
    max_delay_samples: float = MAX_DELAY_SAMPLES,
) -> Samples:
    """The burst as a receiver samples it, with TAIL_SAMPLES or more after it.

    Delay and carrier phase are drawn at random; the two offsets are applied as given, the
    frequency in cycles per sample. A positive clock offset is a fast transmitter. The SNR is
    BURST_POWER over the noise in the whole sampled band, whatever power `burst` has been faded to.
    """
    blocks = _resample(burst, rng.uniform(0, max_delay_samples), 1 + 1e-6 * clock_offset_ppm)
    block_cycles = rng.random() + frequency_offset * BLOCK_SAMPLES * np.arange(len(blocks))
    blocks *= phasors(2 * np.pi * (block_cycles % 1))[:, None]
    blocks *= phasors(2 * np.pi * frequency_offset * np.arange(BLOCK_SAMPLES))
    samples = blocks.ravel()
    if snr_db != math.inf:
        samples += noise(len(samples), BURST_POWER * 10 ** (-snr_db / 10), rng)
    return samples


def noise(count: int, power: float, rng: np.random.Generator) -> Samples:
    """Complex white Gaussian noise, by Box and Muller's method: twice as fast as `rng.normal`."""
    radii, turns = rng.random((2, count), np.float32)
    samples = phasors(turns * np.float32(2 * np.pi))
    samples *= np.sqrt(np.log(1 - radii) * np.float32(-power))
    return samples


def _resample(burst: Samples, delay_samples: float, step: float) -> Samples:
    """Rows of BLOCK_SAMPLES, in which output sample n is the burst at (n - delay) × step."""
    count = math.ceil((delay_samples + len(burst) / step + TAIL_SAMPLES) / BLOCK_SAMPLES)
    middle = (BLOCK_SAMPLES - 1) / 2
    positions = (BLOCK_SAMPLES * np.arange(count) + middle - delay_samples) * step - middle
    whole, phase = np.divmod(np.rint(positions * PHASES).astype(np.intp), PHASES)

    reach = BLOCK_SAMPLES + TAPS - 1
    lead = TAPS // 2 - 1 - min(whole[0], 0)
    firsts = whole + lead - (TAPS // 2 - 1)
    padded = np.zeros(max(firsts[-1] + reach, lead + len(burst)), np.complex64)
    padded[lead : lead + len(burst)] = burst
    # The taps are real, so I and Q are filtered as one run of floats.
    rows = sliding_window_view(padded, reach)[firsts].view(np.float32)
    strides = (rows.strides[0], padded.itemsize, rows.itemsize)  # block, tap, float
    shifted = as_strided(rows, (count, TAPS, 2 * BLOCK_SAMPLES), strides)
    filtered = np.einsum("btn,bt->bn", shifted, _INTERPOLATORS[phase])
    return np.ascontiguousarray(filtered).view(np.complex64)
