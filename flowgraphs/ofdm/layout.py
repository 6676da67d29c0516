"""Every table that follows from a waveform: its carriers, its training fields and its header.

A row of carriers runs from the lowest frequency to the highest, pilots included. On the air each
carrier is turned by its own fixed phase, a chirp, so that even a row of equal values has low peaks.
"""

from dataclasses import dataclass
from functools import cache

import numpy as np
from numpy.typing import NDArray

from flowgraphs.ofdm.arrays import Carriers, Doubles, Indices, Reals, Samples, phasors
from flowgraphs.ofdm.kernels.binding import Tables
from flowgraphs.ofdm.multipath import prefix_basis, wiener_filters
from flowgraphs.ofdm.scrambler import SEQUENCE
from radio_adapters.waveform import Waveform, parse_waveform

MAX_SYMBOLS = 1024  # more than the longest frame has
STF_SPACING = 4  # The STF uses every fourth carrier, so it repeats four times in an FFT window.
HEADER_BYTES, HEADER_CODED_BITS = 6, 108
# The delays that are tried for the strongest path, in sixteenths of the prefix from its middle.
PLACES = range(-10, 11)


@dataclass(frozen=True, eq=False)
class Layout(Tables):
    """`struct layout` in kernels/modem.h has the same numbers and arrays, in the same order."""

    waveform: Waveform
    width: int  # carriers in a row
    fft_size: int
    prefix_samples: int
    symbol_samples: int
    field_samples: int  # of the STF, and of the LTF
    header_symbols: int
    bins: Indices  # of each carrier
    freqs: Doubles  # the same, in cycles per sample
    chirp: Carriers
    # Windows begin half a prefix early. This undoes that too, so a channel's delays centre on zero.
    unchirp: Carriers
    pilots: Indices  # their columns
    pilot_signs: Reals  # what all pilots carry in each symbol, from a frame's first
    windows: Indices  # where each symbol's FFT window starts, from a frame's first sample
    header_sources: Indices  # the header's interleaver
    training: Samples  # the STF and then the LTF
    stf_patterns: Carriers  # the STF's carriers under each whole shift that a CFO may give them
    place_shifts: Carriers  # what moves a channel's strongest path to each of PLACES
    prefix_basis: Reals
    wiener_filters: Reals

    @property
    def data(self) -> Indices:
        """The columns that are not pilots."""
        return np.delete(np.arange(self.width, dtype=np.int32), self.pilots)


@cache
def layout_of(name: str) -> Layout:
    waveform = parse_waveform(name)
    size, prefix = waveform.fft_size, waveform.prefix_samples
    edge = waveform.data_carriers // 2 + len(waveform.pilot_bins)
    bins = np.array([k for k in range(-edge, edge + 1) if k], np.int32)
    freqs, is_pilot = bins / size, np.isin(np.abs(bins), waveform.pilot_bins)
    chirp = phasors(np.pi * (bins**2 / len(bins) % 2))

    # The STF has the LTF's power. Its chirp runs backwards, to be unlike the LTF's.
    stf, ltf = np.zeros((2, size), np.complex64)
    used = bins % STF_SPACING == 0
    stf[bins], ltf[bins] = used * chirp.conj() / used.mean() ** 0.5, chirp
    most_shifts = round(waveform.max_cfo * size / STF_SPACING)
    shifts = STF_SPACING * np.arange(-most_shifts, most_shifts + 1)
    place_delays = (np.array(PLACES) / 16 - 0.5) * prefix

    return Layout(
        waveform,
        width=len(bins),
        fft_size=size,
        prefix_samples=prefix,
        symbol_samples=waveform.symbol_samples,
        field_samples=waveform.training_samples // 2,
        header_symbols=waveform.header_symbols,
        bins=bins,
        freqs=freqs,
        chirp=chirp,
        unchirp=chirp.conj() * phasors(np.pi * freqs * prefix),
        pilots=np.flatnonzero(is_pilot).astype(np.int32),
        pilot_signs=np.resize(1 - 2.0 * SEQUENCE, MAX_SYMBOLS).astype(np.float32),
        windows=prefix + waveform.symbol_samples * np.arange(MAX_SYMBOLS, dtype=np.int32),
        header_sources=_header_sources(np.tile(~is_pilot, waveform.header_symbols)),
        training=np.concatenate([_training_field(stf, prefix), _training_field(ltf, prefix)]),
        stf_patterns=(stf * ltf.conj())[(bins - shifts[:, None]) % size],
        place_shifts=phasors(-2 * np.pi * np.outer(place_delays, freqs)),
        prefix_basis=prefix_basis(freqs, prefix),
        wiener_filters=wiener_filters(freqs, prefix),
    )


def _training_field(spectrum: Carriers, prefix: int) -> Samples:
    """Two FFT windows behind a prefix of twice the usual length."""
    period = (len(spectrum) * np.fft.ifft(spectrum)).astype(np.complex64)
    return np.concatenate([period[-2 * prefix :], period, period])


def _header_sources(is_data: NDArray[np.bool_]) -> Indices:
    """The coded bit on each carrier's I. A stride of 7 puts neighbours, and repeats, far apart."""
    sources = np.full((len(is_data), 2), -1, np.int32)
    sources[is_data, 0] = 7 * np.arange(is_data.sum()) % HEADER_CODED_BITS
    return sources.ravel()
