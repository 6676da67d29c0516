"""USRPs, through gr-uhd. Every burst has a time on the device's own clock."""

import importlib
import os
from collections.abc import Sequence
from typing import Any

import pmt
from gnuradio import gr

from flowgraphs.blocks.usrp_reports import UsrpReports
from flowgraphs.frontends.base import Emission, Host
from flowgraphs.frontends.chain import Chain, Ranges
from flowgraphs.frontends.device import DeviceFrontEnd
from flowgraphs.frontends.lead import LEAST_LEAD_S, Lead
from flowgraphs.frontends.opening import opening
from radio_adapters.spec import RadioSpec
from radio_adapters.turns import USUAL_LEAD_S

LENGTH_TAG, TIME_TAG = "packet_len", "tx_time"
REPORT_DELAY_S = 0.11  # After 100 ms of quiet, gr-uhd's thread for reports sleeps for as long.
COMPARE_CLOCKS_S = 1.0  # Two devices' clocks drift apart by a few microseconds in this time.
MAX_BACKLOG = 8  # bursts; a sink that leaves so many waiting has stopped


class UhdFrontEnd(DeviceFrontEnd):
    command_port = "command"

    def __init__(self, spec: RadioSpec) -> None:
        # UHD logs from a thread of its own, which may print after the device has failed to open.
        os.environ.setdefault("UHD_LOG_CONSOLE_LEVEL", "fatal")
        os.environ.setdefault("UHD_LOG_FASTPATH_DISABLE", "1")
        args, rx_args = spec.device.args, spec.device.rx_args
        lead = Lead(spec.plan.bandwidth_hz, LEAST_LEAD_S, first_s=USUAL_LEAD_S)
        with opening("uhd", "uhd_find_devices"):
            uhd = importlib.import_module("gnuradio.uhd")
            stream = uhd.stream_args(cpu_format="fc32", channels=[0])
            sink = uhd.usrp_sink(args, stream, LENGTH_TAG)
            source = uhd.usrp_source(args if rx_args is None else rx_args, stream)
            super().__init__(spec, lead, UhdChain(sink), UhdChain(source))
            source.set_auto_dc_offset(True)
        self._reports = UsrpReports(self._on_report)
        self.is_timed = rx_args in (None, args)  # Otherwise the two sides keep different times.
        self._tx_ahead_s = 0.0
        self._compare_at = self._reported = 0

    def connect(self, graph: gr.top_block, sink: gr.basic_block, host: Host) -> None:
        super().connect(graph, sink, host)
        graph.msg_connect(self._tx.block, "async_msgs", self._reports, "reports")

    def transmit(self, emission: Emission) -> None:
        if not self._clock.has_started or self._bursts.backlog >= MAX_BACKLOG:
            self.faults.add(emission.start, emission.end, "the device is not streaming")
            return
        if not self.is_timed and emission.start >= self._compare_at:
            self._compare_clocks()
            self._compare_at = emission.start + self._samples(COMPARE_CLOCKS_S)
        now, delay = self.now(), self._samples(REPORT_DELAY_S)
        is_quiet = not self._reported or now - self._reported > delay * 3 // 4
        if is_quiet and not self.faults.known_from:  # Set once, if a driver never reports.
            self.faults.known_from = now + delay
        first = emission.start * self.spec.factor
        whole, fraction = self._clock.device_time(first, self._tx_ahead_s)
        tags = {
            TIME_TAG: pmt.make_tuple(pmt.from_uint64(max(whole, 0)), pmt.from_double(fraction)),
            LENGTH_TAG: pmt.from_long(len(emission.samples)),
        }
        self._bursts.push(emission.samples, [(0, pmt.intern(k), v) for k, v in tags.items()])
        self.lead.handed_over(emission.start, now)

    def _compare_clocks(self) -> None:
        before, tx, after = (
            chain.block.get_time_now().get_real_secs() for chain in (self._rx, self._tx, self._rx)
        )
        self._tx_ahead_s = tx - (before + after) / 2

    def _on_report(self, reason: str | None, time: tuple[int, float] | None) -> None:
        now = self._reported = self.now()
        if reason and time:
            end = self._clock.sample_at(time) // self.spec.factor - self._samples(self._tx_ahead_s)
            self.faults.add(end - self.lead.at(now), end, reason)
        elif reason:
            self.faults.add(now - self._samples(REPORT_DELAY_S), now, reason)
        if reason:
            self.was_late(now)
        self.faults.known_from = 0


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
