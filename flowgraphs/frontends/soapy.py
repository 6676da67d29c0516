"""Any SoapySDR device, through gr-soapy.

Its sink has no timed bursts or commands, and tells nobody of an underrun. So times are reckoned on
the host: a burst begins when the driver takes its first sample, and has underrun if the driver
then takes samples more slowly than the device must send them.

Bursts carry no length tag. In 3.10.5 the sink's count of a burst's remaining samples starts
uninitialised, so that it drops the first burst or hands the driver a negative length.
"""

import importlib
from collections.abc import Sequence
from contextlib import suppress
from typing import Any

import numpy as np

from flowgraphs.frontends.chain import Chain, Ranges, opening
from flowgraphs.frontends.device import DeviceFrontEnd
from flowgraphs.ofdm.arrays import Samples
from radio_adapters.spec import RadioSpec

CHANNEL = 0
LATENCY_S = 5e-3  # an allowance for a sample's way from the driver to the antenna, over USB


class SoapyFrontEnd(DeviceFrontEnd):
    def __init__(self, spec: RadioSpec) -> None:
        args, rx_args = spec.device.args, spec.device.rx_args
        with opening("soapy", "SoapySDRUtil --find"):
            soapy = importlib.import_module("gnuradio.soapy")
            one_plain_stream = "fc32", 1, "", "", [""], [""]
            sink = soapy.sink(args, *one_plain_stream)
            source = soapy.source(args if rx_args is None else rx_args, *one_plain_stream)
            super().__init__(spec, SoapyChain(sink), SoapyChain(source))
            if source.has_dc_offset_mode(CHANNEL):
                source.set_dc_offset_mode(CHANNEL, True)

    def _send(self, samples: Samples, hop_hz: float | None) -> None:
        guard = 0
        if hop_hz is not None:
            self._tx.tune(hop_hz)
            guard = round(self.spec.device.settling * self._rate_hz)
        # Some drivers send only full buffers. A running sink's item limit is that buffer's size.
        length, buffer = guard + len(samples), self._tx.block.max_noutput_items()
        samples = np.pad(samples, (guard, -length % buffer))

        start_s, checked_s = None, self.now_s()
        for taken in self._hand_over(samples, []):
            if taken and start_s is None:
                start_s = max(self.now_s() + LATENCY_S, self._quiet_at_s)
                # The earliest end, lest a true NACK from a quick device be taken for a fault.
                end_s = start_s - LATENCY_S + length / self._rate_hz
                self._leaves(end_s, start_s + len(samples) / self._rate_hz)
            # By a time from before the count was read, so that our own delay is not blamed.
            if start_s and taken < min(length, (checked_s - start_s) * self._rate_hz):
                self._port.fault("the transmitter ran out of samples")
            checked_s = self.now_s()
        self._quiet_at_s = max(self._quiet_at_s, self.now_s() + LATENCY_S)


class SoapyChain(Chain):
    def clock_sources(self) -> Sequence[str]:
        return list(self.block.list_clock_sources())

    def antennas(self) -> Sequence[str]:
        return list(self.block.list_antennas(CHANNEL))

    def rates_hz(self) -> Ranges:
        return _spans(self.block.get_sample_rate_range(CHANNEL))

    def frequencies_hz(self) -> Ranges:
        return _spans(self.block.get_frequency_range(CHANNEL))

    def gains_db(self) -> Ranges:
        return _spans([self.block.get_gain_range(CHANNEL)])

    def rate_hz(self) -> float:
        return float(self.block.get_sample_rate(CHANNEL))

    def ask_for_rate(self, rate_hz: float) -> None:
        """Also opens the analogue filter to the sampled band, which not every driver does."""
        with suppress(ValueError):  # out of range
            self.block.set_sample_rate(CHANNEL, rate_hz)
        widths = _spans(self.block.get_bandwidth_range(CHANNEL))
        if wide_enough := [max(low, rate_hz) for low, high in widths if high >= rate_hz]:
            self.block.set_bandwidth(CHANNEL, min(wide_enough))

    def set_antenna(self, name: str) -> None:
        self.block.set_antenna(CHANNEL, name)

    def set_gain(self, gain_db: float) -> None:
        if self.block.has_gain_mode(CHANNEL):
            self.block.set_gain_mode(CHANNEL, False)
        self.block.set_gain(CHANNEL, gain_db)

    def tune(self, freq_hz: float) -> None:
        self.block.set_frequency(CHANNEL, freq_hz)


def _spans(ranges: Sequence[Any]) -> Ranges:
    return [(span.minimum(), span.maximum()) for span in ranges]
