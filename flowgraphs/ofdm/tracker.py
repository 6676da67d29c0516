"""Following a burst's phase and timing with its pilots.

Carrier k of a symbol is turned by a phase common to all carriers, plus k times a slope. The
common phase is mostly a steady spin, left over from the frequency estimate. The slope grows
steadily with the offset between the two sample clocks. Four pilots are too noisy to trust one
symbol at a time, so spin and clock offset are fitted to the whole burst, and what remains of the
common phase is smoothed.

The FFT windows never move: the prefix absorbs the drift, 2.6 samples at most for 40 ppm.
"""

from functools import lru_cache

import numpy as np

from flowgraphs.ofdm.arrays import Carriers, Indices, Samples, phasors
from flowgraphs.ofdm.fftw import Fft
from flowgraphs.ofdm.header import HEADER_SYMBOLS
from flowgraphs.ofdm.preamble import Preamble
from flowgraphs.ofdm.symbols import (
    BINS,
    CHIRP,
    CHIRP_RAD,
    DATA,
    FFT_SIZE,
    MAX_SYMBOLS,
    PILOT_SIGNS,
    PILOTS,
    PREFIX_SAMPLES,
    to_chirped_carriers,
)
from radio_adapters.mcs import SYMBOL_SAMPLES

MAX_SPIN_RAD = 0.3  # per symbol: six deviations of the preamble's estimate at 0 dB
CLOCK_OFFSETS = np.arange(-80, 81, 5) * 1e-6  # close enough for a parabola to fit the peak
GROUP_SYMBOLS = 16  # over which the common phase is taken to hold, while fitting the clock
# It costs under 0.1 dB in noise, and still follows an oscillator.
SMOOTHING = np.hanning(27)[1:-1].astype(np.complex64)

_TIMES = np.arange(MAX_SYMBOLS, dtype=np.float32)
_SPIN_FFT = Fft(MAX_SYMBOLS, batches=(4,))
_SPINS_RAD = 2 * np.pi * np.fft.fftfreq(MAX_SYMBOLS, 1.0)
_LIKELY_SPINS = np.flatnonzero(np.abs(_SPINS_RAD) < MAX_SPIN_RAD)
# What each carrier's phase gains in a symbol, per unit of clock offset.
_DRIFT_RAD = (2 * np.pi * BINS * SYMBOL_SAMPLES / FFT_SIZE).astype(np.float32)
# From a symbol's four terms to the angle that they add to each carrier. Each column comes twice,
# the second a quarter turn ahead, so that their cosines make the phasor that undoes that angle.
_UNDO_RAD = np.array([_DRIFT_RAD, *np.ones((2, len(BINS))), CHIRP_RAD], np.float32).repeat(2, 1)
_UNDO_RAD[-1, 1::2] += np.pi / 2


def payload_points(frame: Samples, preamble: Preamble) -> tuple[Carriers, Preamble]:
    """The payload's data carriers, turned back to where the channel estimate expects them.

    With them comes the preamble as it would be measured at the frame's end.
    """
    offset = preamble.offset_rad_per_sample
    windows = frame.reshape(-1, SYMBOL_SAMPLES)[:, PREFIX_SAMPLES:]
    untwist = phasors(-offset * _TIMES[:FFT_SIZE]) * np.float32(1 / preamble.amplitude)
    carriers = to_chirped_carriers(windows * untwist)

    # Symbols since the header's first, which is about the middle of the channel's soundings.
    times = _TIMES[: len(carriers)]
    # A row for each pilot.
    pilots = np.multiply(carriers[:, PILOTS].T, PILOT_SIGNS[: len(times)].T, order="C")
    pilots *= (preamble.channel.gains * CHIRP)[PILOTS, None].conj()
    spin_rad = offset * SYMBOL_SAMPLES
    spin_rad += _fit_spin(pilots, phasors(-spin_rad * times))
    pilots *= phasors(-spin_rad * times)

    clock_offset = _fit_clock_offset(pilots)
    pilots *= phasors(_DRIFT_RAD[PILOTS, None] * -clock_offset * times)
    common = np.correlate(np.add.reduce(pilots), SMOOTHING, "full")
    common = common[len(SMOOTHING) // 2 :][: len(times)]

    # Drift, spin, what remains of the common phase, and the chirp, all undone in one pass.
    terms = np.ones((4, len(times)), np.float32)
    terms[0] = times * clock_offset
    terms[1] = times * spin_rad
    np.arctan2(common.imag, common.real, out=terms[2])
    angles_rad = terms.T.dot(_UNDO_RAD)
    carriers *= np.cos(angles_rad, out=angles_rad).view(np.complex64)
    gains = preamble.channel.gains * phasors(_DRIFT_RAD * clock_offset * len(times))
    onward = preamble._replace(
        offset_rad_per_sample=spin_rad / SYMBOL_SAMPLES,
        channel=preamble.channel._replace(gains=gains),
    )
    return carriers[HEADER_SYMBOLS:, DATA], onward


def _fit_spin(pilots: Carriers, unspin: Carriers) -> float:
    """The spin that `unspin` leaves."""
    spectra = np.zeros((len(pilots), MAX_SYMBOLS), np.complex64)
    np.multiply(pilots, unspin, out=spectra[:, : len(unspin)])
    _SPIN_FFT.in_place(spectra)
    likely = np.abs(spectra.take(_LIKELY_SPINS, axis=1))
    return float(_SPINS_RAD[_LIKELY_SPINS[np.einsum("ps,ps->s", likely, likely).argmax()]])


@lru_cache(maxsize=64)
def _clock_trials(symbols: int) -> tuple[Indices, Carriers]:
    """Each group's first symbol, and what undoes its drift, by offset, pilot and group."""
    firsts = np.arange(0, symbols, GROUP_SYMBOLS)
    middles = (firsts + np.minimum(firsts + GROUP_SYMBOLS, symbols) - 1) / 2
    return firsts, phasors(np.multiply.outer(-CLOCK_OFFSETS, _DRIFT_RAD[PILOTS, None] * middles))


def _fit_clock_offset(pilots: Carriers) -> float:
    """The offset under which the four pilots agree best."""
    firsts, trials = _clock_trials(pilots.shape[1])
    groups = np.add.reduceat(pilots, firsts, axis=1)
    agreement = np.add.reduce(np.abs(np.einsum("tpg,pg->tg", trials, groups)), axis=1)

    best = 1 + int(agreement[1:-1].argmax())
    before, peak, after = agreement[best - 1 : best + 2].tolist()
    steps = (after - before) / (4 * peak - 2 * (before + after)) if before < peak > after else 0
    return float(CLOCK_OFFSETS[best] + steps * (CLOCK_OFFSETS[1] - CLOCK_OFFSETS[0]))
