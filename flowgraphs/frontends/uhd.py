"""USRPs, through gr-uhd. Every burst and every hop has a time on the device's own clock."""

import importlib
import os
from collections.abc import Callable, Sequence
from typing import Any

import pmt
from gnuradio import gr

from flowgraphs.blocks.support import Pmt, fatal
from flowgraphs.frontends.base import Port
from flowgraphs.frontends.chain import Chain, Ranges, opening
from flowgraphs.frontends.device import DeviceFrontEnd
from flowgraphs.ofdm.arrays import Samples
from radio_adapters.spec import RadioSpec

LENGTH_TAG = "packet_len"
LEAD_S = 0.01  # for a burst to reach the device: two of the interpreter's 5 ms thread switches

FAULTS = {
    "underflow": "the transmitter ran out of samples",
    "underflow_in_packet": "the transmitter ran out of samples",
    "time_error": "the burst reached the device late",
    "seq_error": "samples were lost on the way to the device",
    "seq_error_in_burst": "samples were lost on the way to the device",
}


class UhdFrontEnd(DeviceFrontEnd):
    def __init__(self, spec: RadioSpec) -> None:
        # UHD logs from a thread of its own, which may print after the device has failed to open.
        os.environ.setdefault("UHD_LOG_CONSOLE_LEVEL", "fatal")
        os.environ.setdefault("UHD_LOG_FASTPATH_DISABLE", "1")
        args, rx_args = spec.device.args, spec.device.rx_args
        with opening("uhd", "uhd_find_devices"):
            uhd = importlib.import_module("gnuradio.uhd")
            stream = uhd.stream_args(cpu_format="fc32", channels=[0])
            sink = uhd.usrp_sink(args, stream, LENGTH_TAG)
            source = uhd.usrp_source(args if rx_args is None else rx_args, stream)
            super().__init__(spec, UhdChain(sink), UhdChain(source))
            source.set_auto_dc_offset(True)
        self._device_free_s = 0.0  # the end of the last burst, on the device's clock

    def attach(
        self, graph: gr.top_block, transmitter: gr.basic_block, port: Port
    ) -> list[gr.basic_block]:
        self._reports = FaultReports(port.fault)
        graph.msg_connect(self._tx.block, "async_msgs", self._reports, "reports")
        return super().attach(graph, transmitter, port)

    def _send(self, samples: Samples, hop_hz: float | None) -> None:
        device_now_s = self._tx.block.get_time_now().get_real_secs()
        device_ahead_s = device_now_s - self.now_s()
        start_s = max(device_now_s + LEAD_S, self._device_free_s)
        tags = []
        if hop_hz is not None:
            # With a direction, gr-uhd tunes even if it believes that it is there already.
            hop = _command(
                time=pmt.cons(*_seconds(start_s)),
                freq=pmt.from_double(hop_hz),
                direction=pmt.intern("TX"),
            )
            # The time would otherwise apply to every later command, the receiver's included.
            tags += [("tx_command", hop), ("tx_command", _command(time=pmt.PMT_NIL))]
            start_s += self.spec.device.settling
        tags.append(("tx_time", pmt.make_tuple(*_seconds(start_s))))
        tags.append((LENGTH_TAG, pmt.from_long(len(samples))))
        self._device_free_s = start_s + len(samples) / self._rate_hz
        end_s = self._device_free_s - device_ahead_s
        for taken in self._hand_over(samples, tags):
            if taken:
                self._leaves(end_s, end_s)


class FaultReports(gr.basic_block):
    """In: the `async_msgs` of a USRP sink."""

    def __init__(self, fault: Callable[[str], None]) -> None:
        super().__init__("linkpilot_fault_reports", in_sig=None, out_sig=None)
        self.message_port_register_in(pmt.intern("reports"))
        self.set_msg_handler(pmt.intern("reports"), self.on_report)
        self._fault = fault

    @fatal
    def on_report(self, report: Pmt) -> None:
        events = pmt.dict_ref(pmt.cdr(report), pmt.intern("event_code"), pmt.PMT_NIL)
        for event, reason in FAULTS.items():
            if pmt.list_has(events, pmt.intern(event)):
                self._fault(reason)


class UhdChain(Chain):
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
        self.block.set_center_freq(freq_hz)


def _span(meta_range: Any) -> Ranges:
    return [(meta_range.start(), meta_range.stop())]


def _seconds(time_s: float) -> tuple[Pmt, Pmt]:
    whole, fraction = divmod(time_s, 1)
    return pmt.from_uint64(int(whole)), pmt.from_double(fraction)


def _command(**fields: Pmt) -> Pmt:
    command = pmt.make_dict()
    for key, value in fields.items():
        command = pmt.dict_add(command, pmt.intern(key), value)
    return command
