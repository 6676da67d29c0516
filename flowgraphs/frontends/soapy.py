"""Any SoapySDR device, through gr-soapy.

Its sink cannot time a burst, and tells nobody of an underrun. So the transmitter is never left to
run dry: it is fed silence, one lead ahead of the receiver, and a turn is a place in that stream.
The two streams then keep a fixed offset, which the station measures by hearing its own frames.
If it cannot hear them, they do not drown its receiver either, and an estimate is good enough.

This also pushes each burst through a driver that sends only whole buffers.
"""

import importlib
from collections import deque
from collections.abc import Sequence
from contextlib import suppress
from typing import Any, NamedTuple

import numpy as np
from gnuradio import gr

from flowgraphs.frontends.base import ModulatedTurn
from flowgraphs.frontends.device import DeviceFrontEnd
from flowgraphs.frontends.opening import opening
from flowgraphs.frontends.rf_chain import (
    LO_OFFSET,
    Ranges,
    RfChain,
    configure_receiver,
    receiver_args,
)
from flowgraphs.mac.interface import RxFrame
from flowgraphs.ofdm.arrays import Samples
from radio_adapters.spec import RadioSpec
from radio_adapters.turns import FLIGHT_S, USUAL_LEAD_S

CHANNEL = 0
LATENCY_S = 4e-3  # a first estimate of the way from the antenna to the host and back, over USB
AWAITED_TURNS = 8  # that the station has sent, and may yet hear
LIME_ANTENNA = "LNAW"  # It gives a LimeSDR away, since gr-soapy hides the driver's name.


class _SentTurn(NamedTuple):
    """A turn's first frame, and that turn's place in the transmitter's stream."""

    data: bytes
    start: int
    end: int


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


class SoapyFrontEnd(DeviceFrontEnd):
    is_timed = False
    max_backlog = 256  # It is pushed some silence for each piece that is received.

    def __init__(self, spec: RadioSpec) -> None:
        with opening("soapy", "SoapySDRUtil --find"):
            tx = SoapyChain(_block("sink", spec.device.args, spec))
            super().__init__(spec, tx, _receiver(spec))
        self._written = 0  # the length of the transmitter's stream so far
        self._offset: int | None = None  # from a place in the stream to its time on the air
        self._is_measured = False
        self._sent: deque[_SentTurn] = deque(maxlen=AWAITED_TURNS)

    def horizon(self, now: int) -> tuple[int, int]:
        """If the transmitter's stream has run dry, its offset is estimated afresh."""
        earliest, due = super().horizon(now)
        if self._offset is None or self._written + self._offset < now:
            if self._offset is not None and self._written:
                self._underran(self._written + self._offset, now)
            self._offset = now + self._samples(LATENCY_S) - self._written
            self._is_measured = False
            self._sent.clear()
        return max(earliest, self._written + self._offset), due

    def keep_up(self, until: int) -> None:
        super().keep_up(until)
        self._fill(until)

    def locate_own_frame(self, frame: RxFrame) -> int | None:
        sent = next((each for each in self._sent if each.data == frame.data), None)
        if sent is None or self._offset is None:
            return None
        self._sent.remove(sent)
        offset = frame.burst_start - sent.start
        if self._is_measured and offset - self._offset > self._samples(FLIGHT_S):
            self._underran(sent.start + self._offset, self._written + offset)
        self._offset, self._is_measured = offset, True
        return sent.end + offset

    def _send(self, modulated: ModulatedTurn) -> None:
        self._fill(modulated.start)
        start = self._written + modulated.turn.start - modulated.start
        self._write(modulated.samples)
        end = self._written - self.padding[1]
        self._sent.append(_SentTurn(modulated.turn.bursts[0].frames[0].data, start, end))

    def _least_lead_s(self, buffer_s: float, hop_s: float) -> float:
        """A tune holds up the sink, and the device must have enough silence to outlast it."""
        return max(USUAL_LEAD_S, 2 * buffer_s + 2 * LATENCY_S) + hop_s

    def _fill(self, until: int) -> None:
        """Write silence up to this time on the air."""
        assert self._offset is not None
        if (missing := until - self._offset - self._written) > 0 and self._takes_samples():
            self._write(np.zeros(missing * self.spec.factor, np.complex64))

    def _underran(self, start: int, end: int) -> None:
        """The stream has slipped, so our turns went out late, perhaps over the other station's."""
        self.faults.add(start, end, "the transmitter ran out of samples")
        self.faults.deaf_until = end
        self.was_late(self.now())

    def _write(self, samples: Samples) -> None:
        self._bursts.push(self._to_device.feed(samples))
        self._written += len(samples) // self.spec.factor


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
