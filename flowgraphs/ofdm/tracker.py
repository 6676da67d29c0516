"""Following a burst's phase and timing with its pilots.

Carrier k of a symbol is turned by a phase common to all carriers, plus k times a slope. The
common phase is mostly a steady spin, left over from the frequency estimate. The slope grows
steadily with the offset between the two sample clocks. Four pilots are too noisy to trust one
symbol at a time, so spin and clock offset are fitted to the whole burst, and what remains of the
common phase is smoothed.

The FFT windows never move: the prefix absorbs the drift, 2.6 samples at most for 40 ppm.
"""

import numpy as np

from flowgraphs.ofdm.arrays import Carriers, Samples, phasors
from flowgraphs.ofdm.header import HEADER_SYMBOLS
from flowgraphs.ofdm.preamble import Preamble
from flowgraphs.ofdm.symbols import (
    BINS,
    DATA,
    FFT_SIZE,
    PILOTS,
    PREFIX_SAMPLES,
    TRAINING_SAMPLES,
    pilot_signs,
    to_carriers,
)
from radio_adapters.mcs import SYMBOL_SAMPLES

SPIN_BINS = 1024  # more than the longest burst has symbols
MAX_SPIN_RAD = 0.3  # per symbol: six deviations of the preamble's estimate at 0 dB
CLOCK_OFFSETS = np.arange(-80, 81, 5) * 1e-6  # close enough for a parabola to fit the peak
GROUP_SYMBOLS = 16  # over which the common phase is taken to hold, while fitting the clock
SMOOTHING = np.hanning(27)[1:-1]  # costs under 0.1 dB in noise, and still follows an oscillator

_SPINS_RAD = 2 * np.pi * np.fft.fftfreq(SPIN_BINS, 1.0)
_LIKELY_SPINS = np.flatnonzero(np.abs(_SPINS_RAD) < MAX_SPIN_RAD)
# What each carrier's phase gains in a symbol, per unit of clock offset.
_DRIFT_RAD = (2 * np.pi * BINS * SYMBOL_SAMPLES / FFT_SIZE).astype(np.float32)


def payload_points(burst: Samples, preamble: Preamble) -> Carriers:
    """The payload's data carriers, turned back to where the channel estimate expects them."""
    offset = preamble.offset_rad_per_sample
    windows = burst[TRAINING_SAMPLES:].reshape(-1, SYMBOL_SAMPLES)[:, PREFIX_SAMPLES:]
    untwist = phasors(-offset * np.arange(FFT_SIZE)) * np.float32(1 / preamble.amplitude)
    carriers = to_carriers(windows * untwist)

    # Symbols since the header's first, which is about the middle of the channel's soundings.
    times = np.arange(len(carriers), dtype=np.float32)
    pilots = carriers[:, PILOTS] * preamble.channel.gains[PILOTS].conj() * pilot_signs(len(times))
    spin_rad = offset * SYMBOL_SAMPLES
    spin_rad += _fit_spin(pilots * phasors(-spin_rad * times)[:, None])
    unspin = phasors(-spin_rad * times)
    pilots *= unspin[:, None]

    drift_rad = _DRIFT_RAD * np.float32(_fit_clock_offset(pilots))
    undrift = phasors(times[:, None] * -drift_rad)
    common = np.convolve(np.einsum("ij,ij->i", pilots, undrift[:, PILOTS]), SMOOTHING)
    wander_rad = np.angle(common[len(SMOOTHING) // 2 :][: len(times)])
    carriers *= undrift
    carriers *= (unspin * phasors(-wander_rad))[:, None]
    return carriers[HEADER_SYMBOLS:, DATA]


def _fit_spin(pilots: Carriers) -> float:
    spectra = np.fft.fft(pilots.T, SPIN_BINS).take(_LIKELY_SPINS, axis=1)
    return float(_SPINS_RAD[_LIKELY_SPINS[(np.abs(spectra) ** 2).sum(axis=0).argmax()]])


def _fit_clock_offset(pilots: Carriers) -> float:
    """The offset under which the four pilots agree best."""
    firsts = np.arange(0, len(pilots), GROUP_SYMBOLS)
    groups = np.add.reduceat(pilots, firsts)
    middles = (firsts + np.minimum(firsts + GROUP_SYMBOLS, len(pilots)) - 1) / 2
    trials = phasors(np.multiply.outer(-CLOCK_OFFSETS, middles[:, None] * _DRIFT_RAD[PILOTS]))
    agreement = np.abs(np.einsum("tgp,gp->tg", trials, groups)).sum(axis=1)

    best = 1 + int(agreement[1:-1].argmax())
    before, peak, after = agreement[best - 1 : best + 2].tolist()
    steps = (after - before) / (4 * peak - 2 * (before + after)) if before < peak > after else 0
    return float(CLOCK_OFFSETS[best] + steps * (CLOCK_OFFSETS[1] - CLOCK_OFFSETS[0]))
