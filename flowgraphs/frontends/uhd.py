"""USRPs, through gr-uhd. Every burst has a time on the device's own clock."""

import importlib
import re
import time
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
from flowgraphs.frontends.uhd_control import UhdControl
from radio_adapters.spec import RadioSpec

COMPARE_CLOCKS_S = 1.0  # Two devices' clocks drift apart by a few microseconds in this time.
RECEIVE_TIMEOUT_S = 0.1  # as gr-uhd has it
IN_FLIGHT_S = 0.05  # within which a stopped receiver's last samples reach the host
RECEIVE_FRAMES = 256  # of 2,040 samples. A B2xx's own 16 last for only 3 ms at 10 MS/s.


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
    args = with_receive_frames(receiver_args(spec))
    return UhdChain("rx", uhd.usrp_source(args, stream), UhdControl(args), uhd)


def with_receive_frames(args: str) -> str:
    """For any device that may be a B2xx. Its model is known only when it is too late to ask."""
    if re.search(r"\b(num_recv_frames|(mgmt_)?addr\d*|resource)\s*=|\btype\s*=(?!\s*b200)", args):
        return args
    return ",".join(filter(None, [args, f"num_recv_frames={RECEIVE_FRAMES}"]))


class UhdFrontEnd(TimedFrontEnd):
    def __init__(self, spec: RadioSpec) -> None:
        args = with_receive_frames(spec.device.args)  # It counts only at a device's first opening.
        with _opening(spec) as (uhd, stream):
            sink = uhd.usrp_sink(args, stream, str(LENGTH_TAG))
            tx = UhdChain("tx", sink, UhdControl(args), uhd)
            configure(spec, tx, rx := _receiver(spec, uhd, stream))
        super().__init__(spec, tx, rx, Tuner(tx, rx, spec.tuning_hz(0), self._on_failed_setting))
        self._chains = tx, rx
        self.is_timed = receiver_args(spec) == spec.device.args  # Two keep different times.
        self._compare_at = 0

    def connect(self, graph: gr.top_block, sink: gr.basic_block) -> None:
        super().connect(graph, sink)
        # By default the source wakes the sink for each packet: 5,000 times a second at 10 MS/s.
        self._rx.block.set_recv_timeout(RECEIVE_TIMEOUT_S, one_packet=False)
        self._rx.block.set_max_noutput_items(int(SHORTEST_PIECE_S * self._clock.rate_hz))
        graph.msg_connect(self._tx.block, "async_msgs", self.reports, "reports")

    def release(self) -> None:
        for chain in self._chains:
            chain.close()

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
    def __init__(self, side: str, block: gr.basic_block, control: UhdControl, uhd: Any) -> None:
        super().__init__(block)
        self._side, self._control, self._request = side, control, uhd.tune_request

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

    def filters_hz(self) -> Ranges:
        with suppress(RuntimeError):  # A daughterboard that has no filter may list no width.
            return _span(self.block.get_bandwidth_range())
        return []

    def frequency_hz(self) -> float:
        return float(self.block.get_center_freq())

    def rate_hz(self) -> float:
        return float(self.block.get_samp_rate())

    def ask_for_rate(self, rate_hz: float) -> None:
        self.block.set_samp_rate(rate_hz)

    def set_clock_source(self, name: str) -> None:
        self.block.set_clock_source(name)

    def set_filter(self, width_hz: float) -> None:
        if any(low < high for low, high in self.filters_hz()):  # Most are fixed.
            self.block.set_bandwidth(width_hz)

    def set_antenna(self, name: str) -> None:
        self.block.set_antenna(name)

    def set_gain(self, gain_db: float) -> None:
        self._control.set_gain(self._side, gain_db)

    def tune(self, freq_hz: float) -> None:
        self._control.tune(self._side, freq_hz, self.lo_offset_hz)

    def set_agc(self, is_on: bool) -> bool:
        """An older USRP that has none does not raise, and UHD's own warning reaches the log."""
        with suppress(RuntimeError):
            self.block.set_rx_agc(is_on)
            return True
        return False

    def avoid_dc(self, freq_hz: float) -> None:
        with suppress(RuntimeError):  # An N310 or X410 has no such setting, and says so.
            self.block.set_auto_dc_offset(True)
        offset_hz = LO_OFFSET * self.rate_hz()
        if self.block.get_bandwidth() >= 2 * offset_hz + self.rate_hz():
            result = self.block.set_center_freq(self._request(freq_hz, offset_hz))
            left_hz = abs(result.actual_rf_freq - freq_hz) - abs(result.actual_dsp_freq)
            if abs(result.actual_dsp_freq) > offset_hz / 2 and abs(left_hz) < 1:
                self.lo_offset_hz = offset_hz  # Its digital tuner has brought the centre back.

    def open_stream(self) -> None:
        """A trial: the scheduler starts the block again."""
        self.block.start()
        self.block.stop()
        if self._side == "rx":
            # gr-uhd would take the stream's time from a stale sample, so those on the bus must go.
            time.sleep(IN_FLIGHT_S)
            self.block.stop()

    def close(self) -> None:
        self._control.close()


def _span(meta_range: Any) -> Ranges:
    return [(meta_range.start(), meta_range.stop())]
