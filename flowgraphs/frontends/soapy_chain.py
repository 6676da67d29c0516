"""One direction of a SoapySDR device, through SoapySDR's own Python interface.

Unlike gr-soapy, that passes on any stream argument, lets other threads run during a call, gives
each read's timestamp, and raises a driver's error in the caller.
"""

import importlib
import logging
import math
import sys
import time
from collections.abc import Sequence
from typing import Any

from flowgraphs.blocks.driver_streams import DriverSink, DriverSource
from flowgraphs.blocks.sample_sink import Restart
from flowgraphs.frontends.drivers import USUAL_BUFFER_ARG, recognise
from flowgraphs.frontends.losses import LossWatch
from flowgraphs.frontends.rf_chain import LO_OFFSET, Ranges, RfChain
from flowgraphs.ofdm.arrays import Samples
from radio_adapters.support.errors import RunError

log = logging.getLogger(__name__)

CHANNEL = 0
# A shorter buffer shortens the ping. But a driver may hold only four, to outlast the host's stalls.
BUFFER_S = 4e-3
READ_TIMEOUT_S, WRITE_TIMEOUT_S = 0.5, 0.02
ERROR_PAUSE_S = 0.01  # so that a stream that fails at once does not spin
TIMESTAMP_SLACK = 2  # in samples, for a driver's rounding


def load_soapy() -> Any:
    try:
        return importlib.import_module("SoapySDR")
    except ImportError as error:
        raise RunError(
            f"{sys.executable} lacks SoapySDR's Python module ({error}): run "
            "`sudo apt install python3-soapysdr`, or under conda `conda install soapysdr`"
        ) from None


class SoapyChain(RfChain):
    def __init__(self, soapy: Any, way: int, args: str, stream_args: str, block: Any) -> None:
        super().__init__(block)
        self._soapy, self._device, self._at = soapy, soapy.Device(args), (way, CHANNEL)
        self._stream_args = dict(soapy.KwargsFromString(stream_args))
        self._tune_args: dict[str, str] = {}
        self._stream: Any = None
        self.buffer = 0  # in samples, once the stream is open
        self.driver = recognise(f"{self._device.getDriverKey()} {self._device.getHardwareKey()}")
        self.follows_transmitter = self.driver.shares_synthesiser
        self.tuning_note = self.driver.tuning_note

    def exists(self) -> bool:
        return bool(self._device.getNumChannels(self._at[0]))

    def is_full_duplex(self) -> bool:
        return bool(self._device.getFullDuplex(*self._at))

    def clock_sources(self) -> Sequence[str]:
        return list(self._device.listClockSources())

    def antennas(self) -> Sequence[str]:
        return list(self._device.listAntennas(*self._at))

    def rates_hz(self) -> Ranges:
        return _spans(self._device.getSampleRateRange(*self._at))

    def frequencies_hz(self) -> Ranges:
        return _spans(self._device.getFrequencyRange(*self._at))

    def gains_db(self) -> Ranges:
        return _spans([self._device.getGainRange(*self._at)])

    def filters_hz(self) -> Ranges:
        return _spans(self._device.getBandwidthRange(*self._at))

    def rate_hz(self) -> float:
        return float(self._device.getSampleRate(*self._at))

    def frequency_hz(self) -> float:
        return float(self._device.getFrequency(*self._at))

    def ask_for_rate(self, rate_hz: float) -> None:
        """Some drivers would take a rate that they do not list, and then not keep to it."""
        listed = self.rates_hz()
        if not listed or any(low <= rate_hz <= high for low, high in listed):
            self._device.setSampleRate(*self._at, rate_hz)

    def set_clock_source(self, name: str) -> None:
        self._device.setClockSource(name)

    def set_antenna(self, name: str) -> None:
        self._device.setAntenna(*self._at, name)

    def set_gain(self, gain_db: float) -> None:
        self._device.setGain(*self._at, float(gain_db))

    def set_filter(self, width_hz: float) -> None:
        self._device.setBandwidth(*self._at, width_hz)

    def tune(self, freq_hz: float) -> None:
        self._device.setFrequency(*self._at, float(freq_hz), self._tune_args)

    def set_agc(self, is_on: bool) -> bool:
        if has_agc := bool(self._device.hasGainMode(*self._at)):
            self._device.setGainMode(*self._at, is_on)
        return has_agc

    def avoid_dc(self, freq_hz: float) -> None:
        """A LimeSDR lists an LO offset and ignores it, so the LO is read back."""
        device, offset_hz = self._device, LO_OFFSET * self.rate_hz()
        if device.hasDCOffsetMode(*self._at):
            device.setDCOffsetMode(*self._at, True)
        if not self._can_offset(offset_hz):
            return
        self._tune_args = {"OFFSET": str(offset_hz)}
        self.tune(freq_hz)
        if abs(device.getFrequency(*self._at, "RF") - freq_hz) > offset_hz / 2:
            self.lo_offset_hz = offset_hz
        else:
            self._tune_args = {}
            log.info("the driver ignores an LO offset, so the receiver's DC stays in the band")

    def open_stream(self) -> None:
        """Only once the rate is set, which would make a Pluto forget its buffers' length."""
        wanted = 1 << round(math.log2(BUFFER_S * self.rate_hz()))
        buffer_arg = self.driver.buffer_arg
        self._set_up_stream({buffer_arg: str(wanted)} if buffer_arg else {})
        if not buffer_arg and not wanted // 2 <= self.buffer <= 2 * wanted:
            self._device.closeStream(self._stream)
            self._set_up_stream({USUAL_BUFFER_ARG: str(wanted)})
        elif buffer_arg and buffer_arg not in self._stream_args:
            self.buffer = min(self.buffer, wanted)  # An older Pluto's MTU never shows the change.
        if status := self._device.activateStream(self._stream):
            raise RuntimeError(f"its stream did not start: {self._soapy.errToStr(status)}")

    def close(self) -> None:
        if stream := self._stream:
            self._stream = None
            self._device.deactivateStream(stream)
            self._device.closeStream(stream)

    def _set_up_stream(self, ours: dict[str, str]) -> None:
        way, args = self._at[0], ours | self._stream_args
        self._stream = self._device.setupStream(way, self._soapy.SOAPY_SDR_CF32, [CHANNEL], args)
        self.buffer = self._device.getStreamMTU(self._stream)

    def _can_offset(self, offset_hz: float) -> bool:
        """Whether a digital tuner can bring the centre back, and the filter lets it through."""
        if "BB" not in self._device.listFrequencies(*self._at):
            return False
        digital = _spans(self._device.getFrequencyRange(*self._at, "BB"))
        return any(low <= -offset_hz for low, _ in digital) and any(
            high >= 2 * offset_hz + self.rate_hz() for _, high in self.filters_hz()
        )


class SoapyReceiver(SoapyChain):
    """Its stream has a time after each gap: the device's own, or else one by the host's clock."""

    def __init__(self, soapy: Any, args: str, stream_args: str) -> None:
        super().__init__(soapy, soapy.SOAPY_SDR_RX, args, stream_args, DriverSource(self._read))
        self._next: int | None = None  # the time of the next sample, in samples

    def open_stream(self) -> None:
        super().open_stream()
        self._rate_hz = self.rate_hz()
        self._losses = LossWatch(self._rate_hz)
        # Some drivers return only when the caller's array is full.
        longest, shortest = (round(n * BUFFER_S * self._rate_hz) for n in (1.5, 0.5))
        self._read_size = max(shortest, min(self.buffer, longest))
        self.block.least = shortest

    def _read(self, samples: Samples) -> tuple[int, Restart | None]:
        soapy, size = self._soapy, min(len(samples), self._read_size)
        deadline_s = time.monotonic() + READ_TIMEOUT_S
        while (began_s := time.monotonic()) < deadline_s:
            read = self._device.readStream(self._stream, [samples], size)
            if (count := read.ret) > 0:
                if read.flags & soapy.SOAPY_SDR_HAS_TIME:
                    first = soapy.timeNsToTicks(read.timeNs, self._rate_hz)
                else:
                    first = (self._next or 0) + self._losses.take(count, began_s, time.monotonic())
                return count, self._restart(first, count)
            if count == soapy.SOAPY_SDR_OVERFLOW:
                self._losses.mark()
            elif count != soapy.SOAPY_SDR_TIMEOUT:
                time.sleep(ERROR_PAUSE_S)
        return 0, None

    def _restart(self, first: int, count: int) -> Restart | None:
        expected, self._next = self._next, first + count
        if expected is not None and abs(first - expected) <= TIMESTAMP_SLACK:
            return None
        whole, part = divmod(first, self._rate_hz)
        return Restart((int(whole), part / self._rate_hz))


class SoapyTransmitter(SoapyChain):
    def __init__(self, soapy: Any, args: str, stream_args: str) -> None:
        super().__init__(soapy, soapy.SOAPY_SDR_TX, args, stream_args, DriverSink(self._write))
        self.longest_refusal_s = 0.0  # for which the driver has had no room for samples
        self._refusal_s = 0.0

    def _write(self, samples: Samples) -> int:
        """A driver may take as little as one buffer in each call."""
        done, timeout_us = 0, round(1e6 * WRITE_TIMEOUT_S)
        while done < len(samples):
            rest = samples[done:]
            count = self._device.writeStream(self._stream, [rest], len(rest), 0, 0, timeout_us).ret
            if count <= 0:
                self._note_refusal(count)
                break
            done, self._refusal_s = done + count, 0.0
        return done

    def _note_refusal(self, status: int) -> None:
        if status == self._soapy.SOAPY_SDR_TIMEOUT:
            self._refusal_s += WRITE_TIMEOUT_S
            self.longest_refusal_s = max(self.longest_refusal_s, self._refusal_s)
        elif status != self._soapy.SOAPY_SDR_UNDERFLOW:
            time.sleep(ERROR_PAUSE_S)


def _spans(ranges: Sequence[Any]) -> Ranges:
    return [(span.minimum(), span.maximum()) for span in ranges]
