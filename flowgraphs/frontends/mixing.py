"""Between the modem's rate and the device's, and between a channel and its place in the band."""

import numpy as np
from gnuradio import fft, gr
from gnuradio import filter as filters

from flowgraphs.blocks.support import BUFFER_SAMPLES
from flowgraphs.ofdm.arrays import Samples, phasors
from flowgraphs.ofdm.transmitter import PEAK_MAGNITUDE
from radio_adapters.plan import Plan
from radio_adapters.spec import Band

# In bandwidths. The carriers end at 0.41, and those of an image or a neighbour begin at 0.59.
CUTOFF, TRANSITION = 0.5, 0.12
KAISER_BETA = 5.7  # 60 dB down


class Mixer:
    def __init__(self, plan: Plan, band: Band) -> None:
        self._rate_hz = band.sample_rate_hz
        self._factor = round(band.sample_rate_hz / plan.bandwidth_hz)
        self._offsets_hz = [
            0.0 if band.centre_hz is None else channel.freq_hz - band.centre_hz
            for channel in plan.channels
        ]
        self._taps = filters.firdes.low_pass(
            1, self._factor, CUTOFF, TRANSITION, fft.window.WIN_KAISER, KAISER_BETA
        )

    def up(self, burst: Samples, channel: int) -> Samples:
        """The burst at the device's rate, on its channel, and within full scale."""
        if self._factor == 1:
            return burst
        samples = self._interpolate(burst)
        cycles = np.arange(len(samples)) * (self._offsets_hz[channel] / self._rate_hz)
        samples *= phasors(2 * np.pi * (cycles - np.floor(cycles)))
        # Peaks grow between the modem's samples, and a converter would wrap or clip them.
        samples *= PEAK_MAGNITUDE / np.maximum(np.abs(samples), PEAK_MAGNITUDE)
        return samples

    def down(self, graph: gr.top_block, source: gr.basic_block) -> list[gr.basic_block]:
        """A stream at the modem's rate for each channel that the device hears at once."""
        source.set_min_output_buffer(BUFFER_SAMPLES)
        if self._factor == 1:
            return [source]
        streams = [
            filters.freq_xlating_fir_filter_ccf(self._factor, self._taps, offset_hz, self._rate_hz)
            for offset_hz in dict.fromkeys(self._offsets_hz)
        ]
        for stream in streams:
            stream.set_min_output_buffer(BUFFER_SAMPLES)
            graph.connect(source, stream)
        return streams

    def _interpolate(self, burst: Samples) -> Samples:
        """Each phase of the output has its own share of the taps. I and Q go apart, for speed."""
        taps = np.array(self._taps, np.float32) * self._factor
        phases = np.pad(taps, (0, -len(taps) % self._factor)).reshape(-1, self._factor).T
        samples = np.empty((len(burst) + phases.shape[1] - 1, self._factor), np.complex64)
        for column, phase in zip(samples.T, phases, strict=True):
            column.real = np.convolve(burst.real, phase)
            column.imag = np.convolve(burst.imag, phase)
        return samples.ravel()
