"""USRPs, through gr-uhd. Every burst has a time on the device's own clock."""

import importlib
from collections.abc import Iterator, Sequence
from contextlib import contextmanager, suppress
from typing import Any

from gnuradio import gr

from flowgraphs.frontends.base import ModulatedTurn
from flowgraphs.frontends.device import SHORTEST_PIECE_S
from flowgraphs.frontends.opening import opening
from flowgraphs.frontends.rf_chain import (
    LO_OFFSET,
    Ranges,
    RfChain,
    configure,
    configure_receiver,
    receiver_args,
)
from flowgraphs.frontends.timed import LENGTH_TAG, TimedFrontEnd
from flowgraphs.frontends.tuner import Tuner
from radio_adapters.spec import RadioSpec

COMPARE_CLOCKS_S = 1.0  # Two devices' clocks drift apart by a few microseconds in this time.
RECEIVE_TIMEOUT_S = 0.1  # as gr-uhd has it


def open_receiver(spec: RadioSpec) -> RfChain:
    """Open the device without its transmitter, as a capture does."""
    with _opening(spec) as (uhd, stream):
        configure_receiver(spec, rx := _receiver(spec, uhd, stream))
    return rx


@contextmanager
def _opening(spec: RadioSpec) -> Iterator[tuple[Any, Any]]:
    with opening("uhd", "uhd_find_devices"):
        uhd = importlib.import_module("gnuradio.uhd")
        yield uhd, uhd.stream_args(cpu_format="fc32", args=spec.device.stream_args, channels=[0])


def _receiver(spec: RadioSpec, uhd: Any, stream: Any) -> RfChain:
    return UhdChain(uhd.usrp_source(receiver_args(spec), stream), uhd)


class UhdFrontEnd(TimedFrontEnd):
    def __init__(self, spec: RadioSpec) -> None:
        args = spec.device.args
        with _opening(spec) as (uhd, stream):
            tx = UhdChain(uhd.usrp_sink(args, stream, str(LENGTH_TAG)), uhd)
            configure(spec, tx, rx := _receiver(spec, uhd, stream))
            super().__init__(spec, tx, rx, Tuner(tx, rx, spec.tuning_hz(0)))
        self.is_timed = receiver_args(spec) == args  # Two devices keep different times.
        self._compare_at = 0

    def connect(self, graph: gr.top_block, sink: gr.basic_block) -> None:
        super().connect(graph, sink)
        # By default the source wakes the sink for each packet: 5,000 times a second at 10 MS/s.
        self._rx.block.set_recv_timeout(RECEIVE_TIMEOUT_S, one_packet=False)
        self._rx.block.set_max_noutput_items(int(SHORTEST_PIECE_S * self._clock.rate_hz))
        graph.msg_connect(self._tx.block, "async_msgs", self.reports, "reports")

    def _send(self, modulated: ModulatedTurn) -> None:
        if not self.is_timed and modulated.start >= self._compare_at:
            self._compare_clocks()
            self._compare_at = modulated.start + self._samples(COMPARE_CLOCKS_S)
        super()._send(modulated)

    def _compare_clocks(self) -> None:
        before, tx, after = (
            chain.block.get_time_now().get_real_secs() for chain in (self._rx, self._tx, self._rx)
        )
        self._tx_ahead_s = tx - (before + after) / 2


class UhdChain(RfChain):
    command_port = "command"

    def __init__(self, block: gr.basic_block, uhd: Any) -> None:
        super().__init__(block)
        self._request = uhd.tune_request
        self._offset_hz = 0.0

    def clock_sources(self) -> Sequence[str]:
        return list(self.block.get_clock_sources(0))

    def antennas(self) -> Sequence[str]:
        return list(self.block.get_antennas())

    def rates_hz(self) -> Ranges:
        return _span(self.block.get_samp_rates())

    def frequencies_hz(self) -> Ranges:
        return _span(self.block.get_freq_range())

    def gains_db(self) -> Ranges:
        return _span(self.block.get_gain_range())

    def rate_hz(self) -> float:
        return float(self.block.get_samp_rate())

    def ask_for_rate(self, rate_hz: float) -> None:
        self.block.set_samp_rate(rate_hz)

    def set_antenna(self, name: str) -> None:
        self.block.set_antenna(name)

    def set_gain(self, gain_db: float) -> None:
        self.block.set_gain(gain_db)

    def tune(self, freq_hz: float) -> None:
        offset_hz = self._offset_hz
        self.block.set_center_freq(self._request(freq_hz, offset_hz) if offset_hz else freq_hz)

    def prepare_receiver(self, agc: bool, freq_hz: float) -> None:
        with suppress(RuntimeError):  # Most USRPs have no AGC, and say so.
            self.block.set_rx_agc(agc)
        self.block.set_auto_dc_offset(True)
        offset_hz = LO_OFFSET * self.rate_hz()
        if self.block.get_bandwidth() >= 2 * offset_hz + self.rate_hz():
            result = self.block.set_center_freq(self._request(freq_hz, offset_hz))
            left_hz = abs(result.actual_rf_freq - freq_hz) - abs(result.actual_dsp_freq)
            if abs(result.actual_dsp_freq) > offset_hz / 2 and abs(left_hz) < 1:
                self._offset_hz = offset_hz  # Its digital tuner has brought the centre back.

    def tune_command(self, freq_hz: float) -> dict[str, float]:
        return {"freq": freq_hz} | ({"lo_offset": self._offset_hz} if self._offset_hz else {})


def _span(meta_range: Any) -> Ranges:
    return [(meta_range.start(), meta_range.stop())]
