"""Any SoapySDR device, through gr-soapy.

Its sink cannot time a burst, and tells nobody of an underrun. So the transmitter is never left to
run dry: it is fed silence, one lead ahead of the receiver, and a turn is a place in that stream.
The two streams then keep a fixed distance, which the station measures by hearing its own frames.
One that cannot hear itself cannot drown its receiver either, and gets by on an estimate.

This also pushes each burst through a driver that sends only whole buffers.
"""

import importlib
from collections import deque
from collections.abc import Sequence
from contextlib import suppress
from typing import Any, NamedTuple

import numpy as np

from flowgraphs.frontends.base import Emission
from flowgraphs.frontends.chain import Chain, Ranges
from flowgraphs.frontends.device import DeviceFrontEnd
from flowgraphs.frontends.lead import Lead
from flowgraphs.frontends.opening import opening
from flowgraphs.mac.interface import Heard
from flowgraphs.ofdm.arrays import Samples
from radio_adapters.spec import RadioSpec
from radio_adapters.turns import FLIGHT_S, USUAL_LEAD_S

CHANNEL = 0
LATENCY_S = 4e-3  # a first estimate of the way from the antenna to the host and back, over USB
MAX_BACKLOG = 256  # pieces; a sink that leaves so many waiting has stopped
AWAITED_ECHOES = 8


class _Echo(NamedTuple):
    """A turn's first frame, and that turn's place in the transmitter's stream."""

    data: bytes
    start: int
    end: int


class SoapyFrontEnd(DeviceFrontEnd):
    command_port = "cmd"
    is_timed = False

    def __init__(self, spec: RadioSpec) -> None:
        args, rx_args = spec.device.args, spec.device.rx_args
        # A tune holds up the sink, and the device must have enough silence to outlast it.
        lead = Lead(spec.plan.bandwidth_hz, USUAL_LEAD_S + spec.band.retunes * spec.plan.retune_s)
        with opening("soapy", "SoapySDRUtil --find"):
            soapy = importlib.import_module("gnuradio.soapy")
            one_plain_stream = "fc32", 1, "", "", [""], [""]
            sink = soapy.sink(args, *one_plain_stream)
            source = soapy.source(args if rx_args is None else rx_args, *one_plain_stream)
            super().__init__(spec, lead, SoapyChain(sink), SoapyChain(source))
            if source.has_dc_offset_mode(CHANNEL):
                source.set_dc_offset_mode(CHANNEL, True)
        self._written = 0
        self._distance: int | None = None  # from a place in the stream to its time on the air
        self._is_measured = False
        self._echoes: deque[_Echo] = deque(maxlen=AWAITED_ECHOES)

    def horizon(self, now: int) -> tuple[int, int]:
        earliest, due = super().horizon(now)
        if self._distance is None or self._written + self._distance < now:
            if self._distance is not None and self._written:
                self._slipped(self._written + self._distance, now)
            self._distance = now + self._samples(LATENCY_S) - self._written
            self._is_measured = False
            self._echoes.clear()
        return max(earliest, self._written + self._distance), due

    def transmit(self, emission: Emission) -> None:
        assert self._distance is not None
        self.keep_fed(emission.start)
        start = self._written + emission.turn.start - emission.start
        if self._write(emission.samples):
            end = self._written - self.padding[1]
            self._echoes.append(_Echo(emission.turn.bursts[0].frames[0].data, start, end))
        else:
            self.faults.add(emission.start, emission.end, "the device is not streaming")

    def keep_fed(self, until: int) -> None:
        assert self._distance is not None
        if (missing := until - self._distance - self._written) > 0:
            self._write(np.zeros(missing * self.spec.factor, np.complex64))

    def locate_echo(self, frame: Heard) -> int | None:
        echo = next((echo for echo in self._echoes if echo.data == frame.data), None)
        if echo is None or self._distance is None:
            return None
        self._echoes.remove(echo)
        distance = frame.burst_start - echo.start
        if self._is_measured and distance - self._distance > self._samples(FLIGHT_S):
            self._slipped(echo.start + self._distance, self._written + distance)
        self._distance, self._is_measured = distance, True
        return echo.end + distance

    def _slipped(self, start: int, end: int) -> None:
        """What was sent late may have drowned the other station."""
        self.faults.add(start, end, "the transmitter ran out of samples")
        self.faults.deaf_until = end
        self.was_late(self.now())

    def _write(self, samples: Samples) -> bool:
        if self._bursts.backlog >= MAX_BACKLOG:
            return False
        self._bursts.push(samples)
        self._written += len(samples) // self.spec.factor
        return True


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
