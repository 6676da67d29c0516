"""Any SoapySDR device, through gr-soapy, whose sink cannot time a burst."""

import importlib
from collections.abc import Sequence
from contextlib import suppress
from typing import Any

from gnuradio import gr

from flowgraphs.frontends.opening import opening
from flowgraphs.frontends.rf_chain import (
    LO_OFFSET,
    Ranges,
    RfChain,
    configure,
    configure_receiver,
    receiver_args,
)
from flowgraphs.frontends.tuner import Tuner
from flowgraphs.frontends.untimed import UntimedFrontEnd
from radio_adapters.spec import RadioSpec

CHANNEL = 0
LIME_ANTENNA = "LNAW"  # It gives a LimeSDR away, since gr-soapy hides the driver's name.


def open_receiver(spec: RadioSpec) -> RfChain:
    """Open the device without its transmitter, as a capture does."""
    with opening("soapy", "SoapySDRUtil --find"):
        configure_receiver(spec, rx := _receiver(spec))
    return rx


def _block(kind: str, args: str, spec: RadioSpec, tune_args: str = "") -> gr.basic_block:
    make = getattr(importlib.import_module("gnuradio.soapy"), kind)
    return make(args, "fc32", 1, "", spec.device.stream_args, [tune_args], [""])


def _receiver(spec: RadioSpec) -> RfChain:
    """gr-soapy takes an LO offset only as it opens a block, so that may be done twice."""
    args = receiver_args(spec)
    plain = SoapyChain(_block("source", args, spec))
    plain.ask_for_rate(spec.band.sample_rate_hz)
    offset_hz = LO_OFFSET * spec.band.sample_rate_hz
    if not plain.can_offset(offset_hz):
        return plain
    return SoapyChain(_block("source", args, spec, f"OFFSET={offset_hz}"), offset_hz)


class SoapyFrontEnd(UntimedFrontEnd):
    def __init__(self, spec: RadioSpec) -> None:
        with opening("soapy", "SoapySDRUtil --find"):
            tx = SoapyChain(_block("sink", spec.device.args, spec))
            configure(spec, tx, rx := _receiver(spec))
            super().__init__(spec, tx, rx, Tuner(tx, rx, spec.tuning_hz(0)))


class SoapyChain(RfChain):
    command_port = "cmd"

    def __init__(self, block: gr.basic_block, offset_hz: float = 0.0) -> None:
        super().__init__(block)
        self._offset_hz = offset_hz
        # A LimeSDR's receiver borrows the transmitter's synthesiser, and loses it when that moves.
        self.follows_transmitter = LIME_ANTENNA in self.antennas()

    def can_offset(self, offset_hz: float) -> bool:
        """Whether a digital tuner can bring the centre back, and the filter lets it through."""
        if "BB" not in self.block.list_frequencies(CHANNEL):
            return False
        digital = _spans(self.block.get_frequency_range(CHANNEL, "BB"))
        widths = _spans(self.block.get_bandwidth_range(CHANNEL))
        return (
            any(info.key == "OFFSET" for info in self.block.get_frequency_args_info(CHANNEL))
            and any(low <= -offset_hz for low, _ in digital)
            and any(high >= 2 * offset_hz + self.rate_hz() for _, high in widths)
        )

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
        width_hz = rate_hz + 2 * self._offset_hz
        if wide_enough := [max(low, width_hz) for low, high in widths if high >= width_hz]:
            self.block.set_bandwidth(CHANNEL, min(wide_enough))

    def set_antenna(self, name: str) -> None:
        self.block.set_antenna(CHANNEL, name)

    def set_gain(self, gain_db: float) -> None:
        self.block.set_gain(CHANNEL, gain_db)

    def tune(self, freq_hz: float) -> None:
        self.block.set_frequency(CHANNEL, freq_hz)

    def prepare_receiver(self, agc: bool, freq_hz: float) -> None:
        if self.block.has_gain_mode(CHANNEL):
            self.block.set_gain_mode(CHANNEL, agc)
        if self.block.has_dc_offset_mode(CHANNEL):
            self.block.set_dc_offset_mode(CHANNEL, True)


def _spans(ranges: Sequence[Any]) -> Ranges:
    return [(span.minimum(), span.maximum()) for span in ranges]
